namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A range of frequencies, as multiples of the one at which lengths are counted in wavelengths.</summary>
/// <param name="Low">The lowest.</param>
/// <param name="High">The highest.</param>
public readonly record struct Band(double Low, double High)
{
    /// <summary>A solver's frequencies may fall this share short of the band's ends.</summary>
    private const double Slack = 0.005;

    internal bool IsWithin(double lowest, double highest) => Low >= lowest * (1 - Slack) && High <= highest * (1 + Slack);

    internal double Centre => (Low + High) / 2;

    /// <summary>The width over the centre.</summary>
    internal double Fraction => (High - Low) / Centre;
}
