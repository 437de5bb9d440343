using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Level-one kernels. They sum in an order that depends on the length alone, never on where the data lies in memory.</summary>
internal static class Vectors
{
    public static T Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : unmanaged, INumber<T> => Lanes.Use512 ? Dot<Lanes512<T>, T>(a, b) : Dot<NativeLanes<T>, T>(a, b);

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    /// <summary>y += scale·x.</summary>
    public static void AddScaled<T>(Span<T> y, T scale, ReadOnlySpan<T> x)
        where T : unmanaged, INumber<T>
    {
        if (Lanes.Use512)
            AddScaled<Lanes512<T>, T>(y, scale, x);
        else
            AddScaled<NativeLanes<T>, T>(y, scale, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> values, double factor)
    {
        var whole = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (ref var lanes in whole)
            lanes *= factor;
        foreach (ref var value in values[(whole.Length * Vector<double>.Count)..])
            value *= factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        var whole = MemoryMarshal.Cast<double, Vector<double>>(values);
        var sums = Vector<double>.Zero;
        foreach (var lanes in whole)
            sums += lanes;
        var sum = Vector.Sum(sums);
        foreach (var value in values[(whole.Length * Vector<double>.Count)..])
            sum += value;
        return sum;
    }

    /// <summary>y = scale·x, in the precision of y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert<T>(ReadOnlySpan<double> x, double scale, Span<T> y)
        where T : unmanaged, INumber<T>
    {
        var (i, half) = (0, Vector<double>.Count);
        for (; typeof(T) == typeof(float) && i + 2 * half <= x.Length; i += 2 * half)
            Vector.Narrow(Vector.Create(x[i..]) * scale, Vector.Create(x[(i + half)..]) * scale).As<float, T>().CopyTo(y[i..]);
        for (; i < x.Length; i++)
            y[i] = T.CreateTruncating(scale * x[i]);
    }

    /// <summary>y += scale·x + offset, for x of either precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddConverted<T>(Span<double> y, double scale, ReadOnlySpan<T> x, double offset)
        where T : unmanaged, INumber<T>
    {
        var (i, half) = (0, Vector<double>.Count);
        for (; typeof(T) == typeof(float) && i + 2 * half <= y.Length; i += 2 * half)
        {
            Vector.Widen(Vector.Create(x[i..]).As<T, float>(), out var low, out var high);
            (Vector.Create<double>(y[i..]) + (low * scale + Vector.Create(offset))).CopyTo(y[i..]);
            (Vector.Create<double>(y[(i + half)..]) + (high * scale + Vector.Create(offset))).CopyTo(y[(i + half)..]);
        }
        for (; i < y.Length; i++)
            y[i] += double.CreateTruncating(x[i]) * scale + offset;
    }

    /// <summary>Multiplies a padded row by another, value by value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<TLanes, T>(Span<T> values, ReadOnlySpan<T> factors)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (var i = 0; i < values.Length; i += TLanes.Count)
            (TLanes.Load(in values[i], 0) * TLanes.Load(in factors[i], 0)).Store(ref values[i], 0);
    }

    /// <summary>result = a·x.</summary>
    public static void Multiply(Dense<double> a, ReadOnlySpan<double> x, Span<double> result)
    {
        for (var i = 0; i < a.Rows; i++)
            result[i] = Dot(a.Row(i), x);
    }

    /// <summary>Two rows that give the parts of Σ w·a, for weights whose real and imaginary parts begin at these columns.</summary>
    public static void WriteComplexRow(Dense<double> matrix, int row, int re, int im, Complex[] a)
    {
        for (var k = 0; k < a.Length; k++)
        {
            (matrix[row, re + k], matrix[row, im + k]) = (a[k].Real, -a[k].Imaginary);
            (matrix[row + 1, re + k], matrix[row + 1, im + k]) = (a[k].Imaginary, a[k].Real);
        }
    }

    /// <summary>a += scale·x·xᵀ.</summary>
    public static void AddOuter(Dense<double> a, double scale, ReadOnlySpan<double> x)
    {
        for (var i = 0; i < a.Rows; i++)
            AddScaled(a.Row(i), scale * x[i], x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static T Dot<TLanes, T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        ref var x = ref MemoryMarshal.GetReference(a);
        ref var y = ref MemoryMarshal.GetReference(b[..a.Length]);
        TLanes even = default,
            odd = default;
        int i = 0,
            n = TLanes.Count;
        for (; i + 2 * n <= a.Length; i += 2 * n)
        {
            even = TLanes.MultiplyAdd(TLanes.Load(in x, i), TLanes.Load(in y, i), even);
            odd = TLanes.MultiplyAdd(TLanes.Load(in x, i + n), TLanes.Load(in y, i + n), odd);
        }
        if (i + n <= a.Length)
        {
            even = TLanes.MultiplyAdd(TLanes.Load(in x, i), TLanes.Load(in y, i), even);
            i += n;
        }
        var tail = T.Zero;
        for (; i < a.Length; i++)
            tail += a[i] * b[i];
        return (even + odd).Sum() + tail;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void AddScaled<TLanes, T>(Span<T> y, T scale, ReadOnlySpan<T> x)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        ref var target = ref MemoryMarshal.GetReference(y);
        ref var source = ref MemoryMarshal.GetReference(x[..y.Length]);
        var factor = TLanes.All(scale);
        var i = 0;
        for (; i + TLanes.Count <= y.Length; i += TLanes.Count)
            TLanes.MultiplyAdd(factor, TLanes.Load(in source, i), TLanes.Load(in target, i)).Store(ref target, i);
        for (; i < y.Length; i++)
            y[i] += scale * x[i];
    }
}
