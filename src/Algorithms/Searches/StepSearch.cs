namespace ClusterOpt.Algorithms.Searches;

/// <summary>The greedy search over phase shifters' settings: steps of ±1 in random order, for as long as one lowers the cost.</summary>
internal abstract class StepSearch(int bits)
{
    private readonly int _levels = 1 << bits;

    /// <summary>The costs computed so far.</summary>
    protected long Trials { get; private set; }

    /// <summary>The setting nearest to a phase in turns.</summary>
    public int Nearest(double turns) => Wrap((int)Math.Round(turns * _levels));

    public double Turns(int step) => (double)step / _levels;

    /// <summary>Improves the settings in place, and returns their cost.</summary>
    protected double Descend(int[] steps, RandomStream random, int mostRounds = 1000)
    {
        var (cost, order) = (Load(steps), random.Permutation(steps.Length));
        for (long turn = 0, sinceGain = 0; sinceGain < order.Length && turn < (long)mostRounds * order.Length; turn++, sinceGain++)
        {
            var k = order[turn % order.Length];
            var (from, clearlyBetter) = (steps[k], cost - 1e-9 * Math.Abs(cost) - 1e-24);
            foreach (var to in (ReadOnlySpan<int>)[Wrap(from + 1), Wrap(from - 1)])
            {
                Trials++;
                if (Try(k, from, to) is var trial && !(trial < clearlyBetter))
                    continue;
                (steps[k], cost, sinceGain) = (to, trial, 0);
                break;
            }
            Settle(k, from, steps[k]);
        }
        return cost;
    }

    /// <summary>Descends, then kicks a few settings and descends again until so many costs have been computed.</summary>
    protected int[] Explore(int[] steps, double trials, RandomStream random)
    {
        Basin Kick(Basin from, double allowance)
        {
            int[] kicked = [.. from.Steps];
            for (var kicks = 2 + random.Below(3); kicks > 0; kicks--)
            {
                ref var step = ref kicked[random.Below(kicked.Length)];
                step = Wrap(step + 2 * random.Below(2) - 1);
            }
            return new(Descend(kicked, random), kicked);
        }
        var greedy = BasinHopping.Steady(0, () => Trials < trials);
        return BasinHopping.Walk(new Basin(Descend(steps, random), steps), basin => basin.Cost, Kick, greedy, random).Steps;
    }

    /// <summary>Takes up these settings, and returns their cost.</summary>
    protected abstract double Load(int[] steps);

    /// <summary>The cost if one shifter took another setting.</summary>
    protected abstract double Try(int shifter, int from, int to);

    /// <summary>Ends a shifter's trials with the setting that it keeps, which may be the one that it had.</summary>
    protected abstract void Settle(int shifter, int from, int to);

    private int Wrap(int step) => step & (_levels - 1);

    private sealed record Basin(double Cost, int[] Steps);
}
