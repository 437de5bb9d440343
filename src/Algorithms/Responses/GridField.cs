using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>Weighted fields on a grid, and the way back from adjoints of them to slopes.</summary>
internal sealed class GridField<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private readonly IDirectionGrid _grid;
    private readonly bool _isTransposed;
    private readonly int _rows,
        _columns;
    private readonly Dense<T> _elements,
        _slopes,
        _sums,
        _mask;
    private readonly InterpolatedSums<TLanes, T>? _interpolated;
    private GridSums<T>? _direct,
        _used;

    /// <param name="grid">The directions.</param>
    /// <param name="isWeighted">Whether the grid's mask applies.</param>
    /// <param name="elements">Rows of x, y and weight, which the caller fills before each use.</param>
    /// <param name="mostKnots">Elements that fit within so many of its knots take <see cref="InterpolatedSums{TLanes, T}"/>.</param>
    public GridField(IDirectionGrid grid, bool isWeighted, Dense<T> elements, int mostKnots)
    {
        (_grid, _rows, _columns) = (grid, grid.U.Length, grid.V.Length);
        _isTransposed = grid.Coordinates(new Point(0, 1)).X != 0;
        (_elements, _slopes) = (elements, new(3, elements.Columns));
        (_sums, _mask) = (new(2 * _rows, 2 * _columns), new(2 * _rows, _columns));
        _interpolated = mostKnots > KaiserBessel.Taps ? new(grid, elements.Columns, mostKnots) : null;
        for (var i = 0; i < _mask.Rows; i++)
        {
            var weights = grid.Mask[i];
            var row = _mask.Row(i);
            for (var j = 0; j < _columns; j++)
                row[j] = isWeighted ? T.CreateTruncating(weights[j]) : T.One;
        }
    }

    /// <summary>A row for each u and then each −u: the real parts along v, and then the imaginary parts.</summary>
    public FieldRows<T> Fields => new(_sums.Row(0)[.._columns], _sums.Row(0)[_columns..], _sums.Rows, _sums.Stride);

    /// <summary>Computes the fields, and returns their highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Compute()
    {
        Transpose(_elements);
        _used = _interpolated?.Fits(_elements) == true ? _interpolated : _direct ??= new DirectSums<TLanes, T>(_grid, _elements.Columns);
        _used.Compute(_elements, _sums);
        Transpose(_elements);
        var (rows, columns) = (_rows, _columns);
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
        var (rows, columns) = (_rows, _columns);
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
        _used?.Slopes(_sums, _slopes);
        Transpose(_slopes);
        return _slopes;
    }

    /// <summary>Turns rows of x and y into the grid's axes, or back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(Dense<T> rows)
    {
        for (var k = 0; _isTransposed && k < rows.Columns; k += TLanes.Count)
        {
            TLanes x = TLanes.Load(in rows[0, k], 0),
                y = TLanes.Load(in rows[1, k], 0);
            y.Store(ref rows[0, k], 0);
            x.Store(ref rows[1, k], 0);
        }
    }
}
