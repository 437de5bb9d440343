namespace ClusterOpt.Tests.Support;

/// <summary>A search for testing the engine. Its total depends on the order of folding, and on every byte of its input.</summary>
internal sealed class SumSearch(int units, int stages = 1, int inputBytes = 0, int outcomeBytes = 8)
    : Search<SumSearch.State, SumSearch.State>(1)
{
    public Action<Unit> OnUnit { get; init; }

    public int Version { get; init; } = 1;

    public override int Revision => Version;

    public override Objective Objective => new("total", "");

    public override State Initial => new(0, 0, [.. Enumerable.Range(0, inputBytes / 8).Select(i => RandomStream.Mix((ulong)i))]);

    public static JobBundle Bundle => new("sum", "sum", 1, "", new Dictionary<string, byte[]>());

    public override Stage<State> Plan(State state)
    {
        var digest = new Lazy<ulong>(() => Mix(0, state.Input));
        return state.Stage == stages
            ? null
            : Stage.Fold(
                "sums",
                units,
                Run,
                () => new[] { state.Total },
                (total, outcome) => total[0] = Mix(total[0], outcome),
                total => state with { Stage = state.Stage + 1, Total = total[0] }
            ) with
            {
                Anytime = true,
            };

        ulong[] Run(Unit unit)
        {
            OnUnit?.Invoke(unit);
            return [.. Enumerable.Range(0, outcomeBytes / 8).Select(_ => unit.Random.NextBits() ^ digest.Value)];
        }
    }

    public override State Best(State state) => state with { Input = [] };

    private static ulong Mix(ulong total, ulong[] values) => values.Aggregate(total, (sum, value) => RandomStream.Mix(sum + value));

    internal sealed record State(int Stage, ulong Total, ulong[] Input);
}
