namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Widths of the main lobe along a great circle through the beam, in degrees.</summary>
internal sealed class Beamwidths(Func<Direction, double> power, Direction beam, Direction tangent, double extent)
{
    private const int MostSteps = 20_000;

    private readonly double _step = 1 / (16 * Math.Max(extent, 4));

    /// <summary>Between the first half-power crossings, or null if the power does not fall that far.</summary>
    public double? HalfPower() =>
        Across(side =>
        {
            var half = Power(0) / 2;
            foreach (var angle in Walk())
            {
                if (Power(side * angle) < half)
                    return Scalars.Bisect(t => Power(side * t) >= half, angle - _step, angle);
            }
            return null;
        });

    /// <summary>Between the first minima that lie below half power.</summary>
    public double? FirstNulls() =>
        Across(side =>
        {
            double half = Power(0) / 2,
                previous = Power(0);
            foreach (var angle in Walk())
            {
                var here = Power(side * angle);
                if (here > previous && previous < half)
                    return Scalars.Maximise(t => -Power(side * t), angle - 2 * _step, angle, 40).At;
                previous = here;
            }
            return null;
        });

    private static double? Across(Func<int, double?> reach) => reach(1) + reach(-1) is { } width ? double.RadiansToDegrees(width) : null;

    private IEnumerable<double> Walk() => Enumerable.Range(1, (int)Math.Min(Math.PI / _step, MostSteps)).Select(i => i * _step);

    private double Power(double angle) => power(beam.Towards(tangent, angle));
}
