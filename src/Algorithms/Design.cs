namespace ClusterOpt.Algorithms;

/// <summary>A limit of a job that its nearest design passes.</summary>
/// <param name="Key">The limit's key in a job file.</param>
/// <param name="Limit">What the job asks.</param>
/// <param name="Reached">The limit that the design would meet.</param>
public sealed record Miss(string Key, double Limit, double Reached);

/// <summary>The answer to a job. Its figures are all recomputed from the design itself.</summary>
public abstract class Design
{
    private protected Design() { }

    /// <summary>The limits that no design met. It is empty if this one meets its job.</summary>
    public IReadOnlyList<Miss> Misses { get; private protected set; } = [];

    private protected void Require(string key, double reached, double limit)
    {
        if (reached > limit + 1e-9 * Math.Abs(limit))
            Misses = [.. Misses, new Miss(key, limit, reached)];
    }
}
