namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>Arrays that each have one antenna of every group, and together have all.</summary>
internal sealed record ArraySplit(SparseArray[] Arrays, double Cost) : IRanked
{
    /// <summary>From the exhaustive method: the number of splits once it has ruled out all the others, and until then 0.</summary>
    public int? SplitsTried { get; init; }
}

internal sealed record SplitState(int Round, ArraySplit[] Leaders, Pool<ArraySplit>? Pool = null);

internal abstract class SplitSearch(SplitJob job) : Search<SplitState, ArraySplit>(job.Seed)
{
    protected SplitJob Job => job;

    public override Objective Objective => Objective.PeakSidelobe;

    public override SplitState Initial => new(0, []);

    public override ArraySplit? Best(SplitState state) => state.Leaders.FirstOrDefault();

    protected static Stage<SplitState> Race(SplitState state, string name, int units, Func<Unit, ArraySplit?> run, int keep = 1) =>
        Stage.KeepBest(name, units, run, state.Leaders, keep, best => new SplitState(state.Round + 1, best));
}
