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
            norm.Admit(Peak(a.Fields, b.Fields));
            Add(norm, ToAdjoints(a.Fields, b.Fields, norm), a.Slopes(), b.Slopes());
        }
        var (c, d, inWeights) = (_first.List, _second.List, variables.Length > 2 * (first + second));
        for (var run = 0; run < c.Runs; run++)
        {
            c.Compute(run);
            d.Compute(run);
            norm.Admit(Peak(c.Fields, d.Fields));
            Add(norm, ToAdjoints(c.Fields, d.Fields, norm), c.Slopes(inWeights), d.Slopes(inWeights));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Power(FieldRows<float> fields, int row, int j)
    {
        TLanes re = TLanes.Load(in fields.Re(row), j),
            im = TLanes.Load(in fields.Im(row), j);
        return TLanes.MultiplyAdd(re, re, im * im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scale(FieldRows<float> fields, int row, int j, TLanes factor)
    {
        (TLanes.Load(in fields.Re(row), j) * factor).Store(ref fields.Re(row), j);
        (TLanes.Load(in fields.Im(row), j) * factor).Store(ref fields.Im(row), j);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Peak(FieldRows<float> first, FieldRows<float> second)
    {
        TLanes peak = default;
        for (var row = 0; row < first.Rows; row++)
        {
            for (var j = 0; j < first.Columns; j += TLanes.Count)
                peak = TLanes.Max(peak, Power(first, row, j) * Power(second, row, j));
        }
        return Lanes.Largest<TLanes, float>(peak);
    }

    /// <summary>As <see cref="PNorm.ToAdjoints"/>, where each factor's adjoint is also scaled by the other's power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ToAdjoints(FieldRows<float> first, FieldRows<float> second, RunningNorm norm)
    {
        var squarings = BitOperations.Log2((uint)norm.Power) - 1;
        TLanes sum = default,
            scale = TLanes.All((float)(1 / norm.Peak)),
            least = TLanes.All((float)norm.Floor);
        for (var row = 0; row < first.Rows; row++)
        {
            for (var j = 0; j < first.Columns; j += TLanes.Count)
            {
                TLanes a = Power(first, row, j),
                    b = Power(second, row, j);
                var factor = PNorm.Raise<TLanes, float>(TLanes.Max(a * b * scale, least), squarings, ref sum);
                Scale(first, row, j, factor * b);
                Scale(second, row, j, factor * a);
            }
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
