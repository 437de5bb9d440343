namespace ClusterOpt.Algorithms.Searches.Minimax;

internal enum StartKind
{
    Given = 0,
    Thinned = 1,
    Spread = 2,
    Scattered = 3,
    Tapered = 4,
}

/// <summary>How a start is made, with the order of its symmetry and the seed that chooses its lattice and its size.</summary>
internal readonly record struct Recipe(StartKind Kind, int Folds = 1, int Shape = 0);
