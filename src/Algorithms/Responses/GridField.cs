using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// Weighted fields on a grid, and the way back from adjoints of them to slopes. With real weights, the four sums
/// Σw·(cos or sin of 2πxu)·(cos or sin of 2πyv) give the field at (u, v) and at (−u, v). They are one matrix product, and the
/// slopes are two more.
/// </summary>
internal sealed class GridField<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private const int X = 0,
        Y = 1,
        Weight = 2;

    private readonly int _count;
    private readonly T[] _u,
        _v;
    private readonly Dense<T> _elements,
        _slopes;

    // Each table holds a block of cosines, then a block of sines.
    private readonly Dense<T> _alongU,
        _alongV,
        _weightedAlongV;
    private readonly Dense<T> _sums,
        _mask,
        _adjointAlongU,
        _adjointAlongV;

    /// <param name="u">The grid's positive u, as midpoints of equal steps.</param>
    /// <param name="v">Its v.</param>
    /// <param name="mask">Weights, in a row for each u and then one for each −u. Null makes them all 1.</param>
    /// <param name="elements">Rows of x, y and weight, which the caller fills before each use.</param>
    public GridField(double[] u, double[] v, float[][]? mask, Dense<T> elements)
    {
        var count = _count = elements.Columns;
        _u = [.. u.Select(T.CreateTruncating)];
        _v = [.. v.Select(T.CreateTruncating)];
        (_elements, _slopes) = (elements, new(3, count));
        (_alongU, _adjointAlongU) = (new(2 * _u.Length, count), new(2 * _u.Length, count));
        (_alongV, _adjointAlongV, _weightedAlongV) = (new(2 * _v.Length, count), new(2 * _v.Length, count), new(count, 2 * _v.Length));
        (_sums, _mask) = (new(2 * _u.Length, 2 * _v.Length), new(2 * _u.Length, _v.Length));
        for (var i = 0; i < _mask.Rows; i++)
        {
            for (var j = 0; j < v.Length; j++)
                _mask[i, j] = mask is null ? T.One : T.CreateTruncating(mask[i][j]);
        }
    }

    /// <summary>A row for each u and then each −u: the real parts along v, and then the imaginary parts.</summary>
    public FieldRows<T> Fields => new(_sums.Row(0)[.._v.Length], _sums.Row(0)[_v.Length..], _sums.Rows, _sums.Stride);

    /// <summary>Computes the fields, and returns their highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Compute()
    {
        Tabulate(_elements.PaddedRow(X), _u, _alongU);
        Tabulate(_elements.PaddedRow(Y), _v, _alongV);
        int rows = _u.Length,
            columns = _v.Length;
        TabulateWeighted();
        Products.Multiply<TLanes, T>(_alongU, false, _weightedAlongV, _sums);
        TLanes peak = default;
        for (var i = 0; i < rows; i++)
        {
            ref T upper = ref _sums[i, 0],
                lower = ref _sums[rows + i, 0],
                rightMask = ref _mask[i, 0],
                leftMask = ref _mask[rows + i, 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes cc = TLanes.Load(in upper, j),
                    cs = TLanes.Load(in upper, columns + j);
                TLanes sc = TLanes.Load(in lower, j),
                    ss = TLanes.Load(in lower, columns + j);
                TLanes right = TLanes.Load(in rightMask, j),
                    left = TLanes.Load(in leftMask, j);
                TLanes rightRe = (cc - ss) * right,
                    rightIm = (cs + sc) * right,
                    leftRe = (cc + ss) * left,
                    leftIm = (cs - sc) * left;
                rightRe.Store(ref upper, j);
                rightIm.Store(ref upper, columns + j);
                leftRe.Store(ref lower, j);
                leftIm.Store(ref lower, columns + j);
                peak = TLanes.Max(peak, TLanes.Max(rightRe * rightRe + rightIm * rightIm, leftRe * leftRe + leftIm * leftIm));
            }
        }
        return double.CreateTruncating(Lanes.Largest<TLanes, T>(peak));
    }

    /// <summary>From adjoints in place of the fields: the slopes in x and y, both but for 2πw, and in the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense<T> Slopes()
    {
        int rows = _u.Length,
            columns = _v.Length;
        for (var i = 0; i < rows; i++)
        {
            ref T upper = ref _sums[i, 0],
                lower = ref _sums[rows + i, 0],
                rightMask = ref _mask[i, 0],
                leftMask = ref _mask[rows + i, 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes right = TLanes.Load(in rightMask, j),
                    left = TLanes.Load(in leftMask, j);
                TLanes rightRe = TLanes.Load(in upper, j) * right,
                    rightIm = TLanes.Load(in upper, columns + j) * right;
                TLanes leftRe = TLanes.Load(in lower, j) * left,
                    leftIm = TLanes.Load(in lower, columns + j) * left;
                (rightRe + leftRe).Store(ref upper, j);
                (rightIm + leftIm).Store(ref upper, columns + j);
                (rightIm - leftIm).Store(ref lower, j);
                (leftRe - rightRe).Store(ref lower, columns + j);
            }
        }
        Products.Multiply<TLanes, T>(_sums, false, _alongV, _adjointAlongU);
        Products.Multiply<TLanes, T>(_sums, true, _alongU, _adjointAlongV);
        Contract(_alongU, _adjointAlongU, _u, X);
        Contract(_alongV, _adjointAlongV, _v, Y);
        return _slopes;
    }

    /// <summary>The table along v once more, with a row for each element and times its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TabulateWeighted()
    {
        var (columns, stride) = (_v.Length, _weightedAlongV.Stride);
        ReadOnlySpan<T> ys = _elements.Row(Y),
            weights = _elements.Row(Weight);
        ref var table = ref _weightedAlongV[0, 0];
        for (var j = 0; j < columns; j += TLanes.Count)
        {
            var v = TLanes.Load(in _v[j], 0);
            for (var k = 0; k < ys.Length; k++)
            {
                Phasors.CosSin<TLanes, T>(v * TLanes.All(ys[k]), out var cos, out var sin);
                var weight = TLanes.All(weights[k]);
                (cos * weight).Store(ref table, k * stride + j);
                (sin * weight).Store(ref table, k * stride + columns + j);
            }
        }
    }

    /// <summary>The slopes in one coordinate and in the weights. Either axis gives the same slopes in the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Contract(Dense<T> table, Dense<T> adjoint, T[] axis, int coordinate)
    {
        ref T phasors = ref table[0, 0],
            adjoints = ref adjoint[0, 0];
        var (stride, toSines) = (table.Stride, axis.Length * table.Stride);
        for (var k = 0; k < _count; k += TLanes.Count)
        {
            TLanes position = default,
                weight = default;
            for (int i = 0, at = k; i < axis.Length; i++, at += stride)
            {
                TLanes cos = TLanes.Load(in phasors, at),
                    sin = TLanes.Load(in phasors, toSines + at);
                TLanes onCos = TLanes.Load(in adjoints, at),
                    onSin = TLanes.Load(in adjoints, toSines + at);
                weight += TLanes.MultiplyAdd(cos, onCos, sin * onSin);
                position = TLanes.MultiplyAdd(cos * onSin - sin * onCos, TLanes.All(axis[i]), position);
            }
            position.Store(ref _slopes[coordinate, k], 0);
            weight.Store(ref _slopes[Weight, k], 0);
        }
    }

    /// <summary>The axis holds midpoints, so each row is the one before, turned by twice the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(ReadOnlySpan<T> coordinates, T[] axis, Dense<T> table)
    {
        // Fresh rows bound the rounding, and let the processor work on several chains of turns at once.
        const int FreshEvery = 8;
        ref var phasors = ref table[0, 0];
        var (stride, toSines) = (table.Stride, axis.Length * table.Stride);
        for (var k = 0; k < _count; k += TLanes.Count)
        {
            var coordinate = TLanes.Load(in coordinates[k], 0);
            Phasors.CosSin<TLanes, T>(coordinate * TLanes.All(axis[0] + axis[0]), out var turnCos, out var turnSin);
            for (var first = 0; first < axis.Length; first += FreshEvery)
            {
                Phasors.CosSin<TLanes, T>(coordinate * TLanes.All(axis[first]), out var cos, out var sin);
                var end = Math.Min(first + FreshEvery, axis.Length) * stride;
                for (var at = first * stride + k; at < end; at += stride)
                {
                    cos.Store(ref phasors, at);
                    sin.Store(ref phasors, toSines + at);
                    var turned = cos * turnCos - sin * turnSin;
                    sin = TLanes.MultiplyAdd(sin, turnCos, cos * turnSin);
                    cos = turned;
                }
            }
        }
    }
}
