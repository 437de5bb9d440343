namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// A grid over one period of a lattice's pattern. Its axes are two grating lobes, so the sites' coordinates are whole numbers apart
/// and their tables are small.
/// </summary>
internal sealed class LatticeCell : IDirectionGrid
{
    private readonly GratingFreeLattice _lattice;
    private readonly Func<Point, double> _weight;
    private readonly Point _first,
        _second;

    /// <param name="lattice">The lattice.</param>
    /// <param name="sites">Those of its sites that may be occupied.</param>
    /// <param name="oversampling">Samples to the width of a lobe.</param>
    /// <param name="weight">The weight of a direction that is nearer to the beam than to any grating lobe.</param>
    public LatticeCell(GratingFreeLattice lattice, Point[] sites, double oversampling, Func<Point, double> weight)
    {
        (_lattice, _weight) = (lattice, weight);
        (_first, _second) = Reduced(lattice.Reciprocal, Symmetric2.Covariance(sites));
        var rows = Box.Around(Array.ConvertAll(sites, Coordinates)).Size + new Point(1, 1);
        U = Scalars.Midpoints(0.5, 2 * (int)Math.Ceiling(rows.X * oversampling / 4));
        V = Scalars.Midpoints(0.5, Lanes.Pad((int)(rows.Y * oversampling / 2)));
    }

    public double[] U { get; }
    public double[] V { get; }
    public float[][] Mask => field ??= [.. Rows.Select(u => Array.ConvertAll(V, v => (float)_weight(Direction(u, v))))];
    public IEnumerable<Point> Directions => Rows.SelectMany(u => V.Select(v => Direction(u, v)));

    private IEnumerable<double> Rows => U.Concat(U.Select(u => -u));

    public Point Coordinates(Point position) => new(position.Dot(_first), position.Dot(_second));

    private Point Direction(double u, double v) => _lattice.Nearest(_first * u + _second * v);

    /// <summary>Lagrange's reduction: the two lobes across which the sites have the fewest rows, the fewer first.</summary>
    private static (Point First, Point Second) Reduced(GratingFreeLattice lobes, Symmetric2 spread)
    {
        // Sites in a single row would have no spread across it.
        spread += new Symmetric2(1e-3, 0, 1e-3);
        var (first, second) = lobes;
        while (true)
        {
            var overlap = (spread.Form(first + second) - spread.Form(first - second)) / 4;
            second -= first * Math.Round(overlap / spread.Form(first));
            if (!(spread.Form(second) < spread.Form(first) * (1 - 1e-9)))
                return (first, second);
            (first, second) = (second, first);
        }
    }
}
