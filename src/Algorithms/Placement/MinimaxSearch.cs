namespace ClusterOpt.Algorithms.Placement;

/// <summary>The layouts still in the race, best first, before the given stage.</summary>
internal sealed record MinimaxState(int Round, Candidate[] Leaders);

/// <summary>
/// Starts of every kind, more of the kinds that lead, generations of basin hopping on a shrinking field, and a polish. Every stage
/// folds candidates alone, so a run goes on under any schedule.
/// </summary>
internal sealed class MinimaxSearch : Search<MinimaxState, Layout>
{
    /// <summary>The modelled microseconds of the descents that <c>starts</c> counts by default.</summary>
    private const double StartsBudget = 11e6;

    /// <summary>A family that walking has improved by less than these dB gains more from new starts by its recipe.</summary>
    private const double SmallGain = 0.12;

    /// <summary>A walk takes about as long as this many starts.</summary>
    private const int StartsPerWalk = 12;

    private readonly PlacementJob _job;
    private readonly int _starts;

    public MinimaxSearch(PlacementJob job)
        : base(job.Seed) => (_job, _starts) = (job, job.StartsInUse);

    public override Objective Objective => Objective.PeakSidelobe;

    public override MinimaxState Initial => new(0, []);

    private int MixedStarts => Math.Max(_starts / 10, Math.Min(_starts, 8));
    private int Imitations => Math.Min(_starts / 7, _starts - MixedStarts);
    private double Walking => 1.3 * _starts;

    /// <summary>The units of a generation. An even number keeps pairs of cores busy.</summary>
    private int Width => 2 * (int)Math.Max(1, Math.Sqrt(Walking / StartsPerWalk) * 0.4);

    private int Generations => (int)Math.Round(Walking / StartsPerWalk / Width);

    public static int DefaultStarts(PlacementJob job) =>
        2 * (int)Math.Clamp(StartsBudget / MinimaxDescent.Work(job) / 2, 1, 3 * job.Elements * job.Elements);

    public override Stage<MinimaxState>? Plan(MinimaxState state)
    {
        var (generation, leaders) = (state.Round - 2, state.Leaders);
        return state.Round switch
        {
            0 => Race("starts", MixedStarts, MixedStart).Covering(0, 0.08),
            _ when leaders.Length == 0 => null,
            1 => Race("starts", Imitations, unit => Imitation(leaders, unit)).Covering(0.08, 0.2),
            _ when generation < Generations => Race("hopping", Width, unit => Walk(leaders, generation, unit))
                .Covering(0.2 + 0.7 * generation / Generations, 0.2 + 0.7 * (generation + 1) / Generations),
            _ when generation == Generations => Polish(Math.Min(Width, 4), Math.Clamp(2 * _starts, 300, 1000)).Covering(0.9, 0.95),
            _ when generation == Generations + 1 && _starts >= 16 => Polish(2, Math.Clamp(4 * _starts, 300, 4000)).Covering(0.95, 1),
            _ => null,
        };

        Stage<MinimaxState> Race(string name, int units, Func<Unit, Candidate?> run) =>
            Population.Breed(name, units, run, leaders, Width, best => new MinimaxState(state.Round + 1, best));

        Stage<MinimaxState> Polish(int units, int evaluations) =>
            Race("polish", Math.Min(units, leaders.Length), unit =>
                new MinimaxDescent(_job).Polish(leaders[unit.Index], evaluations, unit.Random)
            );
    }

    public override bool HasRounds => true;

    public override Stage<MinimaxState>? PlanRound(MinimaxState state) =>
        state.Leaders is not [_, ..] leaders
            ? null
            : Population.Breed("round", Width, unit => Walk(leaders, 0, unit), leaders, Width, best => state with { Leaders = best });

    public override Layout? Best(MinimaxState state) => state.Leaders.FirstOrDefault()?.Layout;

    /// <summary>The families that still walk dwindle from all to two.</summary>
    private Candidate? Walk(Candidate[] leaders, int generation, Unit unit)
    {
        var alive = (int)Math.Round(Width * Math.Pow(2.0 / Width, Math.Min(1, 1.5 * generation / Generations)));
        var parent = leaders[unit.Index % Math.Min(alive, leaders.Length)];
        if (generation > 1 && parent.Began - parent.Cost < SmallGain && unit.Random.Below(4) > 0)
            return Enumerable.Range(0, StartsPerWalk * 2 / 3).Select(_ => Imitation([parent], unit)).MinBy(found => found?.Cost ?? 0);
        return new BasinHopping(_job, new MinimaxDescent(_job), unit.Random).Improve(parent, StartsPerWalk * MinimaxDescent.Work(_job));
    }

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

    /// <summary>A new start by the recipe of one of the first few leaders, and mostly on its lattice.</summary>
    private Candidate? Imitation(Candidate[] leaders, Unit unit)
    {
        var recipe = leaders[unit.Index % Math.Min(leaders.Length, Width / 2 + 1)].Recipe;
        return new MinimaxStarts(_job, new MinimaxDescent(_job), unit.Random).Run(
            unit.Random.Below(3) == 0 ? recipe with { Shape = 0 } : recipe,
            isFirst: false
        );
    }
}
