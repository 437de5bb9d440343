namespace ClusterOpt.Algorithms.Searches;

/// <summary>The figure that a search improves, for progress displays.</summary>
/// <param name="Name">What it is.</param>
/// <param name="Unit">Its unit, or nothing.</param>
/// <param name="Maximise">Whether more is better.</param>
/// <param name="IsError">Whether it spans decades on its way to zero.</param>
internal sealed record Objective(string Name, string Unit, bool Maximise = false, bool IsError = false)
{
    public static readonly Objective PeakSidelobe = new("peak sidelobe", "dB");
    public static readonly Objective OverEnvelope = new("level over the envelope", "dB");
}

/// <summary>One unit of a stage. Its random stream depends on the job's seed, the stage and the index alone.</summary>
internal sealed record Unit(int Index, RandomStream Random);

/// <summary>All that the engine knows of a method: states, outcomes and drafts are opaque bytes to it.</summary>
internal interface ISearch
{
    /// <summary>Raised whenever a change makes stored states or outcomes unfit to go on from.</summary>
    int Revision { get; }

    Objective Objective { get; }

    /// <summary>Whether rounds of further search can follow the default schedule.</summary>
    bool HasRounds { get; }

    /// <summary>Continues from a checkpoint, or starts afresh, and ends after so many rounds.</summary>
    ISearchCursor Open(Checkpoint? checkpoint = null, int rounds = 0);

    /// <summary>Turns a stage's input into a thread-safe function from a unit's index to its outcome.</summary>
    Func<int, byte[]> Prepare(int stage, byte[] input);
}

/// <summary>
/// A method as a deterministic state machine. The state at the start of a stage is that stage's input: coordinator and
/// workers each plan the stage from it, so planning must be quick and anything heavy must wait for the first unit.
/// </summary>
/// <typeparam name="TState">Immutable data that <see cref="Payload"/> can store.</typeparam>
/// <typeparam name="TDraft">A design without its figures. The methods of one kind share it, and it outlives their revisions.</typeparam>
internal abstract class Search<TState, TDraft>(long seed) : ISearch
    where TDraft : class
{
    public virtual int Revision => 1;

    public abstract Objective Objective { get; }

    public abstract TState Initial { get; }

    public virtual bool HasRounds => false;

    /// <summary>The next stage, or null when the default schedule or a round is over.</summary>
    public abstract Stage<TState>? Plan(TState state);

    /// <summary>The first stage of a further round. It cannot know how many will follow, so a run can be extended.</summary>
    public virtual Stage<TState>? PlanRound(TState state) => null;

    /// <summary>The best design so far, or null if there is none yet.</summary>
    public abstract TDraft? Best(TState state);

    public ISearchCursor Open(Checkpoint? checkpoint = null, int rounds = 0) => new SearchCursor<TState, TDraft>(this, checkpoint, rounds);

    public Func<int, byte[]> Prepare(int stage, byte[] input)
    {
        var state = Payload.Read<TState>(input);
        var planned = Plan(state) ?? PlanRound(state) ?? throw new InvalidOperationException("The search is over.");
        return index => planned.Run(new Unit(index, RandomStream.For(seed, stage, index)));
    }

    /// <summary>Runs the whole search on the calling thread.</summary>
    public TDraft? Solve(CancellationToken cancellation = default) =>
        PlainLoop.Run(this, cancellation: cancellation).Draft is { } draft ? Payload.Read<TDraft>(draft) : null;
}
