using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>The sums as one product of the elements' tables along u and v. The slopes are two more.</summary>
internal sealed class DirectSums<TLanes, T>(IDirectionGrid grid, int count) : GridSums<T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private readonly T[] _u = [.. grid.U.Select(T.CreateTruncating)],
        _v = [.. grid.V.Select(T.CreateTruncating)];

    // Each table holds a block of cosines, then a block of sines.
    private readonly Dense<T> _alongU = new(2 * grid.U.Length, count),
        _alongV = new(2 * grid.V.Length, count),
        _weightedAlongV = new(count, 2 * grid.V.Length),
        _adjointAlongU = new(2 * grid.U.Length, count),
        _adjointAlongV = new(2 * grid.V.Length, count);

    public override void Compute(Dense<T> elements, Dense<T> sums)
    {
        Tabulate(elements.PaddedRow(X), _u, _alongU);
        Tabulate(elements.PaddedRow(Y), _v, _alongV);
        TabulateWeighted(elements);
        Products.Multiply<TLanes, T>(_alongU, false, _weightedAlongV, sums);
    }

    public override void Slopes(Dense<T> adjoints, Dense<T> slopes)
    {
        Products.Multiply<TLanes, T>(adjoints, false, _alongV, _adjointAlongU);
        Products.Multiply<TLanes, T>(adjoints, true, _alongU, _adjointAlongV);
        Contract(_alongU, _adjointAlongU, _u, slopes, X);
        Contract(_alongV, _adjointAlongV, _v, slopes, Y);
    }

    /// <summary>The table along v once more, with a row for each element and times its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TabulateWeighted(Dense<T> elements)
    {
        var (columns, stride) = (_v.Length, _weightedAlongV.Stride);
        ReadOnlySpan<T> ys = elements.Row(Y),
            weights = elements.Row(Weight);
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
    private void Contract(Dense<T> table, Dense<T> adjoint, T[] axis, Dense<T> slopes, int coordinate)
    {
        ref T phasors = ref table[0, 0],
            adjoints = ref adjoint[0, 0];
        var (stride, toSines) = (table.Stride, axis.Length * table.Stride);
        for (var k = 0; k < count; k += TLanes.Count)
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
            position.Store(ref slopes[coordinate, k], 0);
            weight.Store(ref slopes[Weight, k], 0);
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
        for (var k = 0; k < count; k += TLanes.Count)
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
