namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>Tries every split. A few descents first give a level against which Lawson's bound dismisses nearly all.</summary>
internal sealed class ExhaustiveSplit : SplitSearch
{
    private const double MostSplits = 2e7;
    private const int SplitsPerUnit = 2048,
        Steps = 150,
        Descents = 8;

    private readonly int _ordersPerGroup,
        _splits;

    public ExhaustiveSplit(SplitJob job)
        : base(job)
    {
        // The arrays have no order, so the first group's is fixed.
        var orders = Enumerable.Range(1, job.Array.GroupSize).Aggregate(1.0, (product, factor) => product * factor);
        var splits = Math.Pow(orders, job.Array.Groups - 1);
        InvalidJobException.Unless(
            splits <= MostSplits,
            "method",
            $"this array has {splits:0.#e0} splits, and exhaustive search is limited to {MostSplits:0e0}; use method: swap"
        );
        (_ordersPerGroup, _splits) = ((int)Math.Min(orders, MostSplits), (int)splits);
    }

    public override Stage<SplitState>? Plan(SplitState state) =>
        state.Round switch
        {
            0 => new SwapSearch(Job, Descents).Plan(state)?.Covering(0, 0.05),
            1 => (
                Stage.KeepBest(
                    "enumeration",
                    (_splits + SplitsPerUnit - 1) / SplitsPerUnit,
                    unit => Enumerate(unit.Index * SplitsPerUnit, state.Leaders[0]),
                    state.Leaders,
                    1,
                    best => new SplitState(2, best)
                ) with
                {
                    // Closed early, it would pass for a proof.
                    Anytime = false,
                }
            ).Covering(0.05, 1),
            _ => null,
        };

    public override ArraySplit? Best(SplitState state) =>
        base.Best(state) is { } best ? best with { SplitsTried = state.Round > 1 ? _splits : 0 } : null;

    private ArraySplit? Enumerate(int first, ArraySplit incumbent)
    {
        var (lawson, best) = (new Lawson(Job.Array, Job.Look, Job.MinEfficiency), incumbent);
        for (var index = first; index < Math.Min(first + SplitsPerUnit, _splits); index++)
        {
            var (arrays, limit) = (Decode(index), Scalars.FromPowerDb(best.Cost));
            if (
                arrays.All(antennas => lawson.Bound(antennas, lawson.Even(), limit, Steps) < limit)
                && Job.WithMinimaxWeights(arrays) is var split
                && split.Cost < best.Cost
            )
            {
                best = split;
            }
        }
        return best == incumbent ? null : best;
    }

    /// <summary>The index has a digit for each group, and the digit is a permutation in the factorial number system.</summary>
    private int[][] Decode(int index)
    {
        var orders = new int[Job.Array.Groups][];
        for (var group = orders.Length - 1; group >= 0; group--)
        {
            (index, var digit) = Math.DivRem(index, _ordersPerGroup);
            var order = orders[group] = [.. Enumerable.Range(0, Job.Array.GroupSize)];
            for (var place = 1; place < order.Length; place++)
            {
                (digit, var other) = Math.DivRem(digit, place + 1);
                (order[place], order[other]) = (order[other], order[place]);
            }
        }
        return Job.Arrays(orders);
    }
}
