namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>
/// Two arrays trade antennas in one group, in two, or in all from one on, for as long as that lowers the worse of the two.
/// </summary>
internal sealed class SwapDescent(SplitJob job, int[][] arrays, RandomStream random)
{
    private const int Steps = 50,
        FarthestPartner = 16,
        MostTrials = 12_000;

    /// <summary>Lawson's bound is still creeping up when it is read, so a smaller gain than this may be none.</summary>
    private const double LeastGain = 0.9995;

    private readonly Lawson _lawson = new(job.Array, job.Look, job.MinEfficiency);

    public static void Swap(int[] first, int[] second, int[] groups)
    {
        foreach (var group in groups)
            (first[group], second[group]) = (second[group], first[group]);
    }

    public ArraySplit Run()
    {
        var fits = Array.ConvertAll(arrays, antennas => Fit(antennas, _lawson.Even(), double.PositiveInfinity));
        var (moves, size) = (Moves(job.Array.Groups), job.Array.GroupSize);
        var order = random.Permutation(moves.Length * size * (size - 1) / 2);
        var pairs = Enumerable.Range(0, size).SelectMany(a => Enumerable.Range(0, a).Select(b => (a, b))).ToArray();
        for (int trial = 0, sinceGain = 0; sinceGain < order.Length && trial < MostTrials; trial++, sinceGain++)
        {
            var (pair, move) = Math.DivRem(order[trial % order.Length], moves.Length);
            var (worse, better) = fits[pairs[pair].a].Power > fits[pairs[pair].b].Power ? pairs[pair] : (pairs[pair].b, pairs[pair].a);
            var limit = LeastGain * fits[worse].Power;
            Swap(arrays[worse], arrays[better], moves[move]);
            if (
                Fit(arrays[worse], fits[worse].Emphasis, limit) is var first
                && first.Power < limit
                && Fit(arrays[better], fits[better].Emphasis, limit) is var second
                && second.Power < limit
            )
            {
                (fits[worse], fits[better], sinceGain) = (first, second, 0);
            }
            else
            {
                Swap(arrays[worse], arrays[better], moves[move]);
            }
        }
        return job.WithMinimaxWeights(arrays);
    }

    private static int[][] Moves(int groups) =>
        [
            .. Enumerable
                .Range(0, groups)
                .SelectMany(first =>
                    (IEnumerable<int[]>)
                        [
                            [first],
                            .. Enumerable
                                .Range(first + 1, Math.Min(FarthestPartner, groups - first - 1))
                                .Select(second => (int[])[first, second]),
                            .. first > 0 && first < groups - 2
                                ?
                                [
                                    [.. Enumerable.Range(first, groups - first)],
                                ]
                                : (int[][])[],
                        ]
                ),
        ];

    private (double Power, double[] Emphasis) Fit(int[] antennas, double[] from, double limit)
    {
        var emphasis = _lawson.Warm(from);
        return (_lawson.Bound(antennas, emphasis, limit, Steps), emphasis);
    }
}
