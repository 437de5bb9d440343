namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// Where a real-weighted pattern is sampled: the half-plane grid (±U[i], V[j]), and single directions along the edges.
/// A line uses the same grid with y = x, so that U[i] ± V[j] runs along the u axis. Safe to share between threads.
/// </summary>
internal sealed class SidelobeSamples
{
    private readonly Point _density;

    public SidelobeSamples(SidelobeRegion region, Point size, double oversampling)
    {
        (Region, _density) = (region, Resolved(size) * oversampling);
        var extent = region.Reach.Extent;
        if (region.IsLine)
        {
            var count = 2 * _density.X * extent.X;
            var fine = Lanes.Pad((int)Math.Sqrt(count / 2) + 1);
            // An even number of rows fills the blocks of the matrix product.
            var coarse = 2 * (int)Math.Ceiling(count / (4 * fine));
            (U, V) = (Midpoints(extent.X, coarse), Midpoints(extent.X / (2 * coarse), fine));
            return;
        }
        U = Midpoints(extent.X, 2 * (int)Math.Ceiling(_density.X * extent.X / 2));
        V = Midpoints(extent.Y, Lanes.Pad((int)(_density.Y * extent.Y * 0.95) + 1));
    }

    public SidelobeRegion Region { get; }
    public double[] U { get; }
    public double[] V { get; }

    /// <summary>The grid's weights, and zero outside the region: a row for each U, then one for each −U.</summary>
    public float[][] Mask => field ??= [.. U.Concat(U.Select(u => -u)).Select(u => Array.ConvertAll(V, v => (float)Weight(u, v)))];

    public Sample[] Edges => field ??= [.. Region.Flank.Length > 0 ? Region.Flank : Inner(), .. Outer(Region, _density)];

    /// <summary>The size that a grid is laid for. Small arrays are cheap to sample densely, and their few lobes need it.</summary>
    public static Point Resolved(Point size) => new(Math.Max(size.X, 6), Math.Max(size.Y, 2));

    /// <summary>
    /// Samples of the rim, so many to a unit of u and of v. A search pushes a grating lobe just past it. Where the element fades
    /// there, each sample moves in to where the flank of such a lobe would count most.
    /// </summary>
    public static IEnumerable<Sample> Outer(SidelobeRegion region, Point density)
    {
        var (reach, turn) = (region.Reach, region.IsEven ? Math.PI : Math.Tau);
        var rim = region.IsLine
            ? ((Point[])[new(1, 0), new(-1, 0)]).Take(region.IsEven ? 1 : 2).Select(way => way * reach.Exit(default, way))
            : Along(reach.Rim, turn, density, 0).Concat(reach.Corners.Where(corner => !region.IsEven || corner.Y >= 0));
        double[] insets = region.IsWeighted ? [0, 0.05, 0.15, 0.3, 0.6] : [0];
        return rim.Select(k =>
                insets
                    .Select(steps => (Steps: steps, At: k * Math.Max(1 - steps / InSteps(k, density), 0.5)))
                    .Select(inset => (inset.Steps, Sample: new Sample(inset.At, region.Weight(inset.At))))
                    .MaxBy(inset => inset.Sample.Weight * Math.Exp(-1.4 * inset.Steps))
                    .Sample
            )
            .Where(sample => !region.InMainlobe(sample.Direction));
    }

    /// <summary>The grid's directions that lie in the region.</summary>
    public IEnumerable<Sample> OnGrid() =>
        U.Concat(U.Select(u => -u))
            .SelectMany((u, i) => V.Select((v, j) => new Sample(Region.IsLine ? new Point(u + v, 0) : new Point(u, v), Mask[i][j])))
            .Where(sample => sample.Weight > 0);

    /// <summary>A model of the microseconds that one cost and gradient take, from which default efforts are set.</summary>
    public double Work(int elements) =>
        4
        + U.Length * V.Length * (Lanes.Pad(elements) * 1.5e-4 + 1.5e-3)
        + (U.Length + 2 * V.Length + (Region.IsLine ? 2 : 1.8 * (U.Length + V.Length) + 12)) * Lanes.Pad(elements) * 7e-4
        + elements * 0.12;

    private static double[] Midpoints(double end, int count) => [.. Enumerable.Range(0, count).Select(i => (i + 0.5) * end / count)];

    private static double InSteps(Point k, Point density) => new Point(k.X * density.X, k.Y * density.Y).Length;

    /// <summary>Points of a curve that are one step apart, and so many more.</summary>
    private static IEnumerable<Point> Along(Func<double, Point> curve, double end, Point density, int extra)
    {
        var (at, walked) = (Scalars.Spaced(0, end, 257), new double[257]);
        for (var i = 1; i < at.Length; i++)
            walked[i] = walked[i - 1] + InSteps(curve(at[i]) - curve(at[i - 1]), density);
        var count = (int)walked[^1] + extra;
        for (var n = 0; n < count; n++)
        {
            var distance = walked[^1] * n / count;
            var i = Scalars.Interval(walked, distance);
            yield return curve(double.Lerp(at[i], at[i + 1], (distance - walked[i]) / (walked[i + 1] - walked[i])));
        }
    }

    /// <summary>Half of the main lobe's edge.</summary>
    public IEnumerable<Sample> Inner()
    {
        IEnumerable<Point> edge =
            Region.MainlobeEdge() is not var (curve, _) ? []
            : Region.IsLine ? [new Point(Region.MainlobeReach(new Point(1, 0)) ?? 0, 0)]
            : Along(curve, Math.PI, _density * 2, 12);
        return edge.Select(k => new Sample(k, Region.EvenWeight(k)));
    }

    private double Weight(double u, double v)
    {
        var k = Region.IsLine ? new Point(u + v, 0) : new Point(u, v);
        return Region.InMainlobe(k) ? 0 : Region.EvenWeight(k);
    }
}
