using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// What minimax descends: the sidelobe norm plus the spacing penalty, over positions and weights together. The weights are
/// 1 + δ·sin(t)/t, where δ has zero mean and t is its spread over the largest allowed, so they keep the efficiency exactly.
/// A crowded line has its gaps as variables, in place of the penalty.
/// </summary>
internal sealed class MinimaxCost(PlacementJob job, Symmetry symmetry, Func<Layout, TaperLimits>? limitsOf = null) : ILayoutCost
{
    /// <summary>A weight variable counts this much, so that it moves the pattern about as far as a position does.</summary>
    private const double WeightScale = 3;

    private readonly int _count = job.Elements;
    private readonly Pins _pins = job.Spacing.Pins;
    private readonly SpacingPenalty _penalty = new(job.Spacing, job.Elements);
    private readonly double[] _physical = new double[3 * job.Elements],
        _deviations = new double[job.Elements];
    private LineGaps? _gaps;
    private TaperLimits _limits = job.TaperLimits;

    public double[] Variables(Layout layout)
    {
        layout = job.Imposed?.Impose(layout) ?? _pins.Apply(layout);
        _limits = limitsOf?.Invoke(layout) ?? _limits;
        var mean = layout.Weights.Average(w => w.Real);
        var deviations = layout.Weights.Select(w => w.Real / mean - 1).ToArray();
        var share = Math.Sqrt(deviations.Average(Scalars.Square)) / _limits.LargestSpread;
        var stretch = share > 0 && double.IsFinite(share) ? Math.Asin(Math.Min(share, 1)) / share : 0;
        var valid = job.IsCrowdedLine ? job.Spacing.Repair(layout.Positions) : null;
        double[] variables = [.. Coordinates.Pack(layout.Positions), .. deviations.Select(d => d * stretch / WeightScale)];
        (_gaps = valid is null ? null : new LineGaps(job.Spacing, valid))?.Encode(variables);
        return variables;
    }

    public Layout Layout(double[] variables)
    {
        Expand(variables);
        return Arrays.Layout.Real(Coordinates.Unpack(_physical, _count), _physical[(2 * _count)..]);
    }

    public SmoothCost Objective(CostTerm sidelobes, double stiffness)
    {
        List<CostTerm> terms = [sidelobes];
        if (_gaps is null)
            terms.Add((x, gradient) => _penalty.Add(x, gradient, stiffness));
        if (double.IsFinite(_limits.LargestWeight))
            terms.Add((x, gradient) => AddOverdrive(x, gradient, stiffness));
        var sum = new CostSum([.. terms]);
        return (variables, gradient) => Evaluate(sum, variables, gradient);
    }

    /// <summary>The penalty on weights that are too large for the EIRP.</summary>
    private double AddOverdrive(double[] physical, double[] gradient, double stiffness)
    {
        var cost = 0.0;
        for (var k = 2 * _count; k < 3 * _count; k++)
        {
            var excess = Math.Max(Math.Abs(physical[k]) - _limits.LargestWeight, 0);
            cost += stiffness * excess * excess;
            gradient[k] += 2 * stiffness * Math.CopySign(excess, physical[k]);
        }
        return cost;
    }

    private double Evaluate(CostSum sum, double[] variables, double[] gradient)
    {
        var (t, shrink) = Expand(variables);
        var cost = sum.Evaluate(_physical, gradient);
        var slopes = gradient.AsSpan(2 * _count);
        if (_limits.LargestSpread > 0)
            ApplyChainRule(slopes, t, shrink);
        else
            slopes.Clear();
        symmetry.Restrict(gradient, _count);
        _pins.Hold(gradient, _count);
        _gaps?.ApplyChainRule(variables, gradient);
        return cost;
    }

    /// <summary>Turns slopes in the weights into slopes in their variables.</summary>
    private void ApplyChainRule(Span<double> slopes, double t, double shrink)
    {
        var mean = Vectors.Sum(slopes) / _count;
        var radial =
            t > 1e-6
                ? (Math.Cos(t) - shrink) * Vectors.Dot<double>(slopes, _deviations) / Vectors.Dot<double>(_deviations, _deviations)
                : 0;
        Vectors.Scale(slopes, WeightScale * shrink);
        Vectors.AddConverted<double>(slopes, WeightScale * radial, _deviations, -WeightScale * shrink * mean);
    }

    private (double T, double Shrink) Expand(double[] variables)
    {
        Array.Copy(variables, _physical, 2 * _count);
        _gaps?.Decode(variables, _physical);
        var weights = _physical.AsSpan(2 * _count);
        weights.Fill(1);
        if (!(_limits.LargestSpread > 0))
            return (0, 0);
        var ofWeights = variables.AsSpan(2 * _count);
        Array.Fill(_deviations, -WeightScale * Vectors.Sum(ofWeights) / _count);
        Vectors.AddScaled(_deviations.AsSpan(), WeightScale, ofWeights);
        var t = Vectors.Norm(_deviations) / Math.Sqrt(_count) / _limits.LargestSpread;
        var shrink = Scalars.Sinc(t / Math.PI);
        Vectors.AddScaled(weights, shrink, _deviations);
        return (t, shrink);
    }
}
