namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A range of frequencies, as multiples of the one at which lengths are counted in wavelengths.</summary>
/// <param name="Low">The lowest.</param>
/// <param name="High">The highest.</param>
public readonly record struct Band(double Low, double High)
{
    internal double Centre => (Low + High) / 2;

    /// <summary>The width over the centre.</summary>
    internal double Fraction => (High - Low) / Centre;
}
