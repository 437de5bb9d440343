using ClusterOpt.Algorithms.Searches.Custom;

namespace ClusterOpt.Algorithms.Placement.Custom;

internal enum BasinPhase
{
    /// <summary>Shakes of every size find the scale on which the objective is smooth.</summary>
    Scaling = 0,

    Adapting = 1,

    /// <summary>Large moves and new starts find another basin.</summary>
    Leaving = 2,
}

/// <summary>Where the search of a basin begins. Restarts take these in turn.</summary>
internal enum Restart
{
    /// <summary>At the best design, which every later visit polishes finely.</summary>
    AtBest = 0,

    OnEdge = 1,
    NearBest = 2,
    Anywhere = 3,
}

/// <summary>The search of one basin.</summary>
/// <param name="Phase">What the next generation does.</param>
/// <param name="Leader">The basin's best trial.</param>
/// <param name="Range">From the first generation's best value to its median. Gains are judged against it.</param>
/// <param name="Restarts">The basins before this one.</param>
internal sealed record Basin(BasinPhase Phase, Trial<Layout> Leader, double Range, int Restarts)
{
    public Restart Origin => (Restart)(Restarts % 4);

    public CovarianceAdaptation? Strategy { get; init; }

    /// <summary>The last generation's other moves that gained, best first, as steps in the variables.</summary>
    public double[][] Gains { get; init; } = [];

    /// <summary>The share of a generation that moves single elements. It follows what has gained lately.</summary>
    public double MoveShare { get; init; } = 0.5;

    /// <summary>The generations since the last gain worth the name.</summary>
    public int Stale { get; init; }
}

/// <summary>
/// CMA-ES beside moves of single elements, with restarts. CMA-ES suits smooth objectives. Single moves suit rugged ones and large arrays,
/// and those that gain are tried together next, so that a wide generation is not spent on one element.
/// </summary>
internal sealed class LayoutEvolution(LayoutSpace space, Func<Trial<Layout>, double[]?> slopes, int width)
{
    /// <summary>In mean distances between neighbours.</summary>
    private const double SmallestStep = 0.003,
        LargestStep = 0.5;

    /// <summary>A gain below this share of the range counts as none: while basins are compared, and while the best is polished.</summary>
    private const double Grain = 3e-3,
        FineGrain = 1e-6;

    /// <summary>A basin is left once so many evaluations for each variable have gained nothing.</summary>
    private const int Patience = 20;

    public static double AnySize(RandomStream random) => Size(random.Uniform());

    public Layout? Draw(Basin basin, Trial<Layout> best, Slot slot)
    {
        var (index, attempt, random) = slot;
        if (basin.Leader.Design is not { } leader || best.Design is not { } champion)
            return null;
        if (basin.Phase == BasinPhase.Leaving)
            return Leave(basin.Origin, champion, random);
        if (basin.Strategy is not { } strategy)
            return space.Shaken(leader, Size((index + 0.5) / width), random);
        var move = index - Samples(basin);
        if (move < 0)
            return space.At(strategy.Sample(random));
        if (attempt == 0 && move == 0)
            return space.At(strategy.Mean);
        if (attempt == 0 && move <= basin.Gains.Length)
            return space.At(basin.Gains.Take(move).Aggregate(space.Variables(leader), Sum));
        if (move % 2 == 1 && slopes(basin.Leader) is { } uphill && uphill.Any(slope => slope != 0))
            return space.At(Sum(space.Variables(leader), Scaled(uphill, -0.3 * AnySize(random) / uphill.Max(Math.Abs))));
        return random.Below(4) == 0 ? space.Relocated(leader, random) : space.Nudged(leader, 2 * AnySize(random), random);
    }

    public Basin Learn(Basin? basin, Trial<Layout>[] generation, Trial<Layout> best)
    {
        var ranked = generation.Index().Where(slot => slot.Item.HasValue).OrderBy(slot => slot.Item.Value).ToArray();
        if (basin is null)
            return new(BasinPhase.Scaling, best, ranked[ranked.Length / 2].Item.Value - best.Value, 0);
        if (ranked is not [var (place, first), ..])
            return basin;
        if (basin.Phase == BasinPhase.Leaving)
            return basin with { Phase = BasinPhase.Scaling, Leader = first };
        var leader = first.Value < basin.Leader.Value ? first : basin.Leader;
        if (basin.Strategy is not { } strategy)
        {
            var sigma = first == leader ? Size((place + 0.5) / width) : SmallestStep;
            var around = CovarianceAdaptation.Around(Variables(leader), sigma);
            return basin with { Phase = BasinPhase.Adapting, Leader = leader, Strategy = around };
        }

        var samples = Samples(basin);
        double[][] drawn = [.. ranked.Where(slot => slot.Index < samples).Select(slot => Variables(slot.Item))];
        strategy = drawn.Length > 0 ? strategy.After(drawn[..((drawn.Length + 1) / 2)]) : strategy;
        var hasMoveWon = first == leader && place > samples;
        var grain = basin is { Origin: Restart.AtBest, Restarts: > 0 } ? FineGrain : Grain;
        var stale = basin.Leader.Value - leader.Value > grain * basin.Range ? 0 : basin.Stale + 1;
        if (stale >= Math.Max(4, Patience * strategy.Mean.Length / width) || !(strategy.Spread > 1e-9))
        {
            var next = new Basin(BasinPhase.Leaving, best, basin.Range, basin.Restarts + 1);
            return next.Origin == Restart.AtBest ? next with { Phase = BasinPhase.Scaling } : next;
        }
        return basin with
        {
            Leader = leader,
            Strategy = hasMoveWon ? strategy with { Mean = Variables(leader) } : strategy,
            Gains =
            [
                .. ranked
                    .Where(slot => slot.Index > samples + basin.Gains.Length && slot.Item.Value < basin.Leader.Value && slot.Item != leader)
                    .Take((width - samples) / 4)
                    .Select(slot => Sum(Variables(slot.Item), Scaled(Variables(basin.Leader), -1))),
            ],
            MoveShare = first == leader ? double.Lerp(basin.MoveShare, hasMoveWon ? 0.85 : 0.15, 0.3) : basin.MoveShare,
            Stale = stale,
        };
    }

    /// <summary>Evenly in the logarithm, from the smallest step to the largest.</summary>
    private static double Size(double share) => SmallestStep * Math.Pow(LargestStep / SmallestStep, share);

    private static double[] Sum(double[] first, double[] second) => [.. first.Zip(second, (a, b) => a + b)];

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => value * factor);

    /// <summary>The first slots of a generation are CMA-ES's samples, and the next is their mean.</summary>
    private int Samples(Basin basin) => (int)Math.Round(width * (1 - basin.MoveShare));

    private double[] Variables(Trial<Layout> trial) => trial.Design is { } layout ? space.Variables(layout) : [];

    /// <summary>The shake keeps the best of these from being the champion all but unchanged.</summary>
    private Layout? Leave(Restart origin, Layout champion, RandomStream random) =>
        origin != Restart.NearBest ? space.Scattered(crowdsEdge: origin == Restart.OnEdge, random)
        : space.Relocated(champion, random) is { } moved ? space.Shaken(moved, 0.2, random)
        : null;
}
