using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// The sidelobe norm of a two-way pattern. Each factor is computed alone, so the work grows with the sum of their elements.
/// </summary>
internal sealed class ProductNorm<TLanes>(SidelobeSamples grid, int first, int second) : SidelobeNorm
    where TLanes : struct, ILanes<TLanes, float>
{
    private readonly ArrayFactor<TLanes, float> _first = new(grid, first + second, 0, first, isWeighted: true),
        _second = new(grid, first + second, first, second, isWeighted: false);

    public override void SetSamples(ReadOnlySpan<Sample> samples, Symmetric2? ellipse = null)
    {
        _first.List.SetSamples(samples, ellipse);
        _second.List.SetSamples(samples, ellipse);
    }

    public override void AddTo(RunningNorm norm, double[] variables)
    {
        _first.Load(variables);
        _second.Load(variables);
        if (_first.Grid is { } a && _second.Grid is { } b)
        {
            a.Compute();
            b.Compute();
            var (peak, shares) = (0.0, 0.0);
            for (var row = 0; row < a.Rows; row++)
                peak = Math.Max(peak, Peak(a.Re(row), a.Im(row), b.Re(row), b.Im(row)));
            norm.Admit(peak);
            for (var row = 0; row < a.Rows; row++)
                shares += ToAdjoints(a.Re(row), a.Im(row), b.Re(row), b.Im(row), norm);
            Add(norm, shares, a.Slopes(), b.Slopes());
        }
        var (c, d, inWeights) = (_first.List, _second.List, variables.Length > 2 * (first + second));
        for (var run = 0; run < c.Runs; run++)
        {
            c.Compute(run);
            d.Compute(run);
            norm.Admit(Peak(c.Re, c.Im, d.Re, d.Im));
            Add(norm, ToAdjoints(c.Re, c.Im, d.Re, d.Im, norm), c.Slopes(inWeights), d.Slopes(inWeights));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Power(Span<float> re, Span<float> im, int j) =>
        TLanes.MultiplyAdd(TLanes.Load(in re[j], 0), TLanes.Load(in re[j], 0), TLanes.Load(in im[j], 0) * TLanes.Load(in im[j], 0));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Peak(Span<float> aRe, Span<float> aIm, Span<float> bRe, Span<float> bIm)
    {
        TLanes peak = default;
        for (var j = 0; j < aRe.Length; j += TLanes.Count)
            peak = TLanes.Max(peak, Power(aRe, aIm, j) * Power(bRe, bIm, j));
        return Lanes.Largest<TLanes, float>(peak);
    }

    /// <summary>As <see cref="PNorm.ToAdjoints"/>, where each factor's adjoint is also scaled by the other's power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ToAdjoints(Span<float> aRe, Span<float> aIm, Span<float> bRe, Span<float> bIm, RunningNorm norm)
    {
        var squarings = BitOperations.Log2((uint)norm.Power) - 1;
        TLanes sum = default,
            scale = TLanes.All((float)(1 / norm.Peak)),
            least = TLanes.All((float)norm.Floor);
        for (var j = 0; j < aRe.Length; j += TLanes.Count)
        {
            TLanes a = Power(aRe, aIm, j),
                b = Power(bRe, bIm, j);
            var factor = PNorm.Raise<TLanes, float>(TLanes.Max(a * b * scale, least), squarings, ref sum);
            (TLanes.Load(in aRe[j], 0) * (factor * b)).Store(ref aRe[j], 0);
            (TLanes.Load(in aIm[j], 0) * (factor * b)).Store(ref aIm[j], 0);
            (TLanes.Load(in bRe[j], 0) * (factor * a)).Store(ref bRe[j], 0);
            (TLanes.Load(in bIm[j], 0) * (factor * a)).Store(ref bIm[j], 0);
        }
        return sum.Sum();
    }

    private void Add(RunningNorm norm, double shares, Dense<float> firstSlopes, Dense<float> secondSlopes)
    {
        norm.Add(shares);
        _first.AddSlopes(norm, shares, firstSlopes);
        _second.AddSlopes(norm, shares, secondSlopes);
    }
}
