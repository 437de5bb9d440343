namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>How is a switched array divided into complementary arrays, so that the worst of them has the lowest sidelobes?</summary>
internal sealed record SplitJob(SwitchedArray Array, Look Look, long Seed)
{
    /// <summary>Weighs each array, and takes the worst true peak sidelobe as the cost.</summary>
    public ArraySplit Measure(IEnumerable<int[]> arrays, Func<int[], Complex[]> weigh)
    {
        SparseArray[] weighted =
        [
            .. arrays.OrderBy(antennas => antennas[0]).Select(antennas => new SparseArray([.. antennas], weigh(antennas))),
        ];
        return new ArraySplit(weighted, weighted.Max(array => Look.PeakDb(Array.Layout(array))));
    }

    public ArraySplit WithMinimaxWeights(IEnumerable<int[]> arrays) =>
        Measure(arrays, antennas => Beamformers.Minimax(Array, antennas, Look));

    /// <summary>The arrays in which array m has antenna orders[g][m] of group g.</summary>
    public int[][] Arrays(IReadOnlyList<int[]> orders) =>
        [
            .. Enumerable
                .Range(0, Array.GroupSize)
                .Select(m => orders.Select((order, group) => group * Array.GroupSize + order[m]).ToArray()),
        ];
}

/// <summary>Arrays that each have one antenna of every group, and together have all.</summary>
internal sealed record ArraySplit(SparseArray[] Arrays, double Cost) : IRanked;

internal sealed record SplitState(int Round, ArraySplit[] Leaders);

internal abstract class SplitSearch(SplitJob job) : Search<SplitState, ArraySplit>(job.Seed)
{
    protected SplitJob Job => job;

    public override Objective Objective => Objective.PeakSidelobe;

    public override SplitState Initial => new(0, []);

    public override ArraySplit? Best(SplitState state) => state.Leaders.FirstOrDefault();

    protected static Stage<SplitState> Race(SplitState state, string name, int units, Func<Unit, ArraySplit?> run, int keep = 1) =>
        Stage.KeepBest(name, units, run, state.Leaders, keep, best => new SplitState(state.Round + 1, best));
}
