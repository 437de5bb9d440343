using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Mimo;

/// <summary>Both sides as one layout for minimax, whose pattern is the product of theirs.</summary>
internal sealed class MimoProblem(MimoJob job)
    : LayoutProblem(job.Transmit.Elements + job.Receive.Elements, job.Region, job.Size),
        ILayoutCost
{
    private const int Probes = 96;

    /// <summary>In wavelengths. An antenna that moves less falls back into its old place.</summary>
    private const double LeastMove = 0.3;

    private readonly Board _board = new(job);
    private readonly VirtualLimits _limits = new(job);

    public override double Work(double oversampling) =>
        Samples(oversampling).Work(job.Transmit.Elements) + Samples(oversampling).Work(job.Receive.Elements) + 0.004 * Elements * Elements;

    /// <summary>Elements beyond the board's own are probes, and half of them follow each side.</summary>
    public override SidelobeNorm Norm(SidelobeSamples grid, int count) =>
        SidelobeNorm.OfProduct(grid, job.Transmit.Elements + (count - Elements) / 2, job.Receive.Elements + (count - Elements) / 2);

    public override Layout Radiating(Layout layout) => _board.Virtual(layout.Positions);

    public override double LevelDb(Layout layout, double oversampling) =>
        _limits.Ranked(base.LevelDb(layout, oversampling), layout.Positions);

    public override double ReportedDb(Layout layout) => _limits.Ranked(base.ReportedDb(layout), layout.Positions);

    public override ILayoutCost Cost(Symmetry symmetry) => this;

    public override Layout? Repair(Layout layout) =>
        _board.Repair(layout.Positions) is { } repaired ? Arrays.Layout.Uniform(repaired) : null;

    public override Recipe Mixed(int index, RandomStream random) => new(StartKind.Scattered);

    /// <summary>Each side is scattered over a window of its own, since the best boards pair a wide side with a narrow one.</summary>
    public override (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(Recipe recipe, bool isFirst, RandomStream random)
    {
        var shape = new RandomStream((ulong)recipe.Shape);
        Box Window(MimoSide side)
        {
            var bounds = side.Aperture.Bounds;
            var size = new Point(
                bounds.Size.X * Math.Min(shape.Uniform(0.3, 1.3), 1),
                bounds.Size.Y * Math.Min(shape.Uniform(0.3, 1.3), 1)
            );
            return Box.Centred(Box.Centred(bounds.Centre, bounds.Size - size).Draw(shape), size);
        }
        var (transmit, receive) = (Window(job.Transmit), Window(job.Receive));
        Point[] antennas = [.. Enumerable.Range(0, Elements).Select(k => _board.PinOf(k) ?? new Point(double.NaN, double.NaN))];
        foreach (var k in _board.Free)
            antennas[k] = Spot(antennas, k, k < job.Transmit.Elements ? transmit : receive, random);
        return (antennas, SymmetryOf(1), false);
    }

    public override Layout Disturb(Layout layout, Symmetry symmetry, MinimaxDescent descent, RandomStream random)
    {
        if (_board.Free.Length == 0 || random.Below(8) == 0)
        {
            var size = random.Uniform(0.05, 0.3);
            return Arrays.Layout.Uniform([.. layout.Positions.Select(at => at + new Point(random.Normal(), random.Normal()) * size)]);
        }
        Point[] antennas = [.. layout.Positions];
        for (var moves = 1 + random.Below(2); moves > 0; moves--)
        {
            var k = random.Pick(_board.Free);
            antennas[k] = WantedSpot(antennas, k, descent, random) ?? Spot(antennas, k, _board.SideOf(k).Aperture.Bounds, random);
        }
        return Arrays.Layout.Uniform(antennas);
    }

    /// <summary>One parent's transmitters with the other's receivers.</summary>
    public override Layout Cross(Layout first, Layout second, Symmetry symmetry, RandomStream random) =>
        Disturb(
            Arrays.Layout.Uniform([.. first.Positions[..job.Transmit.Elements], .. second.Positions[job.Transmit.Elements..]]),
            symmetry,
            new(this),
            random
        );

    public double[] Variables(Layout layout) => Coordinates.Pack(_board.Inside(layout.Positions));

    public Layout Layout(double[] variables) => Arrays.Layout.Uniform(Coordinates.Unpack(variables, Elements));

    public SmoothCost Objective(CostTerm sidelobes, double stiffness) =>
        new CostSum(
            sidelobes,
            (x, gradient) => _limits.Exist ? _limits.Penalty(x, gradient, stiffness) : 0,
            (x, gradient) => _board.Penalty(x, gradient, stiffness)
        ).Evaluate;

    /// <summary>The best of many free spots. One antenna is a large part of its side, so only a low power ranks them well.</summary>
    private Point? WantedSpot(Point[] antennas, int k, MinimaxDescent descent, RandomStream random)
    {
        var transmitters = job.Transmit.Elements;
        T[] WithProbes<T>(T[] board, T[] probes) => [.. board[..transmitters], .. probes, .. board[transmitters..], .. probes];
        // The antenna keeps a trace of its weight, in case it is alone on its side.
        return descent
            .MostWanted(
                WithProbes(antennas, [.. Enumerable.Range(0, Probes).Select(_ => _board.SideOf(k).Aperture.Draw(random))]),
                WithProbes([.. antennas.Select((_, other) => other == k ? 1e-3 : 1)], new double[Probes]),
                Enumerable.Range(k < transmitters ? transmitters : Elements + Probes, Probes),
                4
            )
            .Where(spot => (spot - antennas[k]).Length > LeastMove && _board.Admits(antennas, k, spot))
            .Cast<Point?>()
            .FirstOrDefault();
    }

    /// <summary>A free spot in the window, or late on anywhere. Otherwise the descent's penalty must make room.</summary>
    private Point Spot(Point[] antennas, int k, Box window, RandomStream random)
    {
        var spot = window.Draw(random);
        for (var attempt = 0; attempt < 100 && !_board.Admits(antennas, k, spot); attempt++)
            spot = attempt < 40 ? window.Draw(random) : _board.SideOf(k).Aperture.Draw(random);
        return spot;
    }
}
