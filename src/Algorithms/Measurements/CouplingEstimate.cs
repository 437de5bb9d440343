namespace ClusterOpt.Algorithms.Measurements;

/// <summary>What coupling could do to a design that leaves it out: its level as its own dipoles, or else as the usual ones.</summary>
internal static class CouplingEstimate
{
    /// <summary>In modelled microseconds, for each end of the band.</summary>
    private const double Budget = 2.5e5;

    /// <summary>The usual dipole is of use within this share of its frequency.</summary>
    private const double Bandwidth = 0.2;

    /// <summary>At the ends of the band. Null if those dipoles would not fit or not serve, or if it would take long.</summary>
    public static double? LevelDb(ArrayDesign design)
    {
        var (dipole, band) = (design.Service.Element as Dipole ?? Dipole.Usual, design.Service.Band);
        if (design is not { Region: { } region, Specification.Mainlobe: not null } || design.Unsteered.Count > MutualCoupling.MostElements)
            return null;
        // A dead element has no drive, but still couples.
        var (working, dead) = (
            design.Unsteered.Steered(region.Beam * -1),
            design.Layout.Positions.Except(design.Unsteered.Positions).ToArray()
        );
        var layout = new Layout([.. working.Positions, .. dead], [.. working.Weights, .. new Complex[dead.Length]]);
        var geometry = ArrayGeometry.Flat(layout.Positions);
        var service = design.Service.Bare.Around(design.Service.Steer + region.Beam) with { Element = dipole, Coupling = dipole.Coupling };
        var suits = band.IsWithin(1 - Bandwidth, 1 + Bandwidth) && service.Weakest(region.IsLine).LevelDb > ElementPattern.NullDb / 2;
        if (!suits || Dipole.Touching(geometry.Positions, dipole.Length, dipole.Clearance) is not null)
            return null;
        var searches = new[] { band.Low, band.High }
            .Distinct()
            .AsParallel()
            .Select(s => design.Specification with { Service = service with { Band = new(s, s) } })
            .Select(specification => new LobeSearch(specification.Response(geometry), specification, Thoroughness.Ranking))
            .ToArray();
        return searches.All(search => search.WorkAlone <= Budget)
            ? searches.AsParallel().Max(search => search.Peak(layout.Weights)?.LevelDb)
            : null;
    }
}
