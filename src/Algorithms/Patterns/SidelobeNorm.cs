using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Patterns;

/// <summary>
/// The logarithm of the p-norm of W·|F|/|F(0)| over a grid and a list of samples, which tends to the peak sidelobe as p grows.
/// The power p is 2, 4, 8, …. The variables are every x, every y and then every real weight; without those, weights are equal.
/// For one thread.
/// </summary>
internal abstract class SidelobeNorm
{
    /// <summary>Single precision is twice as fast, and enough for all but the last hundredths of a decibel.</summary>
    /// <param name="grid">The grid and its edges, or null for a list alone.</param>
    /// <param name="elements">The number of elements.</param>
    public static SidelobeNorm Create<T>(SidelobeSamples? grid, int elements)
        where T : unmanaged, INumber<T> =>
        Lanes.Use512 ? new SidelobeNorm<Lanes512<T>, T>(grid, elements) : new SidelobeNorm<NativeLanes<T>, T>(grid, elements);

    public double Evaluate(double[] variables, int power, double[] gradient)
    {
        Array.Clear(gradient);
        var norm = new RunningNorm(power, gradient);
        AddTo(norm, variables);
        return norm.Close();
    }

    /// <summary>Replaces the list by those of these samples that lie outside the ellipse, if there is one.</summary>
    public abstract void Watch(ReadOnlySpan<Sample> samples, Symmetric2? ellipse = null);

    /// <summary>For a norm that has further parts.</summary>
    public abstract void AddTo(RunningNorm norm, double[] variables);
}

internal sealed class SidelobeNorm<TLanes, T> : SidelobeNorm
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private readonly int _count;
    private readonly bool _isLine;
    private readonly Dense<T> _elements;
    private readonly GridField<TLanes, T>? _grid;
    private readonly ListField<TLanes, T> _list;
    private double _gain;

    public SidelobeNorm(SidelobeSamples? grid, int count)
    {
        (_count, _isLine, _elements) = (count, grid?.Region.IsLine == true, new Dense<T>(3, count));
        (_grid, _list) = (grid is null ? null : new(grid, _elements), new(_elements));
        _list.Watch(grid?.Edges, null);
    }

    public override void Watch(ReadOnlySpan<Sample> samples, Symmetric2? ellipse = null) => _list.Watch(samples, ellipse);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(RunningNorm norm, double[] variables)
    {
        Load(variables);
        if (_grid is not null)
        {
            norm.Admit(_grid.Compute());
            var shares = 0.0;
            for (var row = 0; row < _grid.Rows; row++)
                shares += PNorm.Pulls<TLanes, T>(_grid.Re(row), _grid.Im(row), norm.Peak, norm.Power, norm.Floor);
            Add(norm, shares, _grid.Slopes());
        }
        for (var run = 0; run < _list.Runs; run++)
        {
            norm.Admit(_list.Compute(run));
            var shares = PNorm.Pulls<TLanes, T>(_list.Re, _list.Im, norm.Peak, norm.Power, norm.Floor);
            Add(norm, shares, _list.Slopes(inWeights: variables.Length > 2 * _count));
        }
    }

    /// <summary>The weights are scaled to unit gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(double[] variables)
    {
        var weights = variables.AsSpan(2 * _count);
        _gain = weights.IsEmpty ? _count : 0;
        foreach (var weight in weights)
            _gain += weight;
        var scale = 1 / _gain;
        for (var k = 0; k < _count; k++)
        {
            _elements[0, k] = T.CreateTruncating(variables[k]);
            _elements[1, k] = T.CreateTruncating(variables[_isLine ? k : _count + k]);
            _elements[2, k] = T.CreateTruncating(weights.IsEmpty ? scale : weights[k] * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RunningNorm norm, double shares, Dense<T> slopes)
    {
        norm.Add(shares);
        var (gradient, scale, perGain) = (norm.Gradient, 1 / norm.Peak, 1 / _gain);
        for (var k = 0; k < _count; k++)
        {
            var rate = Math.Tau * scale * double.CreateTruncating(_elements[2, k]);
            gradient[k] += rate * double.CreateTruncating(slopes[0, k]);
            gradient[_isLine ? k : _count + k] += rate * double.CreateTruncating(slopes[1, k]);
        }
        for (var k = 0; k < gradient.Length - 2 * _count; k++)
            gradient[2 * _count + k] += (scale * double.CreateTruncating(slopes[2, k]) - shares) * perGain;
    }
}
