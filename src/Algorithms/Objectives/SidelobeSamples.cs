namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// Where a real-weighted pattern is sampled: a grid on half the plane, and single directions along the edges. A line uses the same
/// grid with y = x, so that V[j] ± U[i] runs along the u axis. Safe to share between threads.
/// </summary>
internal sealed class SidelobeSamples : IDirectionGrid
{
    private readonly Point _density;

    /// <summary>V fills whole registers, so a grid with few samples along v lays that axis along U.</summary>
    private readonly bool _isTransposed;

    /// <summary>The array's extent along the coordinate that U multiplies.</summary>
    private readonly double _length;

    public SidelobeSamples(SidelobeRegion region, Point size, double oversampling)
    {
        (Region, _density) = (region, Resolved(size) * oversampling);
        var extent = region.Reach.Extent;
        if (region.IsLine)
        {
            // Each step of V costs every element a phasor, and each step of U only the knots, so V takes fewer.
            var count = 2 * _density.X * extent.X;
            var coarse = Lanes.Pad((int)(Math.Sqrt(count) / 4) + 1);
            U = Scalars.Midpoints(extent.X / (2 * coarse), Rows(count / (2 * coarse)));
            (V, _length) = (Scalars.Midpoints(extent.X, coarse), size.X);
            return;
        }
        var steps = new Point(_density.X * extent.X, _density.Y * extent.Y);

        // A pattern only a few lobes high is sampled more densely. It is transposed where that saves a fifth of the samples.
        var dense = steps with { Y = 1.6 * steps.Y };
        _isTransposed = Rows(dense.Y) * Columns(dense.X) < 0.8 * Rows(steps.X) * Columns(steps.Y);
        (steps, extent) = (_isTransposed ? Coordinates(dense) : steps, Coordinates(extent));
        (U, V) = (Scalars.Midpoints(extent.X, Rows(steps.X)), Scalars.Midpoints(extent.Y, Columns(steps.Y)));
        _length = Coordinates(size).X;

        // An even number of rows fills the blocks of the matrix product. A twentieth fewer columns may save a register.
        static int Rows(double steps) => 2 * (int)Math.Ceiling(steps / 2);
        static int Columns(double steps) => Lanes.Pad((int)(steps * 0.95) + 1);
    }

    public SidelobeRegion Region { get; }
    public double[] U { get; }
    public double[] V { get; }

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
            .SelectMany((u, i) => V.Select((v, j) => new Sample(Direction(u, v), Mask[i][j])))
            .Where(sample => sample.Weight > 0);

    public Point Coordinates(Point position) =>
        Region.IsLine ? new(position.X, position.X)
        : _isTransposed ? new(position.Y, position.X)
        : position;

    /// <summary>A model of the microseconds that one cost and gradient take, from which default efforts are set.</summary>
    public double Work(int elements) =>
        4
        + U.Length * V.Length * 1.5e-3
        + Math.Min(DirectWork(elements), SpreadingWork(elements) + KaiserBessel.Knots(_length, U[^1]) * WorkOfKnot)
        + (Region.IsLine ? 2 : 1.8 * (U.Length + V.Length) + 12) * Lanes.Pad(elements) * 7e-4
        + elements * 0.12;

    /// <summary>The knots up to which interpolation is the quicker. A descent may stray a little from the aperture.</summary>
    public int MostKnots(int elements) =>
        (int)Math.Min((DirectWork(elements) - SpreadingWork(elements)) / WorkOfKnot, KaiserBessel.Knots(1.2 * _length + 2, U[^1]));

    private double WorkOfKnot => U.Length * V.Length * 1e-4;

    private double DirectWork(int elements) => (U.Length * V.Length * 1.5e-4 + (U.Length + 2 * V.Length) * 7e-4) * Lanes.Pad(elements);

    private double SpreadingWork(int elements) => (V.Length * 1.5e-3 + 0.012) * elements;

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

    private Point Direction(double u, double v) => Region.IsLine ? new Point(u + v, 0) : Coordinates(new Point(u, v));

    private double Weight(double u, double v)
    {
        var k = Direction(u, v);
        return Region.InMainlobe(k) ? 0 : Region.EvenWeight(k);
    }
}
