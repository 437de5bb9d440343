using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// The sidelobes' term, with the array's gain for an envelope in dBi, and a penalty for a mask. With M the logarithm of the mask's
/// norm over its ceilings, the penalty is a soft max(0, M) that is steep enough to end with M below 0.
/// </summary>
internal sealed class LimitedSidelobes : ISidelobeTerm
{
    /// <summary>The dB of sidelobe level that are given for one of the mask's, at most.</summary>
    private const double Price = 6;

    /// <summary>In nepers: the mask is aimed at from this far inside.</summary>
    private const double Margin = 0.004;

    private readonly PlacementProblem _problem;
    private readonly ISidelobeTerm _sidelobes;
    private readonly WindowSample[] _grid;
    private WindowSample[] _earlierTops = [];
    private PatternNorm? _mask;

    public LimitedSidelobes(PlacementProblem problem, ISidelobeTerm sidelobes, double oversampling)
    {
        (_problem, _sidelobes) = (problem, sidelobes);
        _grid = [.. Specification.Windows.SelectMany(window => problem.Samples(window, PerLobe(Specification, oversampling)))];
        _mask = _grid.Length > 0 ? problem.NormOf(_grid) : null;
    }

    private Specification Specification => _problem.Specification;

    public static double Samples(Specification specification, double oversampling) =>
        specification.Windows.Sum(window => window.Count(PerLobe(specification, oversampling)));

    public CostTerm Term(int power)
    {
        var (sidelobes, slopes) = (_sidelobes.Term(power), new double[3 * _problem.Elements]);
        double Penalty(PatternNorm mask, double[] variables, double[] gradient)
        {
            var excess = power * (mask.Evaluate(variables, power, slopes) + Margin);
            Vectors.AddScaled(gradient.AsSpan(), Price / (1 + Math.Exp(-excess)), slopes);
            return Price / power * (Math.Max(excess, 0) + Math.Log(1 + Math.Exp(-Math.Abs(excess))));
        }
        return (variables, gradient) =>
            sidelobes(variables, gradient)
            + (_problem.LacksArrayGain ? AddArrayGain(variables, gradient) : 0)
            + (_mask is null ? 0 : Penalty(_mask, variables, gradient));
    }

    public void AddTops(Layout layout)
    {
        _sidelobes.AddTops(layout);
        if (_mask is null)
            return;
        var array = Specification.Drive(_problem.Repair(layout) ?? layout);
        WindowSample[] tops =
        [
            .. Specification.Windows.SelectMany(window => window.Tops(array, 0.7).Take(layout.Count).Select(top => top.Sample)),
        ];
        _mask = _problem.NormOf([.. _grid, .. tops, .. _earlierTops]);
        _earlierTops = tops;
    }

    private static double PerLobe(Specification specification, double oversampling) => oversampling * (specification.IsCut ? 2 : 1);

    /// <summary>log(Σw / ‖w‖).</summary>
    private double AddArrayGain(double[] variables, double[] gradient)
    {
        var weights = variables[(2 * _problem.Elements)..];
        var (sum, power) = (weights.Sum(), Vectors.Dot<double>(weights, weights));
        for (var k = 0; k < weights.Length; k++)
            gradient[2 * weights.Length + k] += 1 / sum - weights[k] / power;
        return Math.Log(sum * sum / power) / 2;
    }
}
