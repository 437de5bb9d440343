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
        _slopes,
        _scratch,
        _turn;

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
        (_elements, _slopes, _scratch, _turn) = (elements, new(3, count), new(1, 2 * _v.Length), new(2, count));
        (_alongU, _adjointAlongU) = (new(2 * _u.Length, count), new(2 * _u.Length, count));
        (_alongV, _adjointAlongV, _weightedAlongV) = (new(2 * _v.Length, count), new(2 * _v.Length, count), new(count, 2 * _v.Length));
        (_sums, _mask) = (new(2 * _u.Length, 2 * _v.Length), new(2 * _u.Length, _v.Length));
        for (var i = 0; i < _mask.Rows; i++)
        {
            for (var j = 0; j < v.Length; j++)
                _mask[i, j] = mask is null ? T.One : T.CreateTruncating(mask[i][j]);
        }
    }

    public int Rows => _sums.Rows;

    public Span<T> Re(int row) => _sums.Row(row)[.._v.Length];

    public Span<T> Im(int row) => _sums.Row(row)[_v.Length..];

    /// <summary>Computes the fields, and returns their highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Compute()
    {
        Tabulate(_elements.PaddedRow(X), _u, _alongU);
        Tabulate(_elements.PaddedRow(Y), _v, _alongV);
        int rows = _u.Length,
            columns = _v.Length;
        _weightedAlongV.Clear();
        for (var k = 0; k < _count; k++)
        {
            Phasors.Fill<TLanes, T>(_v, _elements[Y, k], _v, T.Zero, _scratch.Row(0)[..columns], _scratch.Row(0)[columns..]);
            Vectors.AddScaled<TLanes, T>(_weightedAlongV.Row(k), _elements[Weight, k], _scratch.Row(0));
        }
        Products.Multiply<TLanes, T>(_alongU, false, _weightedAlongV, _sums);
        TLanes peak = default;
        for (var i = 0; i < rows; i++)
        {
            ref T upper = ref _sums[i, 0],
                lower = ref _sums[rows + i, 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes cc = TLanes.Load(in upper, j),
                    cs = TLanes.Load(in upper, columns + j);
                TLanes sc = TLanes.Load(in lower, j),
                    ss = TLanes.Load(in lower, columns + j);
                TLanes right = TLanes.Load(in _mask[i, j], 0),
                    left = TLanes.Load(in _mask[rows + i, j], 0);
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
                lower = ref _sums[rows + i, 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes right = TLanes.Load(in _mask[i, j], 0),
                    left = TLanes.Load(in _mask[rows + i, j], 0);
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

    /// <summary>The slopes in one coordinate and in the weights. Either axis gives the same slopes in the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Contract(Dense<T> table, Dense<T> adjoint, T[] axis, int coordinate)
    {
        for (var k = 0; k < _count; k += TLanes.Count)
        {
            TLanes position = default,
                weight = default;
            for (var i = 0; i < axis.Length; i++)
            {
                TLanes cos = TLanes.Load(in table[i, k], 0),
                    sin = TLanes.Load(in table[axis.Length + i, k], 0);
                TLanes onCos = TLanes.Load(in adjoint[i, k], 0),
                    onSin = TLanes.Load(in adjoint[axis.Length + i, k], 0);
                weight += cos * onCos + sin * onSin;
                position = TLanes.MultiplyAdd(cos * onSin - sin * onCos, TLanes.All(axis[i]), position);
            }
            position.Store(ref _slopes[coordinate, k], 0);
            weight.Store(ref _slopes[Weight, k], 0);
        }
    }

    /// <summary>
    /// The axis holds midpoints, so each row is the one before, turned by twice the first. Fresh rows bound the rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(Span<T> coordinates, T[] axis, Dense<T> table)
    {
        const int FreshEvery = 16;
        Phasors.Fill<TLanes, T>(coordinates, axis[0] + axis[0], coordinates, T.Zero, _turn.PaddedRow(0), _turn.PaddedRow(1));
        ref var turn = ref _turn[0, 0];
        var (stride, toSines, count) = (table.Stride, axis.Length * table.Stride, _count);
        for (var i = 0; i < axis.Length; i++)
        {
            if (i % FreshEvery == 0)
            {
                Phasors.Fill<TLanes, T>(coordinates, axis[i], coordinates, T.Zero, table.PaddedRow(i), table.PaddedRow(axis.Length + i));
                continue;
            }
            ref var before = ref table[i - 1, 0];
            for (var k = 0; k < count; k += TLanes.Count)
            {
                TLanes cos = TLanes.Load(in before, k),
                    sin = TLanes.Load(in before, toSines + k);
                TLanes turnCos = TLanes.Load(in turn, k),
                    turnSin = TLanes.Load(in turn, stride + k);
                (cos * turnCos - sin * turnSin).Store(ref before, stride + k);
                (sin * turnCos + cos * turnSin).Store(ref before, stride + toSines + k);
            }
        }
    }
}
