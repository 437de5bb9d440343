namespace ClusterOpt.Algorithms.Placement;

/// <summary>Where do so many elements go for the lowest sidelobes?</summary>
/// <param name="Elements">The number of elements.</param>
/// <param name="Aperture">Where they may stand.</param>
/// <param name="MinSpacing">The least distance between two of them, in wavelengths.</param>
/// <param name="MainlobeRadius">The radius in sine space at which the sidelobe region begins.</param>
public sealed record PlacementJob(int Elements, Aperture Aperture, double MinSpacing, double MainlobeRadius)
{
    internal const int MostElements = 4000;
    private const double MostLobes = 600_000;
    private const double MostLobesTimesElements = 3e8;
    private const double LongestSide = 5000;

    /// <summary>The sidelobe level holds for steering up to this angle, in degrees.</summary>
    public double MaxScan { get; init; }

    /// <summary>The lowest taper efficiency allowed. 1 asks for equal weights.</summary>
    public double MinEfficiency { get; init; } = 0.5;

    /// <summary>A layout to improve.</summary>
    public Layout? Start { get; init; }

    /// <summary>The number of starts, which also scales the later stages. The default depends on the size of the job.</summary>
    public int? Starts { get; init; }

    /// <summary>The same seed gives the same design.</summary>
    public long Seed { get; init; }

    internal Spacing Spacing => new(Aperture, MinSpacing);
    internal SidelobeRegion Region => new(SidelobeRegion.ScanRadius(MaxScan), SidelobeRegion.Disc(MainlobeRadius), IsLine: Aperture.IsLine);

    /// <summary>Runs the minimax method on the calling thread.</summary>
    /// <returns>The best layout, or null if no way was found to fit the elements into the aperture.</returns>
    /// <exception cref="InvalidJobException">The job is impossible or too large.</exception>
    public Layout? Solve(CancellationToken cancellation = default) => new MinimaxSearch(this).Solve(cancellation);

    /// <summary>The exact figures of a layout over this job's sidelobe region.</summary>
    public ArrayMetrics Measure(Layout layout) => ArrayMetrics.Of(layout, Region);

    internal void Check()
    {
        InvalidJobException.Unless(Elements is >= 2 and <= MostElements, "elements", $"must be from 2 to {MostElements}, not {Elements}");
        InvalidJobException.Unless(MinSpacing > 0, "min_spacing", $"must be positive, not {MinSpacing}");
        InvalidJobException.Unless(MaxScan is >= 0 and <= 90, "max_scan", $"must be from 0 to 90 degrees, not {MaxScan}");
        InvalidJobException.Unless(MinEfficiency is > 0 and <= 1, "min_efficiency", $"must be above 0 and at most 1, not {MinEfficiency}");
        InvalidJobException.Unless(Starts is null or > 0, "starts", $"must be positive, not {Starts}");
        InvalidJobException.Unless(
            MainlobeRadius > 0 && MainlobeRadius < Region.Radius,
            "mainlobe_radius",
            $"must lie between 0 and {Region.Radius:0.###}, where the sidelobe region ends, not at {MainlobeRadius}"
        );
        var capacity = Aperture.Capacity(MinSpacing);
        InvalidJobException.Unless(
            Elements <= capacity,
            "min_spacing",
            $"min_spacing {MinSpacing:0.####} leaves room for at most {capacity} elements in this aperture; the job asks for {Elements}"
        );
        var size = Aperture.Bounds.Size * Region.Radius;
        var lobes = Math.Max(size.X, 4) * Math.Max(size.Y, 4);
        InvalidJobException.Unless(
            lobes <= MostLobes && lobes * Elements <= MostLobesTimesElements && size.Length <= LongestSide,
            "aperture",
            $"{Aperture.Bounds.Size.X:0.#} by {Aperture.Bounds.Size.Y:0.#} wavelengths is too large to search with {Elements} "
                + $"elements: with max_scan's widening, the limits are {LongestSide} across, {MostLobes} in area, "
                + $"and {MostLobesTimesElements:0e0} for area times elements; check the units or shrink the aperture"
        );
        InvalidJobException.Unless(
            Start is null || Start.Count == Elements,
            "start",
            $"the start has {Start?.Count} elements, but the job asks for {Elements}"
        );
    }

    /// <summary>The nearest layout that honours the job, with unit gain, or null if the positions cannot be mended.</summary>
    internal Layout? Honour(Point[] positions, double[] weights)
    {
        if (!positions.All(p => double.IsFinite(p.Length)) || Spacing.Repair(positions) is not { } repaired)
            return null;
        var mean = weights.Average();
        var spread = Math.Sqrt(weights.Average(w => Scalars.Square(w / mean - 1)));
        var shrink = Math.Min(1, LargestSpread / spread);
        return Layout.Real(repaired, weights.Select(w => (shrink > 0 ? 1 + shrink * (w / mean - 1) : 1) / Elements));
    }

    /// <summary>Taper efficiency is 1/(1 + s²), where s is the weights' standard deviation over their mean.</summary>
    internal double LargestSpread => Math.Sqrt(1 / MinEfficiency - 1) * (1 - 1e-12);
}

/// <summary>A layout that honours its job, with its true peak sidelobe in dB as the cost.</summary>
/// <param name="Layout">Positions and real weights.</param>
/// <param name="Cost">The peak sidelobe.</param>
/// <param name="Folds">The order of the layout's rotational <see cref="Symmetry"/>.</param>
internal sealed record Candidate(Layout Layout, double Cost, int Folds = 1) : IRanked
{
    /// <summary>For a start, how it was made.</summary>
    public Recipe Recipe { get; init; }
}
