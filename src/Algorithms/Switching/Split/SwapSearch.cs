namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>Local searches from random splits, then from shaken copies of the leaders.</summary>
internal sealed class SwapSearch(SplitJob job, int starts) : SplitSearch(job)
{
    private const int Shakings = 4,
        Field = 8;

    /// <summary>A descent's work grows about as the cube of the groups, and several times more with complex weights.</summary>
    public static int DefaultStarts(SplitJob job) =>
        2
        * (int)
            Math.Clamp(
                1.1e7 / (Math.Pow(job.Array.Groups, 3) * Math.Pow(job.Array.GroupSize, 2.3) * (job.Look.Target == 0 ? 1 : 3)),
                1,
                job.Array.Antennas * 4
            );

    public override bool HasRounds => true;

    public override Stage<SplitState>? Plan(SplitState state) =>
        state.Round > Shakings
            ? null
            : Race(
                    state,
                    state.Round == 0 ? "starts" : "shaking",
                    state.Round == 0 ? starts : starts / 2,
                    unit => state.Round == 0 ? Start(unit.Random) : Shake(state.Leaders[unit.Index % state.Leaders.Length], unit.Random),
                    Field
                )
                .Covering(state.Round / (Shakings + 1.0), (state.Round + 1) / (Shakings + 1.0));

    public override Stage<SplitState>? PlanRound(SplitState state)
    {
        var operators = new RoundOperators<ArraySplit>(
            split => split.Cost,
            (_, unit) => Start(unit.Random),
            (parent, unit) => Shake(parent, unit.Random)
        )
        {
            Cross = Cross,
        };
        var pool = state.Pool ?? Rounds.Seed(operators, state.Leaders, []);
        return Rounds.Plan(operators, pool, Rounds.Width(starts, 0.5), (next, best) => new SplitState(state.Round, [best], next));
    }

    /// <summary>Nearly regular arrays are the better half of the starts, so each group may copy its neighbour's order.</summary>
    private ArraySplit Start(RandomStream random)
    {
        var (orders, regularity) = (new int[Job.Array.Groups][], random.Uniform(0, 0.9));
        for (var group = 0; group < orders.Length; group++)
            orders[group] = group > 0 && random.Uniform() < regularity ? orders[group - 1] : random.Permutation(Job.Array.GroupSize);
        return new SwapDescent(Job, Job.Arrays(orders), random).Run();
    }

    private ArraySplit Cross(ArraySplit first, ArraySplit second, Unit unit)
    {
        var cut = unit.Random.Below(Job.Array.Groups);
        int[][] arrays =
        [
            .. first.Arrays.Zip(second.Arrays, (left, right) => left.Antennas.Take(cut).Concat(right.Antennas.Skip(cut)).ToArray()),
        ];
        return new SwapDescent(Job, arrays, unit.Random).Run();
    }

    private ArraySplit Shake(ArraySplit parent, RandomStream random)
    {
        var array = Job.Array;
        int[][] arrays = [.. parent.Arrays.Select(leader => leader.Antennas.ToArray())];
        for (var shakes = 2 + random.Below(3); shakes > 0; shakes--)
        {
            var (pair, first) = (random.Permutation(array.GroupSize), random.Below(array.Groups));
            SwapDescent.Swap(
                arrays[pair[0]],
                arrays[pair[1]],
                [.. Enumerable.Range(first, Math.Min(1 + random.Below(4), array.Groups - first))]
            );
        }
        return new SwapDescent(Job, arrays, random).Run();
    }
}
