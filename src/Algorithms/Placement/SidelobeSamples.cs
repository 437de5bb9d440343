namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Where a real-weighted pattern is sampled: the half-plane grid (±U[i], V[j]), and single directions along the edges.
/// A line uses the same grid with y = x, so that U[i] ± V[j] runs along the u axis.
/// </summary>
internal sealed record SidelobeSamples(SidelobeRegion Region, double[] U, double[] V, Point[] Singles)
{
    public static SidelobeSamples Of(SidelobeRegion region, Point size, double oversampling)
    {
        var inner = region.MainlobeReach(new Point(1, 0)) ?? 0;
        // Small arrays are cheap to sample densely, and their few lobes need it.
        var density = new Point(Math.Max(size.X, 6), Math.Max(size.Y, 2)) * oversampling;
        if (region.IsLine)
        {
            var count = 2 * density.X * region.Radius;
            var fine = Lanes.Pad((int)Math.Sqrt(count / 2));
            var coarse = (int)Math.Ceiling(count / (2 * fine));
            return new(
                region,
                Midpoints(region.Radius, coarse),
                Midpoints(region.Radius / (2 * coarse), fine),
                [new Point(inner, 0), new Point(region.Radius, 0)]
            );
        }
        var perRadius = Math.PI * Math.Max(density.X, density.Y);
        return new(
            region,
            Midpoints(region.Radius, 2 * (int)Math.Ceiling(density.X * region.Radius / 2)),
            Midpoints(region.Radius, Lanes.Pad((int)(density.Y * region.Radius * 0.95) + 1)),
            [.. HalfRing(inner, (int)(2 * perRadius * inner) + 12), .. HalfRing(region.Radius, (int)(perRadius * region.Radius))]
        );
    }

    public bool Counts(double u, double v) => Region.Contains(Region.IsLine ? new Point(u + v, 0) : new Point(u, v));

    /// <summary>A model of the microseconds that one cost and gradient take, from which default efforts are set.</summary>
    public double Work(int elements) =>
        4
        + U.Length * V.Length * (Lanes.Pad(elements) * 1.5e-4 + 1.5e-3)
        + (U.Length + 2 * V.Length + Singles.Length) * Lanes.Pad(elements) * 7e-4
        + elements * 0.12;

    private static double[] Midpoints(double end, int count) => [.. Enumerable.Range(0, count).Select(i => (i + 0.5) * end / count)];

    private static IEnumerable<Point> HalfRing(double radius, int count) =>
        Enumerable.Range(0, count).Select(i => Point.Polar(radius, Math.PI * i / count));
}
