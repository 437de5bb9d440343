namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Layouts that keep the job's limits on the beam's shape come first, then the nearest misses.</summary>
internal sealed record RankedTiles(TileLayout Layout, double ShapeExcess, double[]? Angles = null) : IRanked
{
    public Poses Poses => new(Layout.Centres, Angles);
    public double Cost => ShapeExcess > 0 ? 1000 * (1 + ShapeExcess) : Layout.Figures.SidelobeDb;
    public double? Score => ShapeExcess > 0 ? null : Cost;

    /// <summary>Moves tiles inside the aperture's bounds, and measures them. Null if they then overlap or stick out.</summary>
    public static RankedTiles? Admit(SubarrayJob job, Poses rough)
    {
        var bounds = job.Aperture.Bounds;
        Point Inside(Point centre, int tile)
        {
            var room = bounds.Size - job.Tile.At(rough, tile).Extent;
            return Box.Centred(bounds.Centre, new Point(Math.Max(room.X, 0), Math.Max(room.Y, 0))).Clamp(centre);
        }
        if (!rough.Centres.Select(centre => centre.Length).Concat(rough.Angles ?? []).All(double.IsFinite))
            return null;
        var poses = job.Pinned(rough with { Centres = [.. rough.Centres.Select(Inside)] });
        return job.Fits(poses) ? Measure(job, poses) : null;
    }

    public static RankedTiles Measure(SubarrayJob job, Poses poses)
    {
        var figures = job.Measure(poses);
        return new(new TileLayout(poses.Centres, figures), job.ShapeExcess(figures.NarrowWidth, figures.WideWidth), poses.Angles);
    }
}

internal sealed record AnnealingState(int Round, RankedTiles[] Leaders, Pool<RankedTiles>? Pool = null);

/// <summary>Many short anneals off the grid, then stages of minimax polish on a shrinking field of the best.</summary>
internal sealed class AnnealingSearch(SubarrayJob job, int starts) : Search<AnnealingState, SubarrayDraft>(job.Seed)
{
    private const int PolishStages = 2;

    /// <summary>The default anneals' modelled microseconds. With 2e7, eight tiles missed their best layout in one run of six.</summary>
    private const double Budget = 3.5e7;

    /// <summary>About what the polish gains, in dB.</summary>
    private const double PolishGain = 0.1;

    private readonly TileSamples _samples = new(job);

    public override Objective Objective => Objective.PeakSidelobe;

    public override bool HasRounds => true;

    public override AnnealingState Initial => new(0, []);

    public static int DefaultStarts(SubarrayJob job) =>
        2 * (int)Math.Clamp(Budget / TileAnnealer.Work(job) / 2, 1, 4 * job.Count * job.Count);

    public override Stage<AnnealingState>? Plan(AnnealingState state)
    {
        var leaders = state.Leaders;
        return state.Round > PolishStages ? null
            : state.Round == 0 ? Race("annealing", starts, Anneal, Math.Clamp(starts / 8, 2, 2000)).Covering(0, 0.8)
            : Race("polish", leaders.Length, unit => new TilePolish(job, _samples).Improve(leaders[unit.Index]), (leaders.Length + 7) / 8)
                .Covering(Polished(state.Round - 1), Polished(state.Round));

        static double Polished(int rounds) => 1 - 0.2 * Math.Pow(0.15, rounds);

        Stage<AnnealingState> Race(string name, int units, Func<Unit, RankedTiles?> run, int keep) =>
            Stage.KeepBest(name, units, run, leaders, keep, best => new AnnealingState(state.Round + 1, best));
    }

    public override Stage<AnnealingState>? PlanRound(AnnealingState state)
    {
        RankedTiles? From(Poses? start, Unit unit) => new TileAnnealer(job, _samples, unit.Random).Run(start);
        Poses Crossed(Poses first, Poses second, Unit unit) =>
            first.Rearranged(layout => Crossing.Of(layout, second.AsLayout(), layout.Bounds.Centre, 1, unit.Random));
        var operators = new RoundOperators<RankedTiles>(
            tiles => tiles.Cost,
            (_, unit) => From(null, unit),
            (parent, unit) => From(parent.Poses, unit)
        )
        {
            Cross = (first, second, unit) => From(Crossed(first.Poses, second.Poses, unit), unit),
            Polish = (tiles, _) => new TilePolish(job, _samples).Improve(tiles),
            Score = tiles => tiles.Score,
            Reported = tiles => tiles.Score is null ? tiles.Cost : Sidelobes.TrueDb(job.Elements(tiles.Poses), job.Region(tiles.Poses)),
        };
        return state.Leaders.Length == 0
            ? null
            : Rounds.Plan(
                operators,
                state.Pool ?? Rounds.Seed(operators, state.Leaders, state.Leaders, PolishGain),
                Rounds.Width(starts, 1),
                (pool, best) => new AnnealingState(state.Round, [operators.Keep(state.Leaders[0], best)], pool)
            );
    }

    public override SubarrayDraft? Best(AnnealingState state) =>
        state.Leaders is [var best, ..] ? new SubarrayDraft(best.Layout.Centres) { Angles = best.Angles } : null;

    /// <summary>
    /// In a tight aperture only a packing may fit, so some anneals begin from that, and the first also offers it as it is.
    /// </summary>
    private RankedTiles? Anneal(Unit unit)
    {
        var packing = unit.Index % 8 == 0 ? new Poses(TilePacking.Compact(job)) : null;
        var found = new TileAnnealer(job, _samples, unit.Random).Run(packing);
        var packed = unit.Index == 0 && packing is not null ? RankedTiles.Admit(job, packing) : null;
        return packed is not null && !(found?.Cost < packed.Cost) ? packed : found;
    }
}
