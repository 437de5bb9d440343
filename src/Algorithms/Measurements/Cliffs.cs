namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// The level just past a service, where it jumps. A search parks grating lobes right outside what it is asked for, so a design may
/// fail on a cold day or at one more degree.
/// </summary>
/// <param name="PastBandDb">At <see cref="BandShare"/> above the band, or null if that is no cliff.</param>
/// <param name="PastScanDb">With <see cref="ScanDegrees"/> more of scan, likewise.</param>
internal readonly record struct Cliffs(double? PastBandDb, double? PastScanDb)
{
    public const double BandShare = 0.01,
        ScanDegrees = 1;

    /// <summary>A rise of so many dB is a cliff.</summary>
    private const double Jump = 2;

    public static Cliffs Of(ArrayDesign design)
    {
        var (service, isLine) = (design.Service, design.Specification.IsLine);
        if (design.Metrics.PeakSidelobeDb is not { } peak || design.IsAmbiguous || design.Region is { Map: null })
            return default;
        double? Jumped(Service wider) => LevelDb(design, wider) is { } level && level >= peak + Jump ? level : null;
        var higher = service.Band.High * (1 + BandShare);
        var scanning = service with { Scan = service.Scan.Widened(ScanDegrees, service.FieldOfView) };
        var mayScan = design.Specification.IsScanned && scanning != service && scanning.Weakest(isLine).LevelDb > ElementPattern.NullDb;
        return new(
            service.Band.Fraction > 0 && service.Embedded is null ? Jumped(service with { Band = new(service.Band.High, higher) }) : null,
            mayScan ? Jumped(scanning) : null
        );
    }

    private static double? LevelDb(ArrayDesign design, Service service)
    {
        if (design.Region is { } region)
            return service.RoughPeak(design.Unsteered, region)?.LevelDb;

        // Grating lobes enter at the top of the band.
        var specification = design.Specification with { Service = service with { Band = new(service.Band.High, service.Band.High) } };
        var array = design.Radiating;
        return new LobeSearch(specification.Response(array.Response.Geometry), specification, Thoroughness.Ranking)
            .Peak(array.Taper)
            ?.LevelDb;
    }
}
