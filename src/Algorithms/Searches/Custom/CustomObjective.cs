using ClusterOpt.Algorithms.Searches.Custom;

namespace ClusterOpt.Algorithms;

/// <summary>A design that honours its job, on its way to a <see cref="CustomObjective"/>.</summary>
/// <param name="Layout">Positions in wavelengths, and weights as the result would give them.</param>
public sealed record Proposal(Layout Layout)
{
    /// <summary>For thinning: the indices of the sites that are on.</summary>
    public IReadOnlyList<int>? Sites { get; init; }

    /// <summary>The elements in space, if they stand on a curve.</summary>
    internal ArrayGeometry? Surface { get; init; }
}

/// <summary>
/// The user's own figure of merit, in place of the peak sidelobe. The job's <c>Starts</c> is then the number of designs in a
/// generation, and a round is one more generation. If it keeps failing, <c>Solve</c> throws an <see cref="InvalidOperationException"/>.
/// </summary>
/// <param name="Judge">Gives one design's value. An exception costs one evaluation.</param>
public sealed record CustomObjective(Func<Proposal, Verdict> Judge)
{
    internal const int DefaultEvaluations = 1000,
        MostEvaluations = 100_000_000;

    /// <summary>A generation is held whole, so its designs times their elements are bounded.</summary>
    private const int MostElementsInGeneration = 1_000_000;

    /// <summary>The designs that the default schedule has judged.</summary>
    public int Evaluations { get; init; } = DefaultEvaluations;

    /// <summary>A power of two that leaves at least ten generations. Past 64, wider ones learn little more each.</summary>
    internal int DefaultWidth => 1 << Math.Clamp(BitOperations.Log2((uint)Evaluations / 10), 2, 6);

    /// <summary>Its designs must honour the job as they are drawn, which limits on the pattern would not let them.</summary>
    internal void Check(int width, int elements, Specification specification)
    {
        InvalidJobException.Within(Evaluations, 1, MostEvaluations, "objective.evaluations");
        InvalidJobException.Unless(
            (long)width * elements <= MostElementsInGeneration,
            "starts",
            $"may be at most {MostElementsInGeneration / elements} with an objective, where it is the number of designs in a generation"
        );
        var service = specification.Service;
        var limit =
            service.Limits.MaxSidelobeDb is not null ? "max_sidelobe"
            : service.Envelope is not null ? "envelope"
            : specification.Rules.Length > 0 ? "mask"
            : !service.Limits.HasFloor || service is { Coupling: null, Embedded: null } ? null
            : service.Limits.MinGainDbi is null ? "min_eirp"
            : "min_gain";
        InvalidJobException.Unless(
            limit is null,
            limit ?? "",
            "cannot be held while an objective of your own leads the search; remove it, and add a penalty to the objective's value"
        );
    }

    /// <summary>Calls the objective, and turns whatever is wrong with its answer into a failure.</summary>
    internal Trial<TDesign> Try<TDesign>(TDesign design, Proposal proposal)
        where TDesign : class
    {
        var verdict = Checked(proposal);
        return new(design, verdict.Failure is null ? verdict.Value : double.PositiveInfinity)
        {
            Gradient = verdict.Gradient?.Select(slope => new Point(slope.X, slope.Y)).ToArray(),
            Metrics = verdict.Metrics is null ? null : new(verdict.Metrics),
            Failure = verdict.Failure,
            IsRefusal = verdict.IsRefusal,
            DiscreditsOthers = verdict.DiscreditsOthers,
        };
    }

    /// <summary>Null if the verdict can be used.</summary>
    internal static string? FaultOf(Verdict verdict, Proposal proposal) =>
        verdict switch
        {
            { Failure: not null } => null,
            _ when !double.IsFinite(verdict.Value) => "its value is not a finite number",
            { Gradient: not null } when proposal.Sites is not null => "it gave a gradient, and thinning moves no element; leave it out",
            { Gradient.Count: var count } when count != proposal.Layout.Count =>
                $"its gradient has {count} entries for {proposal.Layout.Count} elements",
            { Gradient: { } slopes } when !slopes.All(slope => double.IsFinite(slope.X + slope.Y)) => "its gradient is not finite",
            { Metrics: { } metrics } when !metrics.Values.All(double.IsFinite) => "one of its metrics is not a finite number",
            _ => null,
        };

    private Verdict Checked(Proposal proposal)
    {
        try
        {
            var verdict = Judge(proposal);
            return FaultOf(verdict, proposal) is { } fault ? Verdict.Fault(fault) : verdict;
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException or UnitFailedException))
        {
            return Verdict.Fault($"{error.GetType().Name}: {error.Message}");
        }
    }
}
