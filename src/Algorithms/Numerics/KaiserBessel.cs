using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>
/// The window φ(z) = I₀(β√(1 − z²)). It spreads a point over equally spaced knots, whose spectrum is then the point's times the
/// window's, to 1e-4. β is from Beatty, Nishimura and Pauly, "Rapid gridding reconstruction with a minimal oversampling ratio".
/// </summary>
internal static class KaiserBessel
{
    /// <summary>The knots under the window.</summary>
    public const int Taps = 8;

    /// <summary>The knots' density over Nyquist's. Closer to 1, the error grows quickly.</summary>
    private const double Oversampling = 1.25;

    private static readonly double Beta = Math.PI * Math.Sqrt(Scalars.Square(Taps * (1 - 0.5 / Oversampling)) - 0.8);

    /// <summary>(β²/4)^m/m!², the series in 1 − z². These many terms are right to 2e-6.</summary>
    private static readonly float[] Series =
    [
        .. Enumerable.Range(0, 18).Select(m => (float)Enumerable.Range(1, m).Aggregate(1.0, (term, k) => term * Beta * Beta / (4 * k * k))),
    ];

    /// <summary>The knots' spacing for a spectrum up to this frequency.</summary>
    public static double Step(double highest) => 1 / (2 * Oversampling * highest);

    /// <summary>The knots that points within this length can touch.</summary>
    public static double Knots(double length, double highest) => length / Step(highest) + Taps + 1;

    /// <summary>The window's spectrum at so many cycles per knot.</summary>
    public static double Spectrum(double frequency)
    {
        var root = Math.Sqrt(Beta * Beta - Scalars.Square(Math.PI * Taps * frequency));
        return Taps * Math.Sinh(root) / root;
    }

    /// <summary>The window and its slope in z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At<TLanes, T>(TLanes z, out TLanes value, out TLanes slope)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var (series, s) = (Series, TLanes.All(T.One) - z * z);
        TLanes sum = default,
            derivative = default;
        for (var m = series.Length - 1; m >= 0; m--)
        {
            derivative = TLanes.MultiplyAdd(derivative, s, sum);
            sum = TLanes.MultiplyAdd(sum, s, TLanes.All(T.CreateTruncating(series[m])));
        }
        (value, slope) = (sum, default(TLanes) - derivative * (z + z));
    }
}
