namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>The sidelobes' term of a descent. Its samples can take in the true tops of a layout's lobes. For one thread.</summary>
internal interface ISidelobeTerm
{
    CostTerm Term(int power);

    /// <summary>Adds this layout's tops to the samples, and drops older ones.</summary>
    void AddTops(Layout layout);
}

/// <summary>The fast path: one weighted array factor for all cases.</summary>
internal sealed class FoldedSidelobes(LayoutProblem problem, double oversampling) : ISidelobeTerm
{
    /// <summary>Every element is evaluated at every top, so this bounds the work of the polish.</summary>
    private const int MostTopEntries = 1_500_000;

    private readonly SidelobeNorm _norm = problem.Norm(problem.Samples(oversampling), problem.Elements);
    private Sample[] _earlierTops = [];

    public CostTerm Term(int power) => _norm.Term(power);

    public void AddTops(Layout layout)
    {
        Sample[] tops = [.. problem.Tops(layout, Math.Min(4 * problem.Elements + 100, MostTopEntries / problem.Elements))];
        _norm.SetSamples([.. problem.Samples(oversampling).Edges, .. tops, .. _earlierTops]);
        _earlierTops = tops;
    }
}
