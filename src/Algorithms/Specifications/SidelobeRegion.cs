namespace ClusterOpt.Algorithms.Specifications;

/// <summary>The directions that count as sidelobes: a part of sine space without the main lobe, both edges included.</summary>
/// <param name="Reach">The outer limit.</param>
/// <param name="Mainlobe">
/// The main lobe is where (q − beam)ᵀM(q − beam) is below 1. If null, every local maximum but the beam's is a sidelobe.
/// </param>
/// <param name="Beam">The direction that levels are relative to.</param>
/// <param name="IsLine">Only the u axis counts, as for elements along x.</param>
internal sealed record SidelobeRegion(Reach Reach, Symmetric2? Mainlobe, Point Beam = default, bool IsLine = false)
{
    private const double MostLobes = 600_000,
        MostLobesTimesElements = 3e8,
        LongestSide = 5000;

    /// <summary>A disc, such as visible space with the radius 1.</summary>
    public SidelobeRegion(double radius, Symmetric2? mainlobe, Point beam = default, bool isLine = false)
        : this(Reach.Disc(radius), mainlobe, beam, isLine) { }

    /// <summary>The offsets from the beam that a service sees, with its weights.</summary>
    public SidelobeRegion(WeightMap map, Symmetric2? mainlobe)
        : this(map.Reach, mainlobe, default, map.IsLine) => Map = map;

    public WeightMap? Map { get; }

    /// <summary>The other top of a difference beam, which is no sidelobe. It counts only without a given main lobe.</summary>
    public Point? Twin { get; init; }

    /// <summary>Exact samples where an envelope begins.</summary>
    public Sample[] Flank => Map?.Edge?.Samples ?? [];

    public double Radius => Reach.Radius;
    public bool IsWeighted => Map?.IsFlat == false;

    /// <summary>Whether a pattern that is the same at q and −q shows every level in half the plane.</summary>
    public bool IsEven => Beam == default && Map?.IsEven != false;

    public static Symmetric2 Disc(double radius) => Ellipse(new Point(radius, radius));

    public static Symmetric2 Ellipse(Point radii) => new(1 / (radii.X * radii.X), 0, 1 / (radii.Y * radii.Y));

    public bool Contains(Point direction) => Reach.Contains(direction) && !InMainlobe(direction);

    public bool InMainlobe(Point direction) => Mainlobe?.Form(direction - Beam) < 1 - 1e-12;

    /// <summary>How far the main lobe reaches from the beam along a unit vector.</summary>
    public double? MainlobeReach(Point along) => Mainlobe?.Form(along) is { } form ? 1 / Math.Sqrt(form) : null;

    /// <summary>Once round the main lobe's ellipse as the angle goes from 0 to 2π, and at least the length of the way.</summary>
    public (Func<double, Point> At, double Length)? MainlobeEdge()
    {
        if (Mainlobe is not { } ellipse)
            return null;
        var narrow = ellipse.MajorAxis * (1 / Math.Sqrt(ellipse.Larger));
        var (longer, longest) = (1 / Math.Sqrt(Math.Max(ellipse.Smaller, 0)), Math.Max(8, 4 * Radius));
        var wide = ellipse.MajorAxis.Perpendicular() * Math.Min(longer, longest);

        // Of a strip, only the two sides are followed, and only to well beyond the region.
        double Across(double angle) =>
            longer <= longest
                ? Math.Cos(angle)
                : Math.CopySign(Math.Sqrt(1 - Scalars.Square(longest / longer * Math.Sin(angle))), Math.Cos(angle));
        return (angle => Beam + narrow * Across(angle) + wide * Math.Sin(angle), Math.Tau * wide.Length);
    }

    /// <summary>What the array factor's amplitude is multiplied by.</summary>
    public double Weight(Point direction) => Map?.At(direction) ?? 1;

    /// <summary>The weight for a pattern that is the same at q and −q and is sampled at only one, or 0 if neither is in reach.</summary>
    public double EvenWeight(Point direction) =>
        Math.Max(Reach.Contains(direction) ? Weight(direction) : 0, !IsEven && Reach.Contains(direction * -1) ? Weight(direction * -1) : 0);

    /// <summary>For a beam at the origin: the direction itself, or else where its ray meets the edge that it has crossed.</summary>
    public Point Clamp(Point direction) =>
        InMainlobe(direction) && direction != default
            ? direction * (MainlobeReach(direction) ?? 1)
            : direction * (1 / Math.Max(Reach.Depth(direction), 1));

    public void CheckMainlobe(Point radii) =>
        InvalidJobException.Unless(
            radii is { X: > 0, Y: > 0 } && (radii.X < Reach.Extent.X || (!IsLine && radii.Y < Reach.Extent.Y)),
            "mainlobe_radius",
            $"must lie between 0 and {Reach.Extent.X:0.###}, where the sidelobe region ends, not at {radii.X}"
        );

    /// <summary>The work grows with the lobes in the region, which the band and the scan multiply.</summary>
    public double Lobes(Point size) => Math.Max(size.X, 4) * Reach.Extent.X * (IsLine ? 4 : Math.Max(size.Y, 4) * Reach.Extent.Y);

    public bool CanSearch(Point size, int elements) =>
        Lobes(size) <= MostLobes
        && Lobes(size) * elements <= MostLobesTimesElements
        && new Point(size.X * Reach.Extent.X, size.Y * Reach.Extent.Y).Length <= LongestSide;

    public void CheckSize(Point size, int elements, string key) =>
        InvalidJobException.Unless(
            CanSearch(size, elements),
            key,
            $"{size.X:0.#} by {size.Y:0.#} wavelengths is too large to search with {elements} elements: band and scan widen it "
                + $"{Reach.Extent.X:0.##} times, and the limits are {LongestSide} across, {MostLobes} in area, and "
                + $"{MostLobesTimesElements:0e0} for area times elements; check the units, or shrink the aperture, the band or the scan"
        );
}
