namespace ClusterOpt.Algorithms.Searches;

internal sealed record EvolutionState<T>(int Stage, T? Best, Pool<T> Pool)
    where T : class;

/// <summary>The plainest schedule: a stage of starts, and then a few <see cref="Rounds"/>, which later ones simply continue.</summary>
/// <param name="seed">The job's seed.</param>
/// <param name="starts">The units of the first stage.</param>
/// <param name="start">Runs one of those.</param>
/// <param name="operators">What the rounds do. Each operation takes about as long as a start.</param>
/// <param name="defaultRounds">The rounds of the default schedule.</param>
internal sealed class Evolution<T>(long seed, int starts, Func<Unit, T?> start, RoundOperators<T> operators, int defaultRounds)
    : Search<EvolutionState<T>, T>(seed)
    where T : class, IRanked
{
    private const int Field = 32;

    /// <summary>Chooses among the leading starts, if something other than the cost is to break near ties.</summary>
    public Func<T[], T?> Choose { get; init; } = leaders => leaders.FirstOrDefault();

    public override Objective Objective => Objective.PeakSidelobe;

    public override bool HasRounds => true;

    public override EvolutionState<T> Initial => new(0, null, new([], []));

    public override Stage<EvolutionState<T>>? Plan(EvolutionState<T> state)
    {
        // A round has about a third as many units as there are starts.
        double Done(int stages) => stages == 0 ? 0 : (2.0 + stages) / (3 + defaultRounds);
        var stage =
            state.Stage == 0
                ? Stage.KeepBest("starts", starts, start, [], Field, best => new EvolutionState<T>(
                    1,
                    Choose(best),
                    Rounds.Seed(operators, best, [])
                ))
            : state.Stage <= defaultRounds ? PlanRound(state)
            : null;
        return stage?.Covering(Done(state.Stage), Done(state.Stage + 1));
    }

    public override Stage<EvolutionState<T>>? PlanRound(EvolutionState<T> state) =>
        state.Best is not { } held
            ? null
            : Rounds.Plan(operators, state.Pool, Rounds.Width(starts, 1), (pool, best) =>
                new EvolutionState<T>(state.Stage + 1, best.Cost < state.Pool.Rough[0].Cost ? operators.Keep(held, best) : held, pool)
            );

    public override T? Best(EvolutionState<T> state) => state.Best;
}
