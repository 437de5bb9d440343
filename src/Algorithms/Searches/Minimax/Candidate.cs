namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>A layout that honours its job, with a cost in dB that its true peak sidelobe does not exceed.</summary>
/// <param name="Layout">Positions and real weights.</param>
/// <param name="Cost">What it is ranked by.</param>
/// <param name="Folds">The order of the layout's rotational <see cref="Symmetry"/>.</param>
internal sealed record Candidate(Layout Layout, double Cost, int Folds = 1) : IMember
{
    /// <summary>The peak sidelobe, unless that is the cost.</summary>
    public double? LevelDb { get; init; }

    double? IRanked.Score => LevelDb ?? Cost;

    /// <summary>How the start that it descends from was made.</summary>
    public Recipe Recipe { get; init; }

    public int Family { get; init; }

    /// <summary>The cost of that start.</summary>
    public double Began { get; init; }

    /// <summary>For a polished layout, the one that the polish began from.</summary>
    public Candidate? Rough { get; init; }

    /// <summary>This measured candidate with another cost, unless that would flatter it.</summary>
    public Candidate RankedBy(double cost) => this with { Cost = Math.Max(cost, Cost), LevelDb = Cost };

    /// <summary>A later member of the same family.</summary>
    public Candidate Become(Candidate next) => next with { Recipe = Recipe, Family = Family, Began = Began };
}
