namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>Basin hopping on rough descents, of which only the best is finished. For one use.</summary>
internal sealed class MinimaxWalk(LayoutProblem problem, RandomStream random)
{
    /// <summary>
    /// The share of hops that should go uphill. Neighbouring basins differ by 0.03 dB on a panel and by 0.2 dB on a radar's line, so
    /// no one temperature suits all jobs, and it is steered towards this share.
    /// </summary>
    private const double UphillShare = 0.03;

    /// <summary>The temperature's growth in each other hop. It can double within a tenth of a walk.</summary>
    private const double Warming = 0.03;

    /// <summary>In dB. A smaller rise is the same basin, less converged.</summary>
    private const double LeastRise = 0.005;

    /// <summary>A move's probes and bookkeeping take as long as this many evaluations.</summary>
    private const double EvaluationsPerMove = 4;

    private readonly MinimaxDescent _descent = new(problem);

    /// <summary>The mean rise in dB that a hop may make. It begins at what suits most planar arrays.</summary>
    private double _temperature = 0.03;

    private int _hops;

    /// <summary>Walks for so many modelled microseconds. The result is never worse than the start.</summary>
    public Candidate From(Candidate start, double work)
    {
        // Costs on different grids do not compare, so the walk keeps to its start's.
        var (symmetry, oversampling) = (problem.SymmetryOf(start.Folds), _descent.CoarseFor(start.Layout));
        Basin Hop(Basin from, double allowance)
        {
            var disturbed = problem.Disturb(from.Floor, symmetry, _descent, random);
            var next = _descent.Against(disturbed, symmetry, oversampling, from, allowance);
            var wentUphill = next.Cost - from.Cost is > LeastRise and var rise && rise < allowance;
            _temperature *= Math.Exp(wentUphill ? -Warming * (1 - UphillShare) / UphillShare : Warming);
            _hops++;
            return next;
        }
        var first = _descent.Against(start.Layout, symmetry, oversampling);
        var best = BasinHopping.Walk(first, basin => basin.Cost, Hop, Temperatures(work, problem.Work(oversampling)), random);
        return _descent.Finish(best.Floor, symmetry) is { } found && found.Cost < start.Cost ? start.Become(found) : start;
    }

    private IEnumerable<double> Temperatures(double work, double workOfEvaluation)
    {
        // A job with a single basin would warm without end.
        while (_descent.Spent + _hops * EvaluationsPerMove * workOfEvaluation < work)
            yield return _temperature = Math.Min(_temperature, 1);
    }
}
