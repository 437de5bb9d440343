namespace ClusterOpt.Formats.Reports;

/// <summary>The one line in which a result says what its model holds, and what it leaves out.</summary>
internal static class Assumptions
{
    /// <summary>For the kinds that take no service.</summary>
    public static readonly string Plain = Of(new Service(), null);

    public static string Of(Service service, ArrayGeometry? surface)
    {
        var hasBand = service.Band.Fraction > 0;
        string?[] omissions =
        [
            service is { Coupling: null, Embedded: null } ? "coupling" : null,
            service.Embedded is null ? (surface is null ? "edge effects" : "shadowing, polarisation") : null,
            hasBand && (service.Embedded?.HasOneFrequency ?? (service.Coupling as PairSweep)?.HasOneFrequency) == true
                ? "how the solver's data changes over the band"
                : null,
            service.Range is not null && service.Element != ElementPattern.Isotropic
                ? "that each element sees a near source from its own angle"
                : null,
            "the feed network",
        ];
        string[] left = [.. omissions.OfType<string>()];
        var sources = service.Range is null ? "far sources" : "near sources, each in focus at its own range,";
        var steering = hasBand ? "and steering that follows the frequency" : "at one frequency";
        return $"The model has {Elements(service, surface)}, with {sources} {steering}. "
            + $"It leaves out {string.Join(", ", left[..^1])}{(left.Length > 1 ? " and " : "")}{left[^1]}."
            + (
                service.Channels is null
                    ? ""
                    : " Elements that share a channel take the steering phase of their centroid, and the same errors."
            )
            + (
                service is { Scattering: not null, Embedded: null }
                    ? " The Touchstone file gives the reflection alone, and does not change the pattern."
                    : ""
            );
    }

    private static string Elements(Service service, ArrayGeometry? surface)
    {
        if (service.Embedded is not null)
        {
            var beam = service.Polarisation?.ToString().ToLowerInvariant() ?? "the ports' own, whatever that is";
            return $"each port's embedded pattern in both polarisations (the beam's is {beam})";
        }
        var elements = service.Element switch
        {
            Dipole => "thin dipoles over a perfect ground",
            var element when element == ElementPattern.Tr38901 => "identical elements with the pattern of 3GPP TR 38.901",
            SampledElement => "identical elements with the magnitude of the file's pattern",
            var element when element == ElementPattern.Isotropic => "identical, isotropic elements",
            _ => "identical elements with a cosine pattern",
        };
        return service.Coupling switch
        {
            null => surface?.Normals is null ? elements : $"{elements}, each facing its normal",
            PairSweep => $"{elements}, coupled pair by pair as the sweep has it",
            _ => $"{elements}, coupled, each behind a source that matches a lone one",
        };
    }
}
