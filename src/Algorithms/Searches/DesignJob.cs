namespace ClusterOpt.Algorithms;

/// <summary>How far a search has come.</summary>
/// <param name="Stage">What it is doing.</param>
/// <param name="Fraction">The estimated share of the work that is done.</param>
/// <param name="Best">The best value so far of the figure that it improves.</param>
public readonly record struct SearchProgress(string Stage, double Fraction, double? Best);

/// <summary>A job's search, and the way from its stored draft to a measured design.</summary>
internal sealed record Problem<TDesign>(ISearch Search, Func<byte[], TDesign> Measure);

/// <summary>A question that a search answers.</summary>
/// <typeparam name="TDesign">The answer, with its figures.</typeparam>
public abstract record DesignJob<TDesign>
    where TDesign : Design
{
    internal const int MostStarts = 10_000_000,
        MostRounds = 1_000_000;

    private protected DesignJob() { }

    /// <summary>The same seed gives the same design.</summary>
    public long Seed { get; init; }

    /// <summary>The number of random starts, which also scales later stages. The default depends on the size of the job.</summary>
    public int? Starts { get; init; }

    /// <summary>Rounds of further search after the default schedule. More never give a worse design.</summary>
    public int Rounds { get; init; }

    /// <summary>Null for a method without random starts.</summary>
    internal virtual int? DefaultStarts => null;

    /// <summary>The level of a grating lobe that no design can lower, if its lattice forces one.</summary>
    internal virtual double? GratingLobeDb => null;

    internal int StartsInUse => Starts ?? DefaultStarts ?? 1;

    /// <summary>Runs the search on the calling thread.</summary>
    /// <returns>The best design, which may list <see cref="Design.Misses"/>, or null if nothing was found that fits.</returns>
    /// <exception cref="InvalidJobException">The job is impossible or too large.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public TDesign? Solve(IProgress<SearchProgress>? progress = null, CancellationToken cancellation = default)
    {
        var problem = Pose();
        return PlainLoop.Run(problem.Search, null, progress, Rounds, null, cancellation).Draft is { } draft ? problem.Measure(draft) : null;
    }

    /// <summary>Checks the job, and chooses its search.</summary>
    internal Problem<TDesign> Pose()
    {
        InvalidJobException.Within(Starts, 1, MostStarts, "starts");
        InvalidJobException.Within(Rounds, 0, MostRounds, "rounds");
        Check();
        var problem = Choose();
        InvalidJobException.Unless(
            Rounds == 0 || problem.Search.HasRounds,
            "rounds",
            "this method has no rounds; remove the key, or use the default method"
        );
        return problem;
    }

    internal abstract void Check();

    private protected static Problem<TDesign> Of<TState, TDraft>(Search<TState, TDraft> search, Func<TDraft, TDesign> measure)
        where TDraft : class => new(search, draft => measure(Payload.Read<TDraft>(draft)));

    private protected abstract Problem<TDesign> Choose();
}
