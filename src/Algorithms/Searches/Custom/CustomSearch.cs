using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Searches.Custom;

/// <summary>The best design under a custom objective, with its verdict.</summary>
internal sealed record Judged<TDesign>(TDesign Design, ObjectiveFigures Figures);

/// <summary>The built-in search for as long as it lasts, and then the generations.</summary>
internal sealed record CustomState<TBuiltIn, TDesign, TMemory>(TBuiltIn? BuiltIn, long Budget)
    where TDesign : class
{
    /// <summary>What the built-in search found.</summary>
    public TDesign? Start { get; init; }

    public TMemory? Memory { get; init; }
    public Trial<TDesign>? Best { get; init; }
    public int Generations { get; init; }
    public long Evaluations { get; init; }
    public long Failures { get; init; }

    /// <summary>The evaluations since the last that the objective answered.</summary>
    public int Faults { get; init; }

    /// <summary>Digests of the latest designs, so that none is paid for twice.</summary>
    public ulong[] Tried { get; init; } = [];

    /// <summary>Whether a generation found no new design.</summary>
    public bool IsExhausted { get; init; }
}

/// <summary>
/// A short built-in search, and then generations of designs for a <see cref="CustomObjective"/>. Each evaluation is a unit of its own,
/// since it may take an hour.
/// </summary>
internal sealed class CustomSearch<TBuiltIn, TDesign, TMemory>(
    long seed,
    CustomObjective objective,
    int width,
    Search<TBuiltIn, TDesign> builtIn,
    IProposer<TDesign, TMemory> proposer
) : Search<CustomState<TBuiltIn, TDesign, TMemory>, Judged<TDesign>>(seed)
    where TBuiltIn : class
    where TDesign : class
    where TMemory : class
{
    /// <summary>
    /// Without any value, the run stops after so many faults in a row, or so many failures of any sort. An objective that fails on half
    /// of all designs trips the first once in 4,000 runs.
    /// </summary>
    private const int FirstFaults = 12,
        FirstFailures = 64;

    /// <summary>So many faults in a row mean that something has broken since, such as a licence or a disk.</summary>
    private const int LaterFaults = 64;

    private const int Attempts = 24,
        Remembered = 10_000;

    private readonly long _seed = seed;

    public override Objective Objective { get; } = new("objective", "");

    public override bool HasRounds => true;

    public override CustomState<TBuiltIn, TDesign, TMemory> Initial => new(builtIn.Initial, objective.Evaluations);

    public override Stage<CustomState<TBuiltIn, TDesign, TMemory>>? Plan(CustomState<TBuiltIn, TDesign, TMemory> state)
    {
        if (state.BuiltIn is { } inner && builtIn.Plan(inner) is { } stage)
            return stage.Unscored().Within(next => AfterBuiltIn(state, next), 0, 0) with { Anytime = false };
        if (state.Start is not { } start || state.IsExhausted || state.Evaluations >= state.Budget)
            return null;
        var units = (int)Math.Min(width, state.Budget - state.Evaluations);
        var designs = new Once<TDesign?[]>(() => Generation(state, start, units));
        var generation = Stage.Fold(
            "evaluations",
            units,
            unit => designs.Value[unit.Index] is { } design ? objective.Try(design, proposer.Describe(design)) : NoTrial,
            () => new List<Trial<TDesign>>(),
            (trials, trial) => Add(state, trials, trial, units),
            trials => After(state, [.. trials]),
            trial => trial.HasValue ? trial.Value : null
        );
        var first = state.Budget > objective.Evaluations ? state.Budget - width : 0;
        double Share(long evaluations) => (double)(evaluations - first) / (state.Budget - first);
        return generation.Covering(Share(state.Evaluations), Share(state.Evaluations + units)) with { Anytime = true };
    }

    public override Stage<CustomState<TBuiltIn, TDesign, TMemory>>? PlanRound(CustomState<TBuiltIn, TDesign, TMemory> state) =>
        Plan(state with { Budget = state.Budget + width });

    public override Judged<TDesign>? Best(CustomState<TBuiltIn, TDesign, TMemory> state) =>
        state.Best is { Design: { } design } best
            ? new(design, new(best.Value, best.Metrics ?? [], state.Evaluations, state.Failures))
            : null;

    private static Trial<TDesign> NoTrial => new(null, double.PositiveInfinity);

    private static int FaultsAfter(int before, IEnumerable<Trial<TDesign>> trials) =>
        trials.Where(trial => trial.Design is not null).Aggregate(before, (run, trial) => trial.HasValue || trial.IsRefusal ? 0 : run + 1);

    private static void Add(CustomState<TBuiltIn, TDesign, TMemory> state, List<Trial<TDesign>> trials, Trial<TDesign> trial, int units)
    {
        trials.Add(trial);
        if (trial.DiscreditsOthers)
            throw new StageFailedException($"values may have been taken for the wrong designs, since {trial.Failure}", spoilsRun: true);
        if (trials.Exists(each => each.HasValue) || trials.FindLast(each => each.Failure is not null) is not { Failure: var last })
            return;
        var faults = FaultsAfter(state.Faults, trials);
        var failures = state.Failures + trials.Count(each => each.Failure is not null);
        var isLast = trials.Count == units && failures >= state.Budget;
        if (state.Best is null && (faults >= FirstFaults || failures >= FirstFailures || isLast))
            throw new StageFailedException($"all {failures} evaluations of the objective have failed. The last: {last}", spoilsRun: true);
        if (faults >= LaterFaults)
            throw new StageFailedException($"the last {faults} evaluations of the objective have failed. The last: {last}");
    }

    private CustomState<TBuiltIn, TDesign, TMemory> AfterBuiltIn(CustomState<TBuiltIn, TDesign, TMemory> state, TBuiltIn next) =>
        builtIn.Plan(next) is null ? state with { BuiltIn = null, Start = builtIn.Best(next) } : state with { BuiltIn = next };

    /// <summary>Each worker draws the whole generation, which is how it knows that no two of its designs are the same.</summary>
    private TDesign?[] Generation(CustomState<TBuiltIn, TDesign, TMemory> state, TDesign start, int units)
    {
        var tried = state.Tried.ToHashSet();
        var draw = state is { Memory: { } memory, Best: { } best } ? proposer.Draw(memory, best) : slot => proposer.Start(start, slot);
        TDesign? Untried(int index)
        {
            // The built-in search's stages have the streams of the positive numbers.
            var random = RandomStream.For(_seed, -1 - state.Generations, index);
            for (var attempt = 0; attempt < Attempts; attempt++)
            {
                Cancellation.Check();
                if (draw(new Slot(index, attempt, random)) is { } design && tried.Add(Digest(design)))
                    return design;
            }
            return null;
        }
        return [.. Enumerable.Range(0, units).Select(Untried)];
    }

    private CustomState<TBuiltIn, TDesign, TMemory> After(CustomState<TBuiltIn, TDesign, TMemory> state, Trial<TDesign>[] generation)
    {
        TDesign[] sent = [.. generation.Select(trial => trial.Design).OfType<TDesign>()];
        var best = generation.Aggregate(state.Best, (held, trial) => trial.Value < (held ?? NoTrial).Value ? trial : held);
        return state with
        {
            Memory = best is null ? null : proposer.Learn(state.Memory, generation, best),
            Best = best,
            Generations = state.Generations + 1,
            Evaluations = state.Evaluations + sent.Length,
            Failures = state.Failures + generation.Count(trial => trial.Failure is not null),
            Faults = FaultsAfter(state.Faults, generation),
            Tried = [.. state.Tried.Concat(sent.Select(Digest)).TakeLast(Remembered)],
            IsExhausted = sent.Length == 0,
        };
    }

    private ulong Digest(TDesign design)
    {
        var layout = proposer.Describe(design);
        ulong[] words =
        [
            .. MemoryMarshal.Cast<Point, ulong>(layout.Layout.Positions),
            .. MemoryMarshal.Cast<Complex, ulong>(layout.Layout.Weights),
            .. (layout.Sites ?? []).Select(site => (ulong)site),
        ];
        return words.Aggregate(1UL, (digest, word) => RandomStream.Mix(digest + word) + 1);
    }
}
