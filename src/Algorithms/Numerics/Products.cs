using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Matrix products. Patterns on a grid, their gradients and Gram matrices all come down to these.</summary>
internal static class Products
{
    private const int Depth = 128;

    /// <summary>c = a·b.</summary>
    public static void Multiply<T>(Dense<T> a, Dense<T> b, Dense<T> c)
        where T : unmanaged, INumber<T> => Dispatch(a, false, b, c);

    /// <summary>c = aᵀ·b.</summary>
    public static void MultiplyTransposed<T>(Dense<T> a, Dense<T> b, Dense<T> c)
        where T : unmanaged, INumber<T> => Dispatch(a, true, b, c);

    /// <summary>The lower triangle of aᵀ·a, in strips that end at the diagonal, for half the work of the whole.</summary>
    public static void LowerGram(Dense<double> a, Dense<double> c)
    {
        const int Strip = 48;
        for (var first = 0; first < a.Columns; first += Strip)
        {
            var end = Math.Min(first + Strip, a.Columns);
            MultiplyTransposed(a.View(0, a.Rows, end - first, first), a.View(0, a.Rows, end), c.View(first, end - first, end));
        }
    }

    /// <summary>padded = a·x for a symmetric a, as a sum of rows, which needs no horizontal additions.</summary>
    public static void MultiplySymmetric(Dense<double> a, ReadOnlySpan<double> x, Span<double> padded)
    {
        if (Lanes.Use512)
            SumRows<Lanes512<double>>(a, x[..a.Rows], padded[..a.Width]);
        else
            SumRows<NativeLanes<double>>(a, x[..a.Rows], padded[..a.Width]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumRows<TLanes>(Dense<double> a, ReadOnlySpan<double> x, Span<double> padded)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var (n, stride) = (TLanes.Count, a.Stride);
        for (var column = 0; column < a.Columns; column += 2 * n)
        {
            TLanes left = default,
                right = default,
                nextLeft = default,
                nextRight = default;
            ref var top = ref a[0, column];
            for (var k = 0; k < x.Length; k++)
            {
                var factor = TLanes.All(x[k]);
                // Alternate rows go to alternate sums, which hides the latency of the additions.
                (left, nextLeft) = (nextLeft, TLanes.MultiplyAdd(factor, TLanes.Load(in top, k * stride), left));
                (right, nextRight) = (nextRight, TLanes.MultiplyAdd(factor, TLanes.Load(in top, k * stride + n), right));
            }
            (left + nextLeft).Store(ref padded[column], 0);
            (right + nextRight).Store(ref padded[column + n], 0);
        }
    }

    private static void Dispatch<T>(Dense<T> a, bool transposed, Dense<T> b, Dense<T> c)
        where T : unmanaged, INumber<T>
    {
        if (Lanes.Use512)
            Multiply<Lanes512<T>, T>(a, transposed, b, c);
        else
            Multiply<NativeLanes<T>, T>(a, transposed, b, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Multiply<TLanes, T>(Dense<T> a, bool transposed, Dense<T> b, Dense<T> c)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var (rows, inner, down, across) = transposed ? (a.Columns, a.Rows, 1, a.Stride) : (a.Rows, a.Columns, a.Stride, 1);
        if (inner != b.Rows || rows != c.Rows || b.Columns != c.Columns)
            throw new ArgumentException("The matrices' shapes do not agree.");
        if (inner == 0)
            c.Clear();
        // A Depth × 3-register panel of b stays in the first-level cache while every row of a passes over it.
        for (var k = 0; k < inner; k += Depth)
        {
            Cancellation.Check();
            var (depth, adds) = (Math.Min(Depth, inner - k), k > 0);
            for (var column = 0; column < b.Columns;)
            {
                // One register alone waits on its own additions, so the last four go as two and two.
                var left = (b.Columns - column + TLanes.Count - 1) / TLanes.Count;
                var registers = left == 4 ? 2 : Math.Min(left, 3);
                for (var row = 0; row < rows; row += rows - row >= 4 ? 4 : 1)
                {
                    ref T from = ref Unsafe.Add(ref a[0, 0], row * down + k * across),
                        panel = ref b[k, column],
                        to = ref c[row, column];
                    if (rows - row < 4)
                        OneRow<TLanes, T>(ref from, across, ref panel, b.Stride, ref to, registers, depth, adds);
                    else if (registers == 3)
                        FourRows<TLanes, T, Three>(ref from, down, across, ref panel, b.Stride, ref to, c.Stride, depth, adds);
                    else if (registers == 2)
                        FourRows<TLanes, T, Two>(ref from, down, across, ref panel, b.Stride, ref to, c.Stride, depth, adds);
                    else
                        FourRows<TLanes, T, One>(ref from, down, across, ref panel, b.Stride, ref to, c.Stride, depth, adds);
                }
                column += registers * TLanes.Count;
            }
        }
    }

    /// <summary>Four rows by one, two or three registers. The compiler drops the sums that a narrower block does not use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourRows<TLanes, T, TWidth>(
        ref T a,
        nint down,
        nint across,
        ref T b,
        nint bStride,
        ref T c,
        int cStride,
        int depth,
        bool adds
    )
        where TLanes : struct, ILanes<TLanes, T>
        where TWidth : struct
    {
        TLanes c00 = default,
            c01 = default,
            c02 = default,
            c10 = default,
            c11 = default,
            c12 = default;
        TLanes c20 = default,
            c21 = default,
            c22 = default,
            c30 = default,
            c31 = default,
            c32 = default;
        for (var k = 0; k < depth; k++)
        {
            var b0 = TLanes.Load(in b, 0);
            var b1 = typeof(TWidth) != typeof(One) ? TLanes.Load(in b, TLanes.Count) : default;
            var b2 = typeof(TWidth) == typeof(Three) ? TLanes.Load(in b, 2 * TLanes.Count) : default;
            var x = TLanes.All(a);
            c00 = TLanes.MultiplyAdd(x, b0, c00);
            c01 = TLanes.MultiplyAdd(x, b1, c01);
            c02 = TLanes.MultiplyAdd(x, b2, c02);
            x = TLanes.All(Unsafe.Add(ref a, down));
            c10 = TLanes.MultiplyAdd(x, b0, c10);
            c11 = TLanes.MultiplyAdd(x, b1, c11);
            c12 = TLanes.MultiplyAdd(x, b2, c12);
            x = TLanes.All(Unsafe.Add(ref a, 2 * down));
            c20 = TLanes.MultiplyAdd(x, b0, c20);
            c21 = TLanes.MultiplyAdd(x, b1, c21);
            c22 = TLanes.MultiplyAdd(x, b2, c22);
            x = TLanes.All(Unsafe.Add(ref a, 3 * down));
            c30 = TLanes.MultiplyAdd(x, b0, c30);
            c31 = TLanes.MultiplyAdd(x, b1, c31);
            c32 = TLanes.MultiplyAdd(x, b2, c32);
            a = ref Unsafe.Add(ref a, across);
            b = ref Unsafe.Add(ref b, bStride);
        }
        Accumulate(ref c, cStride, c00, c10, c20, c30, adds);
        if (typeof(TWidth) != typeof(One))
            Accumulate(ref Unsafe.Add(ref c, TLanes.Count), cStride, c01, c11, c21, c31, adds);
        if (typeof(TWidth) == typeof(Three))
            Accumulate(ref Unsafe.Add(ref c, 2 * TLanes.Count), cStride, c02, c12, c22, c32, adds);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OneRow<TLanes, T>(ref T a, int across, ref T b, int bStride, ref T c, int registers, int depth, bool adds)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (var at = 0; at < registers * TLanes.Count; at += TLanes.Count)
        {
            TLanes sum = default;
            for (var k = 0; k < depth; k++)
                sum = TLanes.MultiplyAdd(TLanes.All(Unsafe.Add(ref a, k * across)), TLanes.Load(in b, k * bStride + at), sum);
            Accumulate(ref c, at, sum, adds);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, T>(ref T c, int stride, TLanes first, TLanes second, TLanes third, TLanes fourth, bool adds)
        where TLanes : struct, ILanes<TLanes, T>
    {
        Accumulate(ref c, 0, first, adds);
        Accumulate(ref c, stride, second, adds);
        Accumulate(ref c, 2 * stride, third, adds);
        Accumulate(ref c, 3 * stride, fourth, adds);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, T>(ref T c, int at, TLanes sum, bool adds)
        where TLanes : struct, ILanes<TLanes, T> => (adds ? TLanes.Load(in c, at) + sum : sum).Store(ref c, at);

    private struct One;

    private struct Two;

    private struct Three;
}
