namespace ClusterOpt.Algorithms.Placement;

/// <summary>The layouts still in the race, best first, before the given round.</summary>
internal sealed record MinimaxState(int Round, Candidate[] Leaders);

/// <summary>Starts of every kind, more of the kinds that lead, basin hopping on the leaders, and a polish of a shrinking field.</summary>
internal sealed class MinimaxSearch : Search<MinimaxState, Layout>
{
    /// <summary>The modelled microseconds that the starts' descents may take by default.</summary>
    private const double StartsBudget = 13e6;

    /// <summary>The share of the work that is done before each round.</summary>
    private static readonly double[] Progress = [0, 0.15, 0.45, 0.6, 0.75, 0.9, 1];

    private readonly PlacementJob _job;
    private readonly int _starts;

    public MinimaxSearch(PlacementJob job)
        : base(job.Seed)
    {
        job.Check();
        _job = job;
        _starts = job.Starts ?? DefaultStarts(job);
    }

    public override Objective Objective => Objective.PeakSidelobe;

    public override MinimaxState Initial => new(0, []);

    private int MixedStarts => Math.Max(_starts / 3, Math.Min(_starts, 8));

    /// <summary>The leaders that are polished. An even number keeps pairs of cores busy.</summary>
    private int Field => 2 * Math.Clamp(_starts / 64, 1, 64);

    public static int DefaultStarts(PlacementJob job) =>
        2 * (int)Math.Clamp(StartsBudget / MinimaxDescent.Work(job) / 2, 1, 3 * job.Elements * job.Elements);

    public override Stage<MinimaxState>? Plan(MinimaxState state) =>
        (
            state.Round switch
            {
                0 => Race(state, "starts", MixedStarts, MixedStart, 2 * Field),
                _ when state.Leaders.Length == 0 => null,
                1 => Race(state, "starts", _starts - MixedStarts, unit => Imitation(state, unit), 2 * Field, state.Leaders),
                // A thinned lattice is already the best of many rearrangements, so a new one gains more than hopping does.
                2 when state.Leaders[0].Recipe.Kind == StartKind.Thinned => Race(
                    state,
                    "starts",
                    _starts / 2,
                    unit => Imitation(state, unit),
                    Field,
                    state.Leaders
                ),
                2 or 3 => Hop(state),
                4 => Polish(state, Math.Clamp(2 * _starts, 300, 1000), keep: 2),
                5 when _starts >= 16 => Polish(state, Math.Clamp(5 * _starts, 300, 6000), keep: 1),
                _ => null,
            }
        )?.Covering(Progress[state.Round], Progress[state.Round + 1]);

    public override Layout? Best(MinimaxState state) => state.Leaders.FirstOrDefault()?.Layout;

    private static Stage<MinimaxState> Race(
        MinimaxState state,
        string name,
        int units,
        Func<Unit, Candidate?> run,
        int keep,
        Candidate[]? incumbents = null
    ) => Stage.KeepBest(name, units, run, incumbents ?? [], keep, best => new MinimaxState(state.Round + 1, best));

    /// <summary>Each leader gives way to the best layout of its own walk, which keeps the field varied.</summary>
    private Stage<MinimaxState> Hop(MinimaxState state)
    {
        var hops = (int)Math.Round(0.45 * _starts / state.Leaders.Length);
        return Stage.Collect(
            "hopping",
            hops == 0 ? 0 : state.Leaders.Length,
            unit => new BasinHopping(_job, new MinimaxDescent(_job), unit.Random).Improve(state.Leaders[unit.Index], hops),
            (Candidate[] ends) =>
                new MinimaxState(state.Round + 1, [.. (hops == 0 ? state.Leaders : ends).OrderBy(end => end.Cost).Take(Field)]),
            end => end.Cost
        );
    }

    private Stage<MinimaxState> Polish(MinimaxState state, int evaluations, int keep) =>
        Race(
            state,
            "polish",
            state.Leaders.Length,
            unit => new MinimaxDescent(_job).Polish(state.Leaders[unit.Index], evaluations, unit.Random),
            keep
        ) with
        {
            Anytime = false,
        };

    /// <summary>
    /// The first start also tries the user's layout as it is, and a packing known to fit, so the design is never worse than those.
    /// </summary>
    private Candidate? MixedStart(Unit unit)
    {
        var starts = new MinimaxStarts(_job, new MinimaxDescent(_job), unit.Random);
        var found = starts.Run(starts.Mixed(unit.Index), isFirst: unit.Index == 0);
        if (unit.Index > 0)
            return found;
        Layout?[] known = [_job.Start, Lattices.Spread(_job.Spacing, _job.Elements) is { } packing ? Layout.Uniform(packing) : null];
        return known
            .OfType<Layout>()
            .Select(layout => MinimaxDescent.Judge(_job, layout))
            .Append(found)
            .OfType<Candidate>()
            .MinBy(c => c.Cost);
    }

    /// <summary>A new start by the recipe of one of the first few leaders.</summary>
    private Candidate? Imitation(MinimaxState state, Unit unit) =>
        new MinimaxStarts(_job, new MinimaxDescent(_job), unit.Random).Run(
            state.Leaders[unit.Index % Math.Min(state.Leaders.Length, Field / 2 + 1)].Recipe,
            isFirst: false
        );
}
