using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Cosines and sines of phases given in turns, where range reduction is one rounding.</summary>
internal static class Phasors
{
    public static Complex Of(double turns)
    {
        var (sin, cos) = double.SinCosPi(2 * turns);
        return new Complex(cos, sin);
    }

    public static double Power(this Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>Σ a·b, without a conjugate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var sum = Complex.Zero;
        for (var n = 0; n < a.Length; n++)
            sum += a[n] * b[n];
        return sum;
    }

    /// <summary>cos + j·sin = exp(j2π·scale·x) over padded rows.</summary>
    public static void Fill<T>(ReadOnlySpan<T> x, T scale, Span<T> cos, Span<T> sin)
        where T : unmanaged, INumber<T> => Fill(x, scale, x, T.Zero, cos, sin);

    /// <summary>cos + j·sin = exp(j2π(x·u + y·v)) over padded rows.</summary>
    public static void Fill<T>(ReadOnlySpan<T> x, T u, ReadOnlySpan<T> y, T v, Span<T> cos, Span<T> sin)
        where T : unmanaged, INumber<T>
    {
        if (Lanes.Use512)
            Fill<Lanes512<T>, T>(x, u, y, v, cos, sin);
        else
            Fill<NativeLanes<T>, T>(x, u, y, v, cos, sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Fill<TLanes, T>(ReadOnlySpan<T> x, T u, ReadOnlySpan<T> y, T v, Span<T> cos, Span<T> sin)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        if (x.Length % Lanes.Padding != 0 || y.Length < x.Length || cos.Length < x.Length || sin.Length < x.Length)
            throw new ArgumentException("The rows must be padded and of one length.");
        TLanes alongU = TLanes.All(u),
            alongV = TLanes.All(v);
        for (var i = 0; i < x.Length; i += TLanes.Count)
        {
            CosSin<TLanes, T>(TLanes.MultiplyAdd(TLanes.Load(in x[0], i), alongU, TLanes.Load(in y[0], i) * alongV), out var c, out var s);
            c.Store(ref cos[0], i);
            s.Store(ref sin[0], i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CosSin<TLanes, T>(TLanes turns, out TLanes cos, out TLanes sin)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        if (typeof(T) == typeof(float))
            SingleCosSin<TLanes, T>(turns - TLanes.Round(turns), out cos, out sin);
        else
            DoubleCosSin<TLanes, T>(turns - TLanes.Round(turns), out cos, out sin);
    }

    /// <summary>Minimax polynomials for up to half a turn, which are right to 1e-7 before rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SingleCosSin<TLanes, T>(TLanes turns, out TLanes cos, out TLanes sin)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var square = turns * turns;
        TLanes c = Constant<TLanes, T>(6.545893773),
            s = Constant<TLanes, T>(-12.27126754);
        Horner<TLanes, T>(square, ref c, -25.98146201, ref s, 41.20539831);
        Horner<TLanes, T>(square, ref c, 60.17190672, ref s, -76.58010136);
        Horner<TLanes, T>(square, ref c, -85.45076962, ref s, 81.59618396);
        Horner<TLanes, T>(square, ref c, 64.93916223, ref s, -41.3414214);
        Horner<TLanes, T>(square, ref c, -19.73920584, ref s, 6.283182819);
        cos = TLanes.MultiplyAdd(c, square, Constant<TLanes, T>(1));
        sin = s * turns;
    }

    /// <summary>Taylor series of half the angle, which is at most π/2, then the double-angle formulas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void DoubleCosSin<TLanes, T>(TLanes turns, out TLanes cos, out TLanes sin)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var half = turns * Constant<TLanes, T>(Math.PI);
        var square = half * half;
        TLanes c = Constant<TLanes, T>(1 / 2432902008176640000.0),
            s = Constant<TLanes, T>(1 / 51090942171709440000.0);
        Horner<TLanes, T>(square, ref c, -1 / 6402373705728000.0, ref s, -1 / 121645100408832000.0);
        Horner<TLanes, T>(square, ref c, 1 / 20922789888000.0, ref s, 1 / 355687428096000.0);
        Horner<TLanes, T>(square, ref c, -1 / 87178291200.0, ref s, -1 / 1307674368000.0);
        Horner<TLanes, T>(square, ref c, 1 / 479001600.0, ref s, 1 / 6227020800.0);
        Horner<TLanes, T>(square, ref c, -1 / 3628800.0, ref s, -1 / 39916800.0);
        Horner<TLanes, T>(square, ref c, 1 / 40320.0, ref s, 1 / 362880.0);
        Horner<TLanes, T>(square, ref c, -1 / 720.0, ref s, -1 / 5040.0);
        Horner<TLanes, T>(square, ref c, 1 / 24.0, ref s, 1 / 120.0);
        Horner<TLanes, T>(square, ref c, -1 / 2.0, ref s, -1 / 6.0);
        Horner<TLanes, T>(square, ref c, 1, ref s, 1);
        s *= half;
        cos = (c - s) * (c + s);
        sin = (s + s) * c;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Horner<TLanes, T>(TLanes square, ref TLanes cos, double cosTerm, ref TLanes sin, double sinTerm)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        cos = TLanes.MultiplyAdd(cos, square, Constant<TLanes, T>(cosTerm));
        sin = TLanes.MultiplyAdd(sin, square, Constant<TLanes, T>(sinTerm));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Constant<TLanes, T>(double value)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged =>
        TLanes.All(typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>((float)value) : Unsafe.BitCast<double, T>(value));
}
