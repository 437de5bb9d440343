namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>A layout that honours its job, with its true peak sidelobe in dB as the cost.</summary>
/// <param name="Layout">Positions and real weights.</param>
/// <param name="Cost">The peak sidelobe.</param>
/// <param name="Folds">The order of the layout's rotational <see cref="Symmetry"/>.</param>
internal sealed record Candidate(Layout Layout, double Cost, int Folds = 1) : IMember
{
    /// <summary>How the start that it descends from was made.</summary>
    public Recipe Recipe { get; init; }

    public int Family { get; init; }

    /// <summary>The cost of that start.</summary>
    public double Began { get; init; }

    /// <summary>For a polished layout, the one that the polish began from.</summary>
    public Candidate? Rough { get; init; }

    /// <summary>A later member of the same family.</summary>
    public Candidate Become(Candidate next) => next with { Recipe = Recipe, Family = Family, Began = Began };
}
