namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>Local searches from random splits, then from shaken copies of the leaders.</summary>
internal sealed class SwapSearch(SplitJob job, int starts) : SplitSearch(job)
{
    private const int Rounds = 4,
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

    public override Stage<SplitState>? Plan(SplitState state) =>
        state.Round > Rounds
            ? null
            : Race(
                    state,
                    state.Round == 0 ? "starts" : "shaking",
                    state.Round == 0 ? starts : starts / 2,
                    unit => Descend(state, unit),
                    Field
                )
                .Covering(state.Round / (Rounds + 1.0), (state.Round + 1) / (Rounds + 1.0));

    private ArraySplit Descend(SplitState state, Unit unit)
    {
        var (array, random) = (Job.Array, unit.Random);
        if (state.Round == 0)
        {
            // Nearly regular arrays are the better half of the starts: each group copies its neighbour's order at these odds.
            var (orders, regularity) = (new int[array.Groups][], random.Uniform(0, 0.9));
            for (var group = 0; group < orders.Length; group++)
                orders[group] = group > 0 && random.Uniform() < regularity ? orders[group - 1] : random.Permutation(array.GroupSize);
            return new SwapDescent(Job, Job.Arrays(orders), random).Run();
        }
        int[][] arrays = [.. state.Leaders[unit.Index % state.Leaders.Length].Arrays.Select(leader => leader.Antennas.ToArray())];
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
