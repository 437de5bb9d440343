namespace ClusterOpt.Algorithms.Placement;

/// <summary>The layouts still in the race, best first, before the given round.</summary>
internal sealed record MinimaxState(int Round, Candidate[] Leaders);

/// <summary>Many starts, then rounds of basin hopping on a halving field of leaders, then a polish of the last few.</summary>
internal sealed class MinimaxSearch : Search<MinimaxState, Layout>
{
    private const int HoppingRounds = 4;
    private const double StartsShare = 0.25, PolishShare = 0.15;

    /// <summary>The modelled microseconds that the starts may take by default.</summary>
    private const double StartsBudget = 14e6;

    private readonly PlacementJob _job;
    private readonly int _starts;

    public MinimaxSearch(PlacementJob job) : base(job.Seed)
    {
        job.Check();
        _job = job;
        _starts = job.Starts ?? DefaultStarts(job);
    }

    public override Objective Objective => Objective.PeakSidelobe;

    public override MinimaxState Initial => new(0, []);

    public static int DefaultStarts(PlacementJob job) => 2 * (int)Math.Clamp(StartsBudget / MinimaxDescent.Work(job) / 2, 1, 3 * job.Elements * job.Elements);

    public override Stage<MinimaxState>? Plan(MinimaxState state)
    {
        if (state.Round == 0)
            return Race(state, "starts", _starts, Start, Field(1)).Covering(0, StartsShare);
        if (state.Leaders.Length == 0 || state.Round > HoppingRounds + 1)
            return null;
        if (state.Round > HoppingRounds)
        {
            var evaluations = Math.Clamp(30 * _starts, 500, 6000);
            return Race(state, "polish", state.Leaders.Length,
                unit => new MinimaxDescent(_job).Polish(state.Leaders[unit.Index], evaluations, unit.Random), 1).Covering(1 - PolishShare, 1);
        }
        // Every round costs the same. Its units outnumber the leaders, so that late rounds still fill several workers.
        var walks = Math.Max(Field(1) / 2, state.Leaders.Length);
        var hops = (int)Math.Round(0.8 * _starts / walks);
        return Stage.Collect("hopping", hops == 0 ? 0 : walks,
            unit => new BasinHopping(_job, new MinimaxDescent(_job), unit.Random).Improve(state.Leaders[unit.Index % state.Leaders.Length], hops),
            (Candidate[] ends) => new MinimaxState(state.Round + 1, [.. state.Leaders
                .Select((leader, i) => ends.Where((_, walk) => walk % state.Leaders.Length == i).MinBy(end => end.Cost) ?? leader)
                .OrderBy(leader => leader.Cost).Take(Field(state.Round + 1))]),
            end => end.Cost).Covering(Through(state.Round - 1), Through(state.Round));

        static double Through(int round) => double.Lerp(StartsShare, 1 - PolishShare, (double)round / HoppingRounds);
    }

    public override Layout? Best(MinimaxState state) => state.Leaders.FirstOrDefault()?.Layout;

    private static Stage<MinimaxState> Race(MinimaxState state, string name, int units, Func<Unit, Candidate?> run, int keep) =>
        Stage.KeepBest(name, units, run, [], keep, best => new MinimaxState(state.Round + 1, best));

    /// <summary>The number of leaders that enter a round.</summary>
    private int Field(int round) => Math.Max(2, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(_starts / 16, 256)) >> (round - 1));

    /// <summary>The first start also tries the user's layout as it is, and a packing known to fit, so the design is never worse than those.</summary>
    private Candidate? Start(Unit unit)
    {
        var found = new MinimaxStarts(_job, new MinimaxDescent(_job), unit.Random).Run(unit.Index);
        if (unit.Index > 0)
            return found;
        Layout?[] known = [_job.Start, Lattices.Spread(_job.Spacing, _job.Elements) is { } packing ? Layout.Uniform(packing) : null];
        return known.OfType<Layout>().Select(layout => MinimaxDescent.Judge(_job, layout)).Append(found).OfType<Candidate>().MinBy(c => c.Cost);
    }
}
