using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>The fields of a run of a norm's elements, and the way from their slopes to the norm's gradient.</summary>
internal sealed class ArrayFactor<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private readonly int _first,
        _total,
        _toY;
    private readonly Dense<T> _elements;
    private double _gain;

    /// <param name="grid">The grid and its edges, if there is one.</param>
    /// <param name="total">The elements that the variables describe.</param>
    /// <param name="first">The first of this factor's.</param>
    /// <param name="count">Their number.</param>
    /// <param name="isWeighted">Whether this factor carries the samples' weights. Of a product, only one may.</param>
    public ArrayFactor(SidelobeSamples? grid, int total, int first, int count, bool isWeighted)
    {
        (_first, _total, _toY, _elements) = (first, total, grid?.Region.IsLine == true ? 0 : total, new Dense<T>(3, count));
        Grid = grid is null ? null : new(grid.U, grid.V, isWeighted ? grid.Mask : null, _elements);
        List = new(_elements, total, isWeighted);
        List.SetSamples(grid?.Edges, null);
    }

    public GridField<TLanes, T>? Grid { get; }
    public ListField<TLanes, T> List { get; }

    /// <summary>The weights are scaled to unit gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(double[] variables)
    {
        var weights = variables.Length > 2 * _total ? variables.AsSpan(2 * _total + _first, _elements.Columns) : [];
        _gain = weights.IsEmpty ? _elements.Columns : 0;
        foreach (var weight in weights)
            _gain += weight;
        var scale = 1 / _gain;
        for (var k = 0; k < _elements.Columns; k++)
        {
            _elements[0, k] = T.CreateTruncating(variables[_first + k]);
            _elements[1, k] = T.CreateTruncating(variables[_toY + _first + k]);
            _elements[2, k] = T.CreateTruncating(weights.IsEmpty ? scale : weights[k] * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(RunningNorm norm, double shares, Dense<T> slopes)
    {
        var (gradient, scale, perGain) = (norm.Gradient, 1 / norm.Peak, 1 / _gain);
        for (var k = 0; k < _elements.Columns; k++)
        {
            var rate = Math.Tau * scale * double.CreateTruncating(_elements[2, k]);
            gradient[_first + k] += rate * double.CreateTruncating(slopes[0, k]);
            gradient[_toY + _first + k] += rate * double.CreateTruncating(slopes[1, k]);
        }
        for (var k = 0; k < _elements.Columns && gradient.Length > 2 * _total; k++)
            gradient[2 * _total + _first + k] += (scale * double.CreateTruncating(slopes[2, k]) - shares) * perGain;
    }
}
