namespace ClusterOpt.Algorithms.Specifications;

/// <summary>A window in which the weighted field must stay at most 1, or for a floor at least 1, relative to the beam.</summary>
internal sealed record Rule(Window Window, bool IsShape = false, bool IsFloor = false)
{
    /// <summary>The key of the job that sets its level, if one does.</summary>
    public string? Key { get; init; }

    public double LevelDb => Scalars.PowerDb(Scalars.Square(Window.Wanted(0)));
}
