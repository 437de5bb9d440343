namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Half-power widths of an array of tiles, along the axes of its covariance. For one thread.</summary>
internal sealed class TileBeam(SubarrayJob job)
{
    /// <summary>No array falls to half power before 2πσr = π/4, where two elements do.</summary>
    public const double EarliestCrossing = Math.PI / 4;

    private static readonly double HalfPower = Math.Sqrt(0.5);

    // The tile's factor is a ratio of sines whose phases also grow with r, so it rides in four spare lanes.
    private readonly double[] _rates = new double[Lanes.Pad(job.Count + 4)];
    private readonly double[] _cos = new double[Lanes.Pad(job.Count + 4)], _sin = new double[Lanes.Pad(job.Count + 4)];

    public static double WidthAt(double sine) => 2 * Scalars.AsinDegrees(sine);

    /// <summary>In degrees. A beam that never falls to half power is 180° wide.</summary>
    public (double Narrow, double Wide) Widths(ReadOnlySpan<Point> centres, Symmetric2 covariance)
    {
        var axis = covariance.MajorAxis;
        double first = Crossing(centres, axis, covariance.Larger), second = Crossing(centres, axis.Perpendicular(), covariance.Smaller);
        return (WidthAt(Math.Min(first, second)), WidthAt(Math.Max(first, second)));
    }

    private double Crossing(ReadOnlySpan<Point> centres, Point axis, double variance)
    {
        var (tile, n) = (job.Tile, job.Count);
        for (var k = 0; k < n; k++)
            _rates[k] = centres[k].Dot(axis);
        (_rates[n], _rates[n + 1]) = (tile.Pitch.X * axis.X / 2, tile.Pitch.Y * axis.Y / 2);
        (_rates[n + 2], _rates[n + 3]) = (tile.Columns * _rates[n], tile.Rows * _rates[n + 1]);
        var scale = 1 / (Math.Tau * Math.Sqrt(Math.Max(variance, 1e-12)));
        double low = 0.999 * EarliestCrossing * scale, high = low, atLow = 0, atHigh = Excess(high);
        // The amplitude falls by at most 1 per unit of scale, so these steps cannot pass the first crossing by much.
        while (atHigh > 0 && high < 1)
        {
            (low, atLow) = (high, atHigh);
            atHigh = Excess(high += (atHigh + 0.03) * scale);
        }
        if (atHigh > 0 || low >= 1)
            return 1;
        for (var i = 0; i < 6 && Math.Abs(atHigh) > 1e-13 && atHigh != atLow; i++)
        {
            (low, atLow, high) = (high, atHigh, high - atHigh * (high - low) / (atHigh - atLow));
            atHigh = Excess(high);
        }
        return high;
    }

    private double Excess(double r)
    {
        Phasors.Fill(_rates, r, _cos.AsSpan(), _sin);
        var n = job.Count;
        double re = 0, im = 0;
        for (var k = 0; k < n; k++)
            (re, im) = (re + _cos[k], im + _sin[k]);
        var alongX = Math.Abs(_sin[n]) > 1e-9 ? _sin[n + 2] / (job.Tile.Columns * _sin[n]) : 1;
        var alongY = Math.Abs(_sin[n + 1]) > 1e-9 ? _sin[n + 3] / (job.Tile.Rows * _sin[n + 1]) : 1;
        return Math.Sqrt(re * re + im * im) / n * Math.Abs(alongX * alongY) - HalfPower;
    }
}
