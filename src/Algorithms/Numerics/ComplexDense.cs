using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A complex matrix with its real and imaginary parts apart, so that its rows fill vector registers.</summary>
internal sealed class ComplexDense<T>(int rows, int columns)
    where T : unmanaged, INumber<T>
{
    public Dense<T> Re { get; } = new(rows, columns);
    public Dense<T> Im { get; } = new(rows, columns);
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
    public void AddScaled(int row, Complex scale, ComplexDense<T> source, int sourceRow, int from = 0)
    {
        if (Lanes.Use512)
            AddScaled<Lanes512<T>>(row, scale, source, sourceRow, from);
        else
            AddScaled<NativeLanes<T>>(row, scale, source, sourceRow, from);
    }

    /// <summary>The sum of two rows' products, without a conjugate, from the register that holds the given column.</summary>
    public Complex Dot(int row, ComplexDense<T> other, int otherRow, int from = 0) =>
        Lanes.Use512 ? Dot<Lanes512<T>>(row, other, otherRow, from) : Dot<NativeLanes<T>>(row, other, otherRow, from);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void AddScaled<TLanes>(int row, Complex scale, ComplexDense<T> source, int sourceRow, int from)
        where TLanes : struct, ILanes<TLanes, T>
    {
        ref T re = ref Re[row, 0],
            im = ref Im[row, 0],
            sourceRe = ref source.Re[sourceRow, 0],
            sourceIm = ref source.Im[sourceRow, 0];
        TLanes real = TLanes.All(T.CreateTruncating(scale.Real)),
            imaginary = TLanes.All(T.CreateTruncating(scale.Imaginary)),
            negated = TLanes.All(T.CreateTruncating(-scale.Imaginary));
        var end = Math.Min(columns, source.Columns);
        for (var j = from & -TLanes.Count; j < end; j += TLanes.Count)
        {
            TLanes a = TLanes.Load(in sourceRe, j),
                b = TLanes.Load(in sourceIm, j);
            TLanes.MultiplyAdd(real, a, TLanes.MultiplyAdd(negated, b, TLanes.Load(in re, j))).Store(ref re, j);
            TLanes.MultiplyAdd(real, b, TLanes.MultiplyAdd(imaginary, a, TLanes.Load(in im, j))).Store(ref im, j);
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
