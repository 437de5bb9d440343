namespace ClusterOpt.Algorithms.Tiling;

/// <summary>
/// Where a tiling's pattern is sampled. At a fixed offset from the beam, a lobe changes with the steering only as the tiles' own
/// patterns do, so a few steerings on the scan's rim stand for all. Safe to share between threads.
/// </summary>
internal sealed class TiledCases
{
    /// <summary>The steerings' distance, over the scan's widest sine.</summary>
    private const double RimStep = 0.55;

    /// <summary>A mask is aimed at this share of the power that it allows, since samples miss its tops.</summary>
    private const double MaskAim = 0.95;

    private readonly Specification _specification;

    public TiledCases(Specification specification, ArrayResponse response, double oversampling)
    {
        var service = specification.Service;
        _specification = specification;
        Samples = LobeSearch.Samples(response, specification, oversampling);
        double[] frequencies = [.. new[] { service.Band.High, service.Band.Low }.Distinct()];
        Cases =
        [
            .. from frequency in frequencies
            from nearness in specification.Nearnesses
            from steering in Steerings()
            select new Case(steering, frequency, nearness),
        ];
    }

    public CaseSamples Samples { get; }
    public Case[] Cases { get; }

    /// <summary>The sidelobes of each case, and then the mask's samples over their ceilings.</summary>
    public (SampledCase Sampled, bool IsMask)[] All =>
        field ??= [
            .. Cases.Select(inCase => (Samples.Whole(inCase), false)),
            .. Samples.Of(_specification.Windows.SelectMany(window => window.Samples(MaskedSites.PerLobe))).Select(mask => (mask, true)),
        ];

    /// <summary>
    /// One norm holds sidelobes and mask, the latter's power times a weight. This is the next weight: it rises while the mask is
    /// broken, and falls while that has room.
    /// </summary>
    public static double MaskWeight(double weight, double maskPeak) => weight * Math.Clamp(Math.Sqrt(maskPeak / MaskAim), 0.7, 2);

    /// <summary>For a sidelobe under an envelope in dBi, an element's gain. Null if the level is relative to the beam.</summary>
    public double? Gain(Case inCase, bool isMask) =>
        _specification.IsAbsolute && !isMask ? _specification.Service.Gain.At(inCase.Frequency) : null;

    private Direction[] Steerings()
    {
        var service = _specification.Service;
        var scan = service.Scan.SeenBy(_specification.IsLine);
        if (scan.IsPoint || scan.IsSingle)
            return [_specification.Nominal.Steering];

        // With real amplitudes and even elements, the opposite steering has the mirrored pattern.
        var isEven =
            service is { Coupling: null, Embedded: null, Range: null, Element.IsSmooth: true }
            && !service.IsLopsided(_specification.IsLine);
        var rim = scan.Rim(RimStep * scan.WidestSine).Distinct();
        return [.. rim.Where(steering => !isEven || steering.V > 1e-9 || (steering.V > -1e-9 && steering.U > 0))];
    }
}
