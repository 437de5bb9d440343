using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// The fast path's norm: W·|F|/|F(0)| over a grid and a list of samples. Without variables for the weights, they are equal.
/// </summary>
internal abstract class SidelobeNorm : PatternNorm
{
    /// <summary>Single precision is twice as fast, and enough for all but the last hundredths of a decibel.</summary>
    /// <param name="grid">The grid and its edges, or null for a list alone.</param>
    /// <param name="elements">The number of elements.</param>
    public static SidelobeNorm Create<T>(SidelobeSamples? grid, int elements)
        where T : unmanaged, INumber<T> =>
        Lanes.Use512 ? new SidelobeNorm<Lanes512<T>, T>(grid, elements) : new SidelobeNorm<NativeLanes<T>, T>(grid, elements);

    /// <summary>For a pattern that is the product of two arrays'. The first array's elements come first.</summary>
    public static SidelobeNorm OfProduct(SidelobeSamples grid, int first, int second) =>
        Lanes.Use512 ? new ProductNorm<Lanes512<float>>(grid, first, second) : new ProductNorm<NativeLanes<float>>(grid, first, second);

    /// <summary>Replaces the list by those of these samples that lie outside the ellipse, if there is one.</summary>
    public abstract void SetSamples(ReadOnlySpan<Sample> samples, Symmetric2? ellipse = null);
}

internal sealed class SidelobeNorm<TLanes, T>(SidelobeSamples? grid, int count) : SidelobeNorm
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private readonly ArrayFactor<TLanes, T> _factor = new(grid, count, 0, count, isWeighted: true);

    public override void SetSamples(ReadOnlySpan<Sample> samples, Symmetric2? ellipse = null) => _factor.List.SetSamples(samples, ellipse);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(RunningNorm norm, double[] variables)
    {
        var list = _factor.List;
        _factor.Load(variables);
        if (_factor.Grid is { } onGrid)
        {
            norm.Admit(onGrid.Compute());
            var shares = PNorm.ToAdjoints<TLanes, T>(onGrid.Fields, norm.Peak, norm.Power, norm.Floor);
            norm.Add(shares);
            _factor.AddSlopes(norm, shares, onGrid.Slopes());
        }
        for (var run = 0; run < list.Runs; run++)
        {
            norm.Admit(list.Compute(run));
            var shares = PNorm.ToAdjoints<TLanes, T>(list.Fields, norm.Peak, norm.Power, norm.Floor);
            norm.Add(shares);
            _factor.AddSlopes(norm, shares, list.Slopes(inWeights: variables.Length > 2 * count));
        }
    }
}
