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

        // Interpolation is right to 1e-4, which suits single precision alone.
        Grid = grid is null ? null : new(grid, isWeighted, _elements, typeof(T) == typeof(float) ? grid.MostKnots(count) : 0);
        List = new(_elements, total, isWeighted);
        List.SetSamples(grid?.Edges, null);
    }

    public GridField<TLanes, T>? Grid { get; }
    public ListField<TLanes, T> List { get; }

    /// <summary>The weights are scaled to unit gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(double[] variables)
    {
        Span<T> xs = _elements.Row(0),
            ys = _elements.Row(1),
            gains = _elements.Row(2);
        var weights = variables.Length > 2 * _total ? variables.AsSpan(2 * _total + _first, xs.Length) : [];
        _gain = weights.IsEmpty ? xs.Length : Vectors.Sum(weights);
        Vectors.Convert(variables.AsSpan(_first, xs.Length), 1, xs);
        Vectors.Convert(variables.AsSpan(_toY + _first, xs.Length), 1, ys);
        if (weights.IsEmpty)
            gains.Fill(T.CreateTruncating(1 / _gain));
        else
            Vectors.Convert(weights, 1 / _gain, gains);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(RunningNorm norm, double shares, Dense<T> slopes)
    {
        var (gradient, count) = (norm.Gradient, _elements.Columns);
        var (scale, perGain) = (1 / norm.Peak, 1 / _gain);
        for (var axis = 0; axis < 2; axis++)
        {
            Vectors.Multiply<TLanes, T>(slopes.PaddedRow(axis), _elements.PaddedRow(2));
            Vectors.AddConverted<T>(gradient.AsSpan(axis * _toY + _first, count), Math.Tau * scale, slopes.Row(axis), 0);
        }
        if (gradient.Length > 2 * _total)
            Vectors.AddConverted<T>(gradient.AsSpan(2 * _total + _first, count), scale * perGain, slopes.Row(2), -shares * perGain);
    }
}
