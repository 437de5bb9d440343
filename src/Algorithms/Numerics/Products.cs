using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Matrix products. Patterns on a grid, their gradients and Gram matrices all come down to these.</summary>
internal static class Products
{
    private const int Depth = 128;

    /// <summary>c = a·b.</summary>
    public static void Multiply<T>(Dense<T> a, Dense<T> b, Dense<T> c) where T : unmanaged, INumber<T> =>
        Dispatch(a, false, b, c);

    /// <summary>c = aᵀ·b.</summary>
    public static void MultiplyTransposed<T>(Dense<T> a, Dense<T> b, Dense<T> c) where T : unmanaged, INumber<T> =>
        Dispatch(a, true, b, c);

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
    private static void SumRows<TLanes>(Dense<double> a, ReadOnlySpan<double> x, Span<double> padded) where TLanes : struct, ILanes<TLanes, double>
    {
        var (n, stride) = (TLanes.Count, a.Stride);
        for (var column = 0; column < a.Columns; column += 2 * n)
        {
            TLanes left = default, right = default, nextLeft = default, nextRight = default;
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

    private static void Dispatch<T>(Dense<T> a, bool transposed, Dense<T> b, Dense<T> c) where T : unmanaged, INumber<T>
    {
        if (Lanes.Use512)
            Multiply<Lanes512<T>, T>(a, transposed, b, c);
        else
            Multiply<NativeLanes<T>, T>(a, transposed, b, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Multiply<TLanes, T>(Dense<T> a, bool transposed, Dense<T> b, Dense<T> c)
        where TLanes : struct, ILanes<TLanes, T> where T : unmanaged, INumber<T>
    {
        var (rows, inner, down, across) = transposed ? (a.Columns, a.Rows, 1, a.Stride) : (a.Rows, a.Columns, a.Stride, 1);
        if (inner != b.Rows || rows != c.Rows || b.Columns != c.Columns)
            throw new ArgumentException("The matrices' shapes do not agree.");
        c.Clear();
        // A Depth × 3-register panel of b stays in the first-level cache while every row of a passes over it.
        for (var k = 0; k < inner; k += Depth)
        {
            var depth = Math.Min(Depth, inner - k);
            for (var column = 0; column < b.Columns;)
            {
                var wide = b.Columns - column > 2 * TLanes.Count;
                for (var row = 0; row < rows;)
                {
                    ref var left = ref Unsafe.Add(ref a[0, 0], row * down + k * across);
                    var tall = rows - row >= 4;
                    if (tall && wide)
                        FourByThree<TLanes, T>(ref left, down, across, ref b[k, column], b.Stride, ref c[row, column], c.Stride, depth);
                    else if (tall)
                        FourByOne<TLanes, T>(ref left, down, across, ref b[k, column], b.Stride, ref c[row, column], c.Stride, depth);
                    else
                        OneRow<TLanes, T>(ref left, across, ref b[k, column], b.Stride, ref c[row, column], wide ? 3 : 1, depth);
                    row += tall ? 4 : 1;
                }
                column += (wide ? 3 : 1) * TLanes.Count;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourByThree<TLanes, T>(ref T a, nint down, nint across, ref T b, nint bStride, ref T c, int cStride, int depth)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes c00 = default, c01 = default, c02 = default, c10 = default, c11 = default, c12 = default;
        TLanes c20 = default, c21 = default, c22 = default, c30 = default, c31 = default, c32 = default;
        var n = TLanes.Count;
        for (var k = 0; k < depth; k++)
        {
            TLanes b0 = TLanes.Load(in b, 0), b1 = TLanes.Load(in b, n), b2 = TLanes.Load(in b, 2 * n);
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
        Accumulate(ref c, 0, c00, c01, c02);
        Accumulate(ref c, cStride, c10, c11, c12);
        Accumulate(ref c, 2 * cStride, c20, c21, c22);
        Accumulate(ref c, 3 * cStride, c30, c31, c32);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourByOne<TLanes, T>(ref T a, nint down, nint across, ref T b, nint bStride, ref T c, int cStride, int depth)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes c0 = default, c1 = default, c2 = default, c3 = default;
        for (var k = 0; k < depth; k++)
        {
            var b0 = TLanes.Load(in b, 0);
            c0 = TLanes.MultiplyAdd(TLanes.All(a), b0, c0);
            c1 = TLanes.MultiplyAdd(TLanes.All(Unsafe.Add(ref a, down)), b0, c1);
            c2 = TLanes.MultiplyAdd(TLanes.All(Unsafe.Add(ref a, 2 * down)), b0, c2);
            c3 = TLanes.MultiplyAdd(TLanes.All(Unsafe.Add(ref a, 3 * down)), b0, c3);
            a = ref Unsafe.Add(ref a, across);
            b = ref Unsafe.Add(ref b, bStride);
        }
        Accumulate(ref c, 0, c0);
        Accumulate(ref c, cStride, c1);
        Accumulate(ref c, 2 * cStride, c2);
        Accumulate(ref c, 3 * cStride, c3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OneRow<TLanes, T>(ref T a, int across, ref T b, int bStride, ref T c, int registers, int depth)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (var at = 0; at < registers * TLanes.Count; at += TLanes.Count)
        {
            TLanes sum = default;
            for (var k = 0; k < depth; k++)
                sum = TLanes.MultiplyAdd(TLanes.All(Unsafe.Add(ref a, k * across)), TLanes.Load(in b, k * bStride + at), sum);
            Accumulate(ref c, at, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, T>(ref T c, int at, TLanes first, TLanes second, TLanes third)
        where TLanes : struct, ILanes<TLanes, T>
    {
        Accumulate(ref c, at, first);
        Accumulate(ref c, at + TLanes.Count, second);
        Accumulate(ref c, at + 2 * TLanes.Count, third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, T>(ref T c, int at, TLanes sum) where TLanes : struct, ILanes<TLanes, T> =>
        (TLanes.Load(in c, at) + sum).Store(ref c, at);
}
