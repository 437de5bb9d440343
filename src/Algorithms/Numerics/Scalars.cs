namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Units, and searches along one variable.</summary>
internal static class Scalars
{
    /// <summary>Exact nulls are reported as this level, so that no figure is infinite.</summary>
    public const double FloorDb = -300;

    public static double PowerDb(double ratio) => Math.Max(10 * Math.Log10(ratio), FloorDb);

    public static double FromPowerDb(double level) => Math.Pow(10, level / 10);

    public static double FromAmplitudeDb(double level) => Math.Pow(10, level / 20);

    public static double SinDegrees(double angle) => double.SinPi(angle / 180);

    public static double AsinDegrees(double sine) => double.RadiansToDegrees(Math.Asin(Math.Clamp(sine, -1, 1)));

    public static double Square(double value) => value * value;

    /// <summary>sin(πx)/(πx).</summary>
    public static double Sinc(double x) => Math.Abs(x) < 1e-9 ? 1 : double.SinPi(x) / (Math.PI * x);

    /// <summary>Of equal steps from zero to the end.</summary>
    public static double[] Midpoints(double end, int count) => [.. Enumerable.Range(0, count).Select(i => (i + 0.5) * end / count)];

    public static double[] Spaced(double first, double last, int count) =>
        [.. Enumerable.Range(0, count).Select(i => count == 1 ? first : first + (last - first) * i / (count - 1))];

    /// <summary>The index of the interval between sorted values that holds x, or of the nearest one.</summary>
    public static int Interval(double[] sorted, double x)
    {
        var (low, high) = (0, sorted.Length - 1);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = sorted[middle] <= x ? (middle, high) : (low, middle);
        }
        return low;
    }

    /// <summary>The weights of the up to four knots whose polynomial interpolates at x. Beyond the ends, the nearest holds.</summary>
    public static (int First, int Count) Lagrange(double[] knots, double x, Span<double> weights)
    {
        x = Math.Clamp(x, knots[0], knots[^1]);
        var count = Math.Min(4, knots.Length);
        var first = Math.Clamp(Interval(knots, x) - 1, 0, knots.Length - count);
        for (var i = 0; i < count; i++)
        {
            weights[i] = 1;
            for (var j = 0; j < count; j++)
                weights[i] *= i == j ? 1 : (x - knots[first + j]) / (knots[first + i] - knots[first + j]);
        }
        return (first, count);
    }

    /// <summary>Of values in any order, the one that this share of them lie below.</summary>
    public static double Quantile(IEnumerable<double> values, double share) =>
        MathNet.Numerics.Statistics.Statistics.Quantile(values, share);

    /// <summary>The last point on the way from <paramref name="yes"/> to <paramref name="no"/> where the condition holds.</summary>
    public static double Bisect(Func<double, bool> holds, double yes, double no, int halvings = 40)
    {
        for (var i = 0; i < halvings; i++)
        {
            var middle = (yes + no) / 2;
            (yes, no) = holds(middle) ? (middle, no) : (yes, middle);
        }
        return yes;
    }

    /// <summary>Golden-section search for the maximum of a function with one peak in the interval.</summary>
    public static (double At, double Value) Maximise(Func<double, double> function, double low, double high, int steps = 24)
    {
        const double Ratio = 0.6180339887498949;
        double left = high - Ratio * (high - low),
            right = low + Ratio * (high - low);
        double atLeft = function(left),
            atRight = function(right);
        for (var i = 0; i < steps; i++)
        {
            if (atLeft >= atRight)
            {
                (high, right, atRight) = (right, left, atLeft);
                atLeft = function(left = high - Ratio * (high - low));
            }
            else
            {
                (low, left, atLeft) = (left, right, atRight);
                atRight = function(right = low + Ratio * (high - low));
            }
        }
        return atLeft >= atRight ? (left, atLeft) : (right, atRight);
    }
}
