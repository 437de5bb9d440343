namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// The copies of the beam that a lattice makes. Every element is in phase there, so no choice of sites or weights lowers them.
/// </summary>
internal static class GratingLobes
{
    /// <summary>In steps of the lattice: how far a site may stand from it.</summary>
    private const double OnLattice = 1e-3;

    private const int MostOrders = 12;

    /// <summary>The highest one in the region, or null if there is none, or if the sites form no lattice.</summary>
    public static double? LevelDb(Point[] sites, SidelobeRegion region)
    {
        var centre = Point.Mean(sites);
        var origin = sites.MinBy(site => (site - centre).LengthSquared);
        Point[] steps = [.. sites.Select(site => site - origin).Where(step => step != default)];
        if (steps.Length == 0)
            return null;
        var first = steps.MinBy(step => step.LengthSquared);
        var aside = Array.FindAll(steps, step => Math.Abs(first.Cross(step)) > OnLattice * first.LengthSquared);
        var (a, b) = Reciprocal(first, aside.Length > 0 ? aside.MinBy(step => step.LengthSquared) : null);
        static bool IsWhole(double turns) => Math.Abs(turns - Math.Round(turns)) <= OnLattice;
        return steps.All(step => IsWhole(step.Dot(a)) && IsWhole(step.Dot(b))) ? Highest(a, b, region) : null;
    }

    /// <summary>The same for any positions on multiples of a pitch.</summary>
    public static double? LevelDb(Point pitch, SidelobeRegion region) =>
        Highest(new(1 / pitch.X, 0), new(0, region.IsLine ? 0 : 1 / pitch.Y), region);

    /// <summary>The offsets at which one step turns the phase once and the other not at all. A line has one step.</summary>
    private static (Point, Point) Reciprocal(Point first, Point? second) =>
        second is { } other
            ? (new Point(other.Y, -other.X) * (1 / first.Cross(other)), new Point(-first.Y, first.X) * (1 / first.Cross(other)))
            : (first * (1 / first.LengthSquared), default);

    private static double? Highest(Point a, Point b, SidelobeRegion region)
    {
        var orders = Enumerable.Range(-MostOrders, 2 * MostOrders + 1);
        return orders
            .SelectMany(m => orders.Select(n => a * m + b * n))
            .Distinct()
            .Where(k => k != default && region.Contains(k))
            .OrderBy(k => k.Length)
            .Take(4 * MostOrders)
            .Max(k => (double?)Scalars.PowerDb(Scalars.Square(region.IsWeighted ? region.Map?.Worst(k).Gain ?? 1 : 1)));
    }
}
