namespace ClusterOpt.Algorithms.Arrays;

/// <summary>An amplitude taper: a symmetric window as SciPy defines it, scaled to a largest weight of 1.</summary>
public sealed class Taper
{
    private readonly Func<int, Func<int, double>> _window;

    private Taper(Func<int, Func<int, double>> window) => _window = window;

    /// <summary>Equal weights.</summary>
    public static Taper Uniform { get; } = new(_ => _ => 1);

    /// <summary>0.54 − 0.46·cos.</summary>
    public static Taper Hamming { get; } = RaisedCosine(0.54);

    /// <summary>0.5 − 0.5·cos. Its end weights are zero.</summary>
    public static Taper Hann { get; } = RaisedCosine(0.5);

    /// <summary>Dolph-Chebyshev, with every sidelobe at the given level. 30 and −30 mean the same.</summary>
    public static Taper Chebyshev(double sidelobesDb) =>
        new(n =>
        {
            var order = n - 1;
            var stretch = Math.Cosh(Math.Acosh(Ratio(sidelobesDb)) / order);
            var pattern = Enumerable.Range(0, n).Select(k => Polynomial(order, stretch * double.CosPi((double)k / n))).ToArray();
            return i => pattern.Select((value, k) => value * double.CosPi((2.0 * i - order) * k / n)).Sum();
        });

    /// <summary>Taylor, with <paramref name="nbar"/> nearly equal sidelobes at the given level. 30 and −30 mean the same.</summary>
    public static Taper Taylor(double sidelobesDb, int nbar = 4) =>
        new(n =>
        {
            var a2 = Scalars.Square(Math.Acosh(Ratio(sidelobesDb)) / Math.PI);
            var dilation = nbar * nbar / (a2 + Scalars.Square(nbar - 0.5));
            var orders = Enumerable.Range(1, nbar - 1).ToArray();
            var terms = orders
                .Select(m =>
                    orders.Aggregate(m % 2 == 1 ? 1.0 : -1.0, (product, k) =>
                        product * (1 - m * m / dilation / (a2 + Scalars.Square(k - 0.5))) / (k == m ? 1 : 1 - (double)(m * m) / (k * k))
                    )
                )
                .ToArray();
            return i => 1 + orders.Sum(m => terms[m - 1] * double.CosPi(m * (2.0 * i - n + 1) / n));
        });

    /// <summary>The weights of a line of elements.</summary>
    public double[] Weights(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        // A symmetric window on one or two points can only be uniform.
        var window = count <= 2 ? _ => 1 : _window(count);
        var weights = Enumerable.Range(0, count).Select(i => window(Math.Min(i, count - 1 - i))).ToArray();
        var largest = weights.Max();
        return [.. weights.Select(w => w / largest)];
    }

    private static Taper RaisedCosine(double pedestal) => new(n => i => pedestal - (1 - pedestal) * double.CosPi(2.0 * i / (n - 1)));

    private static double Ratio(double sidelobesDb) => Scalars.FromAmplitudeDb(Math.Abs(sidelobesDb));

    private static double Polynomial(int order, double x) =>
        Math.Abs(x) <= 1 ? Math.Cos(order * Math.Acos(x)) : (x < 0 && order % 2 == 1 ? -1 : 1) * Math.Cosh(order * Math.Acosh(Math.Abs(x)));
}
