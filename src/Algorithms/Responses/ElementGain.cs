namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// What turns a response's power into gain over an isotropic source, across a band. An array's gain is this times its power, over
/// Σ|aₙ|² of its drives. So it counts what coupling reflects, and no loss in the feed.
/// </summary>
internal sealed class ElementGain
{
    /// <summary>Rings of the quadrature. A port's pattern takes longer to read than a lone element's.</summary>
    private const int Rings = 180,
        RingsOfPorts = 60;

    private readonly double[] _frequencies,
        _gains;

    /// <param name="elements">The elements.</param>
    /// <param name="band">The frequencies in use.</param>
    /// <param name="givenDbi">At broadside. By default it is the pattern's own, or else its directivity.</param>
    public ElementGain(ElementModel elements, Band band, double? givenDbi)
    {
        var isSteady = band.Low == band.High || IsRound(elements);
        _frequencies = isSteady
            ? [band.Low]
            : [.. Scalars.Spaced(band.Low, band.High, 3).Union(elements.Pattern.Frequencies(band)).Order()];
        double Power(Direction direction, double frequency) =>
            elements.Embedded?.MeanPower(direction, frequency) ?? Scalars.Square(elements.Pattern.At(direction, frequency));
        double Gain(double frequency) =>
            givenDbi is { } given
                ? Scalars.FromPowerDb(given) / (Power(Direction.Broadside, frequency) + 1e-12)
                : elements.Pattern.OwnGain(frequency)
                    ?? 1
                        / Mean(
                            direction => Power(direction, frequency),
                            elements.Embedded is null ? Rings : RingsOfPorts,
                            IsRound(elements)
                        );
        _gains = Array.ConvertAll(_frequencies, Gain);
    }

    public double At(double frequency)
    {
        if (_gains.Length == 1)
            return _gains[0];
        var i = Scalars.Interval(_frequencies, frequency);
        return double.Lerp(
            _gains[i],
            _gains[i + 1],
            Math.Clamp((frequency - _frequencies[i]) / (_frequencies[i + 1] - _frequencies[i]), 0, 1)
        );
    }

    private static bool IsRound(ElementModel elements) => elements is { Embedded: null, Pattern.IsSmooth: true };

    /// <summary>Over the sphere. A pattern that depends on θ alone needs one direction on each ring, so it gets more rings.</summary>
    private static double Mean(Func<Direction, double> power, int rings, bool isRound)
    {
        var (count, around) = isRound ? (20 * rings, 1) : (rings, rings / 2);
        var sum = 0.0;
        for (var ring = 0; ring < count; ring++)
        {
            var share = (double.CosPi((double)ring / count) - double.CosPi((ring + 1.0) / count)) / 2;
            for (var i = 0; i < around; i++)
                sum += share / around * power(Direction.FromDegrees(180 * (ring + 0.5) / count, 360.0 * i / around));
        }
        return sum;
    }
}
