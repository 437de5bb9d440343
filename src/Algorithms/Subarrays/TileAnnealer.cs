namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// One anneal over local minima: each move disturbs the layout and descends again, so the walk compares the floors of basins
/// and not their walls. Costs are natural logarithms of amplitude.
/// </summary>
internal sealed class TileAnnealer(SubarrayJob job, TileSamples samples, RandomStream random)
{
    private const double Hottest = 0.02,
        Coldest = 0.008;

    /// <summary>The fine descent seldom wins back more than this from a move that the rough one found worse.</summary>
    private const double Recoverable = 0.015;

    /// <summary>The rough penalties are soft, so that tiles can slide past each other.</summary>
    private static readonly Step Rough = new(32, 2, 25),
        Fine = new(64, 64, 30);

    private static readonly Step[] Settling = [new(128, 300, 60), new(128, 1000, 60), new(128, 10_000, 60)];

    private readonly TileCost _cost = new(job, samples, isPolish: false);

    /// <summary>The modelled microseconds of one anneal.</summary>
    public static double Work(SubarrayJob job) => (Moves(job) + 6) * WorkOfMove(job);

    /// <summary>Null if the tiles could not be brought apart and inside the aperture.</summary>
    public RankedTiles? Run(Poses? start = null)
    {
        var first = Refine(Descend(start ?? Scattered(), double.NegativeInfinity, Rough), double.NegativeInfinity);
        var moves = Moves(job);

        // With many tiles, one move changes the level less, so the temperatures scale down.
        var scale = Math.Min(1, Math.Sqrt(8.0 / job.Count));
        var temperatures = Enumerable.Range(0, moves).Select(move => Hottest * Math.Pow(Coldest / Hottest, (double)move / moves) * scale);
        var best = BasinHopping.Walk(first, basin => basin.Cost, Hop, temperatures, random);
        return RankedTiles.Admit(job, Settling.Aggregate(best.Poses, (poses, step) => Descend(poses, best.Cost, step).Poses));
    }

    /// <summary>
    /// The standard deviation of the layouts that the job calls for: what its beam needs, within what its aperture allows.
    /// </summary>
    private static double Spread(SubarrayJob job)
    {
        var (footprint, size) = (job.Tile.Footprint, job.Aperture.Bounds.Size);
        var needed = 0.83 / (Math.PI * double.DegreesToRadians(Math.Sqrt(job.MaxProduct)));
        return Math.Max(Math.Min(needed, 0.45 * Math.Sqrt(size.X * size.Y)), Math.Sqrt(job.Count * footprint.X * footprint.Y / 10));
    }

    private static double WorkOfMove(SubarrayJob job)
    {
        var spread = Spread(job);
        if (job.IsFactored)
            return 35 * (3 + job.Count * (0.3 + 0.0025 * TileSamples.Expected(job, spread)));
        var grid = new TileSamples(job).Grid(new Symmetric2(spread * spread, 0, spread * spread), 1);
        // Each descent lays its own grid, and layouts spread further than the estimate. Measured, that is 2.4 times the norm's work.
        return 35 * 2.4 * (grid.Work(job.Radiating.Count) + 0.2 * job.Radiating.Count);
    }

    private static int Moves(SubarrayJob job) => (int)Math.Clamp(5e6 / WorkOfMove(job), 4, 25 * job.Count);

    private Basin? Hop(Basin from, double allowance)
    {
        var bar = from.RoughCost + allowance + Recoverable;
        var rough = Descend(Disturbed(from.Poses), from.Cost, Rough, new Cutoff(bar));
        return rough.Cost < bar ? Refine(rough, from.Cost, new Cutoff(from.Cost + allowance)) : null;
    }

    private Basin Refine((Poses Poses, double Cost) rough, double level, Cutoff? cutoff = null)
    {
        var (poses, cost) = Descend(rough.Poses, level, Fine, cutoff);
        return new Basin(poses, cost, rough.Cost);
    }

    /// <summary>Directions where the tile's own pattern is well under the level so far cannot matter, and are not sampled.</summary>
    private (Poses Poses, double Cost) Descend(Poses poses, double level, Step step, Cutoff? cutoff = null)
    {
        poses = job.Pinned(poses);
        var x = _cost.Variables(poses);
        _cost.SetSamples(poses, 0.85 * Math.Min(Math.Exp(level), 1 / Math.Sqrt(job.Count)), clearance: 1.12);
        var cost = Lbfgs.Minimise(
            (at, gradient) => _cost.Evaluate(at, step.Power, step.Stiffness, gradient),
            x,
            step.Evaluations,
            2.0 / step.Power,
            tolerance: 1e-5,
            cutoff: cutoff
        );
        return (_cost.PosesAt(x), cost);
    }

    /// <summary>Turns one tile if it may, or else moves some.</summary>
    private Poses Disturbed(Poses poses)
    {
        if (poses.Angles is not { } angles || random.Below(3) > 0)
            return poses with { Centres = Moved(poses.Centres) };
        double[] turned = [.. angles];
        turned[random.Below(turned.Length)] = random.Uniform(-Math.PI, Math.PI);
        return poses with { Angles = turned };
    }

    /// <summary>Turns the whole layout, shakes every tile, or moves one or two far.</summary>
    private Point[] Moved(Point[] centres)
    {
        var kind = random.Below(8);
        if (kind == 0)
        {
            var (mean, turn) = (Point.Mean(centres), Point.Polar(1, random.Uniform(0, Math.PI)));
            return Array.ConvertAll(centres, centre => mean + (centre - mean).Turned(turn));
        }
        if (kind <= 3)
        {
            var size = random.Uniform(0.1, 0.35) * Spread(job) * Math.Sqrt(8.0 / job.Count);
            return Array.ConvertAll(centres, centre => centre + new Point(random.Normal(), random.Normal()) * size);
        }
        Point[] moved = [.. centres];
        var around = Box.Around(centres);
        for (var moves = kind == 4 ? 2 : 1; moves > 0; moves--)
            Place(moved, moved.Length, random.Below(moved.Length), Box.Centred(around.Centre, around.Size + job.Tile.Footprint * 2));
        return moved;
    }

    private Poses Scattered()
    {
        var (bounds, centres) = (job.Aperture.Bounds, new Point[job.Count]);
        var side = Spread(job) * random.Uniform(3, 4.5);
        var window = Box.Centred(job.Aperture.IsMirrored ? bounds.Centre : job.Aperture.Draw(random), new Point(side, side));
        for (var k = 0; k < centres.Length; k++)
            Place(centres, k, k, window);
        return new(centres, job.MayTurn ? [.. centres.Select(_ => random.Uniform(-Math.PI, Math.PI))] : null);
    }

    /// <summary>Puts a tile on a free spot in the window if it finds one. Otherwise the descent's penalty must make room.</summary>
    private void Place(Point[] centres, int placed, int tile, Box window)
    {
        var inside = new Box(job.Aperture.Bounds.Clamp(window.Low), job.Aperture.Bounds.Clamp(window.High));
        var spot = inside.Draw(random);
        for (var attempt = 0; attempt < 50 && !job.Admits(centres.AsSpan(0, placed), spot, tile); attempt++)
            spot = inside.Draw(random);
        centres[tile] = spot;
    }

    private sealed record Step(int Power, double Stiffness, int Evaluations);

    private sealed record Basin(Poses Poses, double Cost, double RoughCost);
}
