using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A complex matrix with its real and imaginary parts apart, so that its rows fill vector registers.</summary>
internal sealed class ComplexDense<T>(int rows, int columns, bool isBrief = false)
    where T : unmanaged, INumber<T>
{
    public Dense<T> Re { get; } = new(rows, columns, isBrief);
    public Dense<T> Im { get; } = new(rows, columns, isBrief);
    public int Rows => rows;
    public int Columns => columns;

    public Complex this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(double.CreateTruncating(Re[row, column]), double.CreateTruncating(Im[row, column]));
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (Re[row, column], Im[row, column]) = (T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));
    }

    public void Clear(int row)
    {
        Re.PaddedRow(row).Clear();
        Im.PaddedRow(row).Clear();
    }

    /// <summary>This row += scale·source's row, from the register that holds the given column.</summary>
    public void AddScaled(int row, Complex scale, ComplexDense<T> source, int sourceRow, int from = 0) =>
        AddRows(row, [scale], source, sourceRow, from);

    /// <summary>This row += Σ scaleₖ·source's row (first + k), from the register that holds the given column.</summary>
    public void AddRows(int row, ReadOnlySpan<Complex> scales, ComplexDense<T> source, int first = 0, int from = 0)
    {
        if (scales.IsEmpty)
            return;
        if (Lanes.Use512)
            AddRows<Lanes512<T>>(row, scales, source, first, from);
        else
            AddRows<NativeLanes<T>>(row, scales, source, first, from);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(int row, ReadOnlySpan<Complex> values)
    {
        Span<T> re = Re.Row(row),
            im = Im.Row(row);
        for (var n = 0; n < values.Length; n++)
            (re[n], im[n]) = (T.CreateTruncating(values[n].Real), T.CreateTruncating(values[n].Imaginary));
    }

    /// <summary>values += the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(int row, Span<Complex> values)
    {
        Span<T> re = Re.Row(row),
            im = Im.Row(row);
        for (var n = 0; n < values.Length; n++)
            values[n] += new Complex(double.CreateTruncating(re[n]), double.CreateTruncating(im[n]));
    }

    /// <summary>The sum of two rows' products, without a conjugate, from the register that holds the given column.</summary>
    public Complex Dot(int row, ComplexDense<T> other, int otherRow, int from = 0) =>
        Lanes.Use512 ? Dot<Lanes512<T>>(row, other, otherRow, from) : Dot<NativeLanes<T>>(row, other, otherRow, from);

    /// <summary>The four real products have sums of their own, so that no addition waits for another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void AddRows<TLanes>(int row, ReadOnlySpan<Complex> scales, ComplexDense<T> source, int first, int from)
        where TLanes : struct, ILanes<TLanes, T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + scales.Length, source.Rows);
        ref T re = ref Re[row, 0],
            im = ref Im[row, 0],
            sourceRe = ref source.Re[first, 0],
            sourceIm = ref source.Im[first, 0];
        var (end, stride) = (Math.Min(columns, source.Columns), source.Re.Stride);
        for (var j = from & -TLanes.Count; j < end; j += TLanes.Count)
        {
            TLanes reRe = TLanes.Load(in re, j),
                reIm = TLanes.Load(in im, j),
                imRe = default,
                imIm = default;
            var at = j;
            foreach (ref readonly var scale in scales)
            {
                TLanes real = TLanes.All(T.CreateTruncating(scale.Real)),
                    imaginary = TLanes.All(T.CreateTruncating(scale.Imaginary)),
                    a = TLanes.Load(in sourceRe, at),
                    b = TLanes.Load(in sourceIm, at);
                reRe = TLanes.MultiplyAdd(real, a, reRe);
                reIm = TLanes.MultiplyAdd(real, b, reIm);
                imRe = TLanes.MultiplyAdd(imaginary, a, imRe);
                imIm = TLanes.MultiplyAdd(imaginary, b, imIm);
                at += stride;
            }
            (reRe - imIm).Store(ref re, j);
            (reIm + imRe).Store(ref im, j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Complex Dot<TLanes>(int row, ComplexDense<T> other, int otherRow, int from)
        where TLanes : struct, ILanes<TLanes, T>
    {
        ref T re = ref Re[row, 0],
            im = ref Im[row, 0],
            otherRe = ref other.Re[otherRow, 0],
            otherIm = ref other.Im[otherRow, 0];
        TLanes reRe = default,
            imIm = default,
            reIm = default,
            imRe = default;
        var end = Math.Min(columns, other.Columns);
        for (var j = from & -TLanes.Count; j < end; j += TLanes.Count)
        {
            TLanes a = TLanes.Load(in re, j),
                b = TLanes.Load(in im, j),
                c = TLanes.Load(in otherRe, j),
                d = TLanes.Load(in otherIm, j);
            reRe = TLanes.MultiplyAdd(a, c, reRe);
            imIm = TLanes.MultiplyAdd(b, d, imIm);
            reIm = TLanes.MultiplyAdd(a, d, reIm);
            imRe = TLanes.MultiplyAdd(b, c, imRe);
        }
        return new Complex(double.CreateTruncating((reRe - imIm).Sum()), double.CreateTruncating((reIm + imRe).Sum()));
    }
}
