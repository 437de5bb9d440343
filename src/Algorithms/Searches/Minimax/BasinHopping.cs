namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>Leaves a local minimum by disturbing the layout, then descending again.</summary>
internal sealed class BasinHopping(LayoutProblem problem, MinimaxDescent descent, RandomStream random)
{
    /// <summary>A hop may lose about this many dB and still be followed, so that the walk can cross low ridges.</summary>
    private const double Temperature = 0.03;

    /// <summary>Walks for so many modelled microseconds.</summary>
    public Candidate Improve(Candidate start, double work)
    {
        var symmetry = problem.SymmetryOf(start.Folds);
        var followed = descent.DescendAgainst(start.Layout, symmetry);
        var (best, current) = (followed.Found?.Cost < start.Cost ? followed.Found : start, start);
        for (work -= followed.Work; work > 0;)
        {
            var allowance = -Temperature * Math.Log(1 - random.Uniform());
            var hop = descent.DescendAgainst(problem.Disturb(current.Layout, symmetry, descent, random), symmetry, followed, allowance);
            work -= hop.Work;
            if (hop.Found?.Cost < current.Cost + allowance)
                (current, followed) = (hop.Found, hop);
            if (hop.Found?.Cost < best.Cost)
                best = hop.Found;
        }
        return start.Become(best);
    }
}
