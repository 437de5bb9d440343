namespace ClusterOpt.Algorithms.Searches;

/// <summary>The same search, for a job that gives its scores another meaning.</summary>
internal sealed class RenamedSearch(ISearch search, Objective objective) : ISearch
{
    public int Revision => search.Revision;
    public Objective Objective => objective;
    public bool HasRounds => search.HasRounds;

    public ISearchCursor Open(Checkpoint? checkpoint = null, int rounds = 0) => search.Open(checkpoint, rounds);

    public Func<int, byte[]> Prepare(int stage, byte[] input) => search.Prepare(stage, input);
}
