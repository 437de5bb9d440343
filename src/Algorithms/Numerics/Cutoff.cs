namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Stops a descent once its pace shows that it will not get under a bar. For one descent.</summary>
/// <param name="bar">The cost to get under.</param>
/// <param name="patience">For a descent that settles this many times as slowly as one of a few dozen variables.</param>
internal sealed class Cutoff(double bar, double patience = 1)
{
    /// <summary>
    /// A descent slows about geometrically, so it has a few windows' gain left. Half this many drop winners, and twice gain nothing.
    /// </summary>
    private const double WindowsLeft = 3;

    /// <summary>The iterations over which the pace is taken. Fewer would take one short step for the end of the descent.</summary>
    private readonly int _window = (int)(4 * patience);

    private readonly List<double> _costs = [];

    /// <summary>Takes the cost after each iteration.</summary>
    public bool IsHopeless(double cost)
    {
        _costs.Add(cost);
        return _costs.Count > _window && cost - WindowsLeft * (_costs[^(_window + 1)] - cost) > bar;
    }
}
