using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Imaging;

/// <summary>A complex vector over the directions: a padded row of real parts and the row of imaginary parts after it.</summary>
internal readonly ref struct SplitComplex<TLanes>(Dense<double> rows, int index)
    where TLanes : struct, ILanes<TLanes, double>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly ref double _re = ref rows[2 * index, 0];
    private readonly int _toIm = rows.Stride,
        _length = rows.Columns;

    /// <summary>This = Σ (re[k] + j·im[k])·(vector k), over the vectors from the first on.</summary>
    [MethodImpl(Hot)]
    public void SetCombination(SplitComplex<TLanes> first, ReadOnlySpan<double> re, ReadOnlySpan<double> im)
    {
        var (n, stride) = (TLanes.Count, first._toIm);
        for (var v = 0; v < _length; v += 2 * n)
        {
            TLanes rr = default,
                ii = default,
                ri = default,
                ir = default,
                nextRr = default,
                nextIi = default,
                nextRi = default,
                nextIr = default;
            ref var at = ref Unsafe.Add(ref first._re, v);
            for (var k = 0; k < re.Length; k++)
            {
                TLanes a = TLanes.All(re[k]),
                    b = TLanes.All(im[k]);
                TLanes c = TLanes.Load(in at, 0),
                    s = TLanes.Load(in at, stride),
                    nextC = TLanes.Load(in at, n),
                    nextS = TLanes.Load(in at, stride + n);
                (rr, ii, ri, ir) = (
                    TLanes.MultiplyAdd(a, c, rr),
                    TLanes.MultiplyAdd(b, s, ii),
                    TLanes.MultiplyAdd(a, s, ri),
                    TLanes.MultiplyAdd(b, c, ir)
                );
                (nextRr, nextIi) = (TLanes.MultiplyAdd(a, nextC, nextRr), TLanes.MultiplyAdd(b, nextS, nextIi));
                (nextRi, nextIr) = (TLanes.MultiplyAdd(a, nextS, nextRi), TLanes.MultiplyAdd(b, nextC, nextIr));
                at = ref Unsafe.Add(ref at, 2 * stride);
            }
            Store(v, rr - ii, ri + ir);
            Store(v + n, nextRr - nextIi, nextRi + nextIr);
        }
    }

    /// <summary>This = a∘b, or ā∘b.</summary>
    [MethodImpl(Hot)]
    public void SetProduct(SplitComplex<TLanes> a, SplitComplex<TLanes> b, bool conjugate = false)
    {
        var sign = TLanes.All(conjugate ? -1 : 1);
        for (var v = 0; v < _length; v += TLanes.Count)
        {
            var im = a.Im(v) * sign;
            Store(v, a.Re(v) * b.Re(v) - im * b.Im(v), a.Re(v) * b.Im(v) + im * b.Re(v));
        }
    }

    /// <summary>This = from + scale·a.</summary>
    [MethodImpl(Hot)]
    public void SetSum(SplitComplex<TLanes> from, Complex scale, SplitComplex<TLanes> a)
    {
        TLanes re = TLanes.All(scale.Real),
            im = TLanes.All(scale.Imaginary);
        for (var v = 0; v < _length; v += TLanes.Count)
            Store(v, from.Re(v) + re * a.Re(v) - im * a.Im(v), from.Im(v) + re * a.Im(v) + im * a.Re(v));
    }

    /// <summary>Thisᴴ·b.</summary>
    [MethodImpl(Hot)]
    public Complex Inner(SplitComplex<TLanes> b)
    {
        TLanes rr = default,
            ii = default,
            ri = default,
            ir = default;
        for (var v = 0; v < _length; v += TLanes.Count)
        {
            TLanes re = Re(v),
                im = Im(v),
                otherRe = b.Re(v),
                otherIm = b.Im(v);
            (rr, ii) = (TLanes.MultiplyAdd(re, otherRe, rr), TLanes.MultiplyAdd(im, otherIm, ii));
            (ri, ir) = (TLanes.MultiplyAdd(re, otherIm, ri), TLanes.MultiplyAdd(im, otherRe, ir));
        }
        return new Complex((rr + ii).Sum(), (ri - ir).Sum());
    }

    /// <summary>result[k] = Im(scale·(re[k] + j·im[k])·Thisᴴ·(vector k)), over the vectors from the first on.</summary>
    [MethodImpl(Hot)]
    public void Correlate(SplitComplex<TLanes> first, Complex scale, ReadOnlySpan<double> re, ReadOnlySpan<double> im, Span<double> result)
    {
        var stride = first._toIm;
        for (var k = 0; k < result.Length; k += 2)
        {
            // Two vectors at a time share the loads of this one. With an odd count, the last is done twice.
            var next = Math.Min(k + 1, result.Length - 1);
            ref double a = ref Unsafe.Add(ref first._re, 2 * k * stride),
                b = ref Unsafe.Add(ref first._re, 2 * next * stride);
            TLanes rr = default,
                ii = default,
                ri = default,
                ir = default,
                nextRr = default,
                nextIi = default,
                nextRi = default,
                nextIr = default;
            for (var v = 0; v < _length; v += TLanes.Count)
            {
                TLanes x = Re(v),
                    y = Im(v),
                    c = TLanes.Load(in a, v),
                    s = TLanes.Load(in a, stride + v),
                    nextC = TLanes.Load(in b, v),
                    nextS = TLanes.Load(in b, stride + v);
                (rr, ii, ri, ir) = (
                    TLanes.MultiplyAdd(x, c, rr),
                    TLanes.MultiplyAdd(y, s, ii),
                    TLanes.MultiplyAdd(x, s, ri),
                    TLanes.MultiplyAdd(y, c, ir)
                );
                (nextRr, nextIi) = (TLanes.MultiplyAdd(x, nextC, nextRr), TLanes.MultiplyAdd(y, nextS, nextIi));
                (nextRi, nextIr) = (TLanes.MultiplyAdd(x, nextS, nextRi), TLanes.MultiplyAdd(y, nextC, nextIr));
            }
            result[k] = Imaginary(scale * new Complex(re[k], im[k]), rr + ii, ri - ir);
            result[next] = Imaginary(scale * new Complex(re[next], im[next]), nextRr + nextIi, nextRi - nextIr);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Imaginary(Complex factor, TLanes re, TLanes im) =>
        (re * TLanes.All(factor.Imaginary) + im * TLanes.All(factor.Real)).Sum();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Re(int v) => TLanes.Load(in _re, v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Im(int v) => TLanes.Load(in _re, _toIm + v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int v, TLanes re, TLanes im)
    {
        re.Store(ref _re, v);
        im.Store(ref _re, _toIm + v);
    }
}
