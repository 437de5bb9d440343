namespace ClusterOpt.Algorithms.Arrays;

/// <summary>The directions that count as sidelobes: a disc of sine space without the main lobe, both edges included.</summary>
/// <param name="Radius">The disc's radius: 1 for visible space, and 1 + sin θ to cover steering up to θ.</param>
/// <param name="Mainlobe">
/// The main lobe is where (q − beam)ᵀM(q − beam) is below 1. If null, every local maximum but the beam's is a sidelobe.
/// </param>
/// <param name="Beam">The direction that levels are relative to.</param>
/// <param name="IsLine">Only the u axis counts, as for elements along x.</param>
internal sealed record SidelobeRegion(double Radius, Symmetric2? Mainlobe, Point Beam = default, bool IsLine = false)
{
    public static double ScanRadius(double maxScanDegrees) => 1 + Scalars.SinDegrees(maxScanDegrees);

    public static Symmetric2 Disc(double radius) => new(1 / (radius * radius), 0, 1 / (radius * radius));

    public bool Contains(Point direction) => direction.LengthSquared <= Radius * Radius * (1 + 1e-12) && !InMainlobe(direction);

    public bool InMainlobe(Point direction) => Mainlobe?.Form(direction - Beam) < 1 - 1e-12;

    /// <summary>How far the main lobe reaches from the beam along a unit vector.</summary>
    public double? MainlobeReach(Point along) => Mainlobe?.Form(along) is { } form ? 1 / Math.Sqrt(form) : null;
}
