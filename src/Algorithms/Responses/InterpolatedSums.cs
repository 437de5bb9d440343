using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// The sums to 1e-4, as a non-uniform FFT finds them: each element's phasors along v are spread over a few equally spaced knots in
/// x. The product then runs over the knots, however many elements there are, and all slopes take only one more.
/// </summary>
internal sealed class InterpolatedSums<TLanes, T> : GridSums<T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private const int Taps = KaiserBessel.Taps;

    private readonly T[] _v;
    private readonly T _knotsPerUnit;

    /// <summary>A row for each knot: its phasors along u over the window's spectrum, and what it holds along v.</summary>
    private readonly Dense<T> _alongU,
        _knots;

    /// <summary>A row for each element.</summary>
    private readonly Dense<T> _alongV;

    /// <summary>For each element: the window at each of its knots, its slope in 2πx there, and the first of those knots.</summary>
    private readonly Dense<T> _window,
        _windowSlopes,
        _firstKnots;

    private T _origin;
    private int _used;

    public InterpolatedSums(IDirectionGrid grid, int count, int mostKnots)
    {
        var (rows, step) = (grid.U.Length, KaiserBessel.Step(grid.U[^1]));
        (_v, _knotsPerUnit) = ([.. grid.V.Select(T.CreateTruncating)], T.CreateTruncating(1 / step));
        var knots = WholeBlocks(mostKnots);
        (_alongU, _knots, _alongV) = (new(knots, 2 * rows), new(knots, 2 * _v.Length), new(count, 2 * _v.Length));
        (_window, _windowSlopes, _firstKnots) = (new(Taps, count), new(Taps, count), new(1, count));
        for (var i = 0; i < rows; i++)
        {
            var (phasor, turn) = ((Complex)(1 / KaiserBessel.Spectrum(grid.U[i] * step)), Phasors.Of(grid.U[i] * step));
            for (var knot = 0; knot < _alongU.Rows; knot++, phasor *= turn)
                (_alongU[knot, i], _alongU[knot, rows + i]) = (T.CreateTruncating(phasor.Real), T.CreateTruncating(phasor.Imaginary));
        }
    }

    /// <summary>Lays the knots under these elements, if there are enough. Moving them all changes only the phase of the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Fits(Dense<T> elements)
    {
        var xs = elements.Row(X);
        T low = xs[0],
            high = xs[0];
        foreach (var x in xs)
        {
            if (!T.IsFinite(x))
                return false;
            (low, high) = (T.MinNative(low, x), T.MaxNative(high, x));
        }
        var first = Math.Floor(double.CreateTruncating(low * _knotsPerUnit));
        var knots = Math.Floor(double.CreateTruncating(high * _knotsPerUnit)) - first + Taps;
        if (!(knots <= _knots.Rows))
            return false;
        (_origin, _used) = (T.CreateTruncating(first), WholeBlocks((int)knots));
        return true;
    }

    public override void Compute(Dense<T> elements, Dense<T> sums)
    {
        var knots = Used(_knots);
        knots.Clear();
        LayWindows(elements);
        Spread(elements);
        Products.Multiply<TLanes, T>(Used(_alongU), true, knots, sums);
    }

    public override void Slopes(Dense<T> adjoints, Dense<T> slopes)
    {
        Products.Multiply<TLanes, T>(Used(_alongU), false, adjoints, Used(_knots));
        Gather(slopes);
    }

    /// <summary>The matrix product takes four rows at a time.</summary>
    private static int WholeBlocks(int knots) => (knots + 3) / 4 * 4;

    private Dense<T> Used(Dense<T> table) => table.View(0, _used, table.Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstKnot(int element) => int.CreateTruncating(_firstKnots[0, element]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LayWindows(Dense<T> elements)
    {
        static TLanes All(double value) => TLanes.All(T.CreateTruncating(value));
        var perRadian = TLanes.All(_knotsPerUnit) * All(-2.0 / Taps / Math.Tau);
        for (var k = 0; k < elements.Columns; k += TLanes.Count)
        {
            var at = TLanes.Load(in elements[X, k], 0) * TLanes.All(_knotsPerUnit) - TLanes.All(_origin);

            // An element that stands on a knot may be rounded either way, which must not take its window off the knots.
            var first = TLanes.Min(TLanes.Max(TLanes.Round(at - All(0.5)), default), All(_used - Taps));
            first.Store(ref _firstKnots[0, k], 0);
            var z = (first - at + All(1 - Taps / 2)) * All(2.0 / Taps);
            for (var tap = 0; tap < Taps; tap++, z += All(2.0 / Taps))
            {
                KaiserBessel.At<TLanes, T>(z, out var value, out var slope);
                value.Store(ref _window[tap, k], 0);
                (slope * perRadian).Store(ref _windowSlopes[tap, k], 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(Dense<T> elements)
    {
        var (columns, toNextKnot, toNextTap) = (_v.Length, (nint)_knots.Stride, (nint)_window.Stride);
        ReadOnlySpan<T> ys = elements.Row(Y),
            weights = elements.Row(Weight);
        ref var vs = ref _v[0];
        for (var k = 0; k < ys.Length; k++)
        {
            ref T phasors = ref _alongV[k, 0],
                window = ref _window[0, k],
                knots = ref _knots[FirstKnot(k), 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                Phasors.CosSin<TLanes, T>(TLanes.Load(in vs, j) * TLanes.All(ys[k]), out var cos, out var sin);
                cos.Store(ref phasors, j);
                sin.Store(ref phasors, columns + j);
                (cos, sin) = (cos * TLanes.All(weights[k]), sin * TLanes.All(weights[k]));
                ref T share = ref window,
                    cosines = ref Unsafe.Add(ref knots, j),
                    sines = ref Unsafe.Add(ref cosines, columns);
                for (nint tap = 0, at = 0; tap < Taps; tap++, at += toNextKnot, share = ref Unsafe.Add(ref share, toNextTap))
                {
                    ref T onCos = ref Unsafe.Add(ref cosines, at),
                        onSin = ref Unsafe.Add(ref sines, at);
                    var factor = TLanes.All(share);
                    TLanes.MultiplyAdd(factor, cos, TLanes.Load(in onCos, 0)).Store(ref onCos, 0);
                    TLanes.MultiplyAdd(factor, sin, TLanes.Load(in onSin, 0)).Store(ref onSin, 0);
                }
            }
        }
    }

    /// <summary>The reverse of spreading, from the knots' adjoints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Dense<T> slopes)
    {
        var (columns, toNextKnot, toNextTap) = (_v.Length, (nint)_knots.Stride, (nint)_window.Stride);
        ref var vs = ref _v[0];
        for (var k = 0; k < slopes.Columns; k++)
        {
            ref T phasors = ref _alongV[k, 0],
                window = ref _window[0, k],
                windowSlopes = ref _windowSlopes[0, k],
                knots = ref _knots[FirstKnot(k), 0];
            TLanes inX = default,
                inY = default,
                inWeight = default;
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes onCos = default,
                    onSin = default,
                    cosInX = default,
                    sinInX = default;
                ref T cosines = ref Unsafe.Add(ref knots, j),
                    sines = ref Unsafe.Add(ref cosines, columns);
                for (nint tap = 0, at = 0, of = 0; tap < Taps; tap++, at += toNextKnot, of += toNextTap)
                {
                    TLanes c = TLanes.Load(in Unsafe.Add(ref cosines, at), 0),
                        s = TLanes.Load(in Unsafe.Add(ref sines, at), 0),
                        share = TLanes.All(Unsafe.Add(ref window, of)),
                        slope = TLanes.All(Unsafe.Add(ref windowSlopes, of));
                    (onCos, onSin) = (TLanes.MultiplyAdd(share, c, onCos), TLanes.MultiplyAdd(share, s, onSin));
                    (cosInX, sinInX) = (TLanes.MultiplyAdd(slope, c, cosInX), TLanes.MultiplyAdd(slope, s, sinInX));
                }
                TLanes cos = TLanes.Load(in phasors, j),
                    sin = TLanes.Load(in phasors, columns + j);
                inX += TLanes.MultiplyAdd(cos, cosInX, sin * sinInX);
                inY = TLanes.MultiplyAdd(cos * onSin - sin * onCos, TLanes.Load(in vs, j), inY);
                inWeight += TLanes.MultiplyAdd(cos, onCos, sin * onSin);
            }
            (slopes[X, k], slopes[Y, k], slopes[Weight, k]) = (inX.Sum(), inY.Sum(), inWeight.Sum());
        }
    }
}
