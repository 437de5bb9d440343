namespace ClusterOpt.Algorithms.Measurements;

/// <summary>One limit of a job, and how a design stands against it.</summary>
/// <param name="Key">The job's key.</param>
/// <param name="Unit">Of the limit and the worst value: dB, dBi or dBW.</param>
/// <param name="Limit">What is asked. For an envelope, it is what is asked where the design is worst.</param>
/// <param name="Worst">What the design has there.</param>
/// <param name="Where">The case and the direction of that.</param>
internal sealed record Requirement(string Key, string Unit, double Limit, double Worst, WorstLobe? Where)
{
    /// <summary>A limit that is missed by less than this is met, but for rounding.</summary>
    public const double SlackDb = 1e-6;

    public bool IsFloor { get; init; }

    /// <summary>The share of built arrays that keep it, if the job has errors.</summary>
    public double? Yield { get; init; }

    public double MarginDb => IsFloor ? Worst - Limit : Limit - Worst;
    public bool IsMet => MarginDb >= -SlackDb;

    /// <summary>With a limit that the design would meet. An envelope has many levels, so its limit is the dB to add to all.</summary>
    public Miss Miss =>
        Key == "envelope" ? new(Key, 0, Math.Ceiling(-100 * MarginDb) / 100)
        : Key == "max_sidelobe" ? new(Key, Limit, Worst)
        : IsFloor ? new(Key, Limit, Math.Floor(100 * (Worst + SlackDb)) / 100)
        : new(Key, Limit, Math.Ceiling(100 * Worst) / 100);
}
