namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// The pattern of an array of tiles in single directions, and its half-power widths along the axes of its covariance. For one
/// thread.
/// </summary>
internal sealed class TileBeam(SubarrayJob job)
{
    /// <summary>No array falls to half power before 2πσr = π/4, where two elements do.</summary>
    private const double EarliestCrossing = Math.PI / 4;

    private static readonly double HalfPower = Math.Sqrt(0.5);

    // The tile's factor is a ratio of sines whose phases also grow with the direction, so it rides in four spare lanes.
    private readonly double[] _rates = new double[Lanes.Pad(job.Count + 4)];
    private readonly double[] _cos = new double[Lanes.Pad(job.Count + 4)],
        _sin = new double[Lanes.Pad(job.Count + 4)];
    private readonly Tile _tile = job.Tile;
    private readonly int _count = job.Count;
    private double _re,
        _im;

    public static double WidthAt(double sine) => 2 * Scalars.AsinDegrees(sine);

    /// <summary>In degrees. A beam that never falls to half power is 180° wide.</summary>
    public (double Narrow, double Wide) Widths(ReadOnlySpan<Point> centres, Symmetric2 covariance)
    {
        var (narrow, wide) = HalfPowerPoints(centres, covariance);
        return (WidthAt(narrow.Length), WidthAt(wide.Length));
    }

    public (Point Narrow, Point Wide) HalfPowerPoints(ReadOnlySpan<Point> centres, Symmetric2 covariance)
    {
        Point major = covariance.MajorAxis,
            minor = major.Perpendicular();
        double first = Crossing(centres, major, covariance.Larger),
            second = Crossing(centres, minor, covariance.Smaller);
        return first <= second ? (major * first, minor * second) : (minor * second, major * first);
    }

    /// <summary>Relative to the beam. The slopes refer to the last direction given here.</summary>
    public double Amplitude(ReadOnlySpan<Point> centres, Point direction)
    {
        Aim(centres, direction);
        return AmplitudeAt(1);
    }

    /// <summary>The slope of the amplitude's logarithm in this tile's phase, in turns.</summary>
    public double SlopeInPhase(int tile) => Math.Tau * (_cos[tile] * _im - _sin[tile] * _re) / (_re * _re + _im * _im);

    /// <summary>The same in u and v.</summary>
    public Point SlopeInDirection(ReadOnlySpan<Point> centres)
    {
        var slope = new Point(_tile.Pitch.X * LineSlope(_count, _tile.Columns), _tile.Pitch.Y * LineSlope(_count + 1, _tile.Rows));
        for (var k = 0; k < _count; k++)
            slope += centres[k] * SlopeInPhase(k);
        return slope;

        double LineSlope(int lane, int elements) =>
            Math.Abs(_sin[lane]) < 1e-6 ? 0 : Math.PI * (elements * _cos[lane + 2] / _sin[lane + 2] - _cos[lane] / _sin[lane]);
    }

    /// <summary>
    /// Adds the gradient of a width's logarithm, times a factor. Its point q keeps half power while a tile's phase changes and the
    /// covariance's axes turn.
    /// </summary>
    public void AddWidthSlopes(ReadOnlySpan<Point> centres, Symmetric2 covariance, Point q, double factor, double[] gradient)
    {
        var sine = q.Length;
        if (factor == 0 || sine > 1 - 1e-9)
            return;
        Amplitude(centres, q);
        var slope = SlopeInDirection(centres);
        var scale = -factor * sine / (Math.Sqrt(1 - sine * sine) * Math.Asin(sine) * q.Dot(slope));
        var turning = q.Cross(slope) / (_count * Math.Max(covariance.Larger - covariance.Smaller, 1e-3 * covariance.Trace));
        Point mean = Point.Mean(centres),
            major = covariance.MajorAxis,
            minor = major.Perpendicular();
        for (var k = 0; k < _count; k++)
        {
            var offset = centres[k] - mean;
            Coordinates.Add(
                gradient,
                _count,
                k,
                (q * SlopeInPhase(k) + (minor * major.Dot(offset) + major * minor.Dot(offset)) * turning) * scale
            );
        }
    }

    private void Aim(ReadOnlySpan<Point> centres, Point direction)
    {
        var n = _count;
        for (var k = 0; k < n; k++)
            _rates[k] = centres[k].Dot(direction);
        (_rates[n], _rates[n + 1]) = (_tile.Pitch.X * direction.X / 2, _tile.Pitch.Y * direction.Y / 2);
        (_rates[n + 2], _rates[n + 3]) = (_tile.Columns * _rates[n], _tile.Rows * _rates[n + 1]);
    }

    private double Crossing(ReadOnlySpan<Point> centres, Point axis, double variance)
    {
        Aim(centres, axis);
        var scale = 1 / (Math.Tau * Math.Sqrt(Math.Max(variance, 1e-12)));
        double low = 0.999 * EarliestCrossing * scale,
            high = low,
            atLow = 0,
            atHigh = AmplitudeAt(high) - HalfPower;
        // The amplitude falls by at most 1 per unit of scale, so these steps cannot pass the first crossing by much.
        while (atHigh > 0 && high < 1)
        {
            (low, atLow) = (high, atHigh);
            atHigh = AmplitudeAt(high += (atHigh + 0.03) * scale) - HalfPower;
        }
        if (atHigh > 0 || low >= 1)
            return 1;
        for (var i = 0; i < 6 && Math.Abs(atHigh) > 1e-13 && atHigh != atLow; i++)
        {
            (low, atLow, high) = (high, atHigh, high - atHigh * (high - low) / (atHigh - atLow));
            atHigh = AmplitudeAt(high) - HalfPower;
        }
        return high;
    }

    /// <summary>At so many times the direction aimed at.</summary>
    private double AmplitudeAt(double reach)
    {
        Phasors.Fill(_rates, reach, _cos.AsSpan(), _sin);
        var n = _count;
        double re = 0,
            im = 0;
        for (var k = 0; k < n; k++)
            (re, im) = (re + _cos[k], im + _sin[k]);
        (_re, _im) = (re, im);
        var alongX = Math.Abs(_sin[n]) > 1e-9 ? _sin[n + 2] / (_tile.Columns * _sin[n]) : 1;
        var alongY = Math.Abs(_sin[n + 1]) > 1e-9 ? _sin[n + 3] / (_tile.Rows * _sin[n + 1]) : 1;
        return Math.Sqrt(re * re + im * im) / n * Math.Abs(alongX * alongY);
    }
}
