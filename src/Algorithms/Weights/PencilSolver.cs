using ClusterOpt.Algorithms.Numerics.Cones;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A pencil beam as a cone programme: the lowest t with F(0) = 1, |F| ≤ t on the sidelobes, the rules and the efficiency. It is
/// solved on a few samples, to which the true tops are added until none is higher. Each rule may give way at a steep price, so
/// that there is always a solution, and a mask that cannot be met shows which rows are at fault.
/// </summary>
internal sealed class PencilSolver(Requirements requirements)
{
    /// <summary>
    /// Beyond so many variables the first-order descent is quicker. Under a mask it converges slowly, so it starts later.
    /// </summary>
    private const int MostVariables = 330,
        MostUnderMask = 530;

    private const int MostExchanges = 30;
    private const double Price = 300;

    /// <summary>The rules are aimed at from this share inside, and the exchange ends when the tops are that near to the samples.</summary>
    private const double Margin = 6e-4;

    private readonly Point[] _positions = requirements.Positions;
    private readonly bool _isReal = requirements.IsEven;

    public bool IsAffordable => Variables <= (requirements.RuleCount > 0 ? MostUnderMask : MostVariables);

    private int Variables => _positions.Length * (_isReal ? 1 : 2);

    /// <summary>Null if the cone solver fails at once.</summary>
    public (Weighting Weighting, double BoundDb)? Solve()
    {
        var together = Solve(yielding: null);
        if (together is not ({ Excess: > 0 } nearest, _))
            return together;
        // One row that is enough to relax is a better answer than several.
        var faults = requirements.Measure(nearest.Taper).Rules.Index().Where(rule => rule.Item > 1).ToArray();
        var alone = faults.Length < 2 ? [] : faults.OrderByDescending(rule => rule.Item).Take(4).Select(rule => Solve(rule.Index));
        return alone
            .Where(found => found is var (weighting, _) && requirements.Misses(requirements.Measure(weighting.Taper)).Count() <= 1)
            .MinBy(found => found?.Weighting.Cost)
            ?? together;
    }

    /// <summary>One rule may give way, or all.</summary>
    private (Weighting Weighting, double BoundDb)? Solve(int? yielding)
    {
        var (limits, level) = (
            requirements.Limits(_isReal, requirements.Specification.IsCut ? 2 : 1.3),
            requirements.Specification.Envelope is null ? 0.03 : 0.5
        );
        var (grid, mostKept, lastGap) = (limits, 0.9, double.PositiveInfinity);
        (Weighting Weighting, Solution From)? best = null;
        Solution? last = null;
        for (
            var (exchange, tolerance) = (0, 1e-2);
            exchange < MostExchanges && SolveOn(limits, level, tolerance, yielding) is { } solution;
            exchange++
        )
        {
            var compliance = requirements.Measure((last = solution).Taper, 0.8);
            var ranked = requirements.Rank(solution.Taper, compliance);
            best = ranked.Cost < best?.Weighting.Cost || best is null ? (ranked, solution) : best;
            var gap =
                compliance
                    .Rules.Zip(solution.Allowed, (reached, allowed) => reached / allowed)
                    .Append(compliance.Sidelobe / solution.Level)
                    .Max() - 1;
            if ((gap < Margin && tolerance <= 2e-4) || compliance.SidelobeDb < WeightsSearch.DeepestDb)
                break;
            double Share(Limit limit) =>
                limit.Sample.Weight
                * Phasors.Dot(requirements.Row(limit), solution.Taper).Magnitude
                / (limit.Rule < 0 ? solution.Level : solution.Allowed[limit.Rule]);
            // Where few limits bind, many tapers are best, and one that is held by too few samples strays. The grid then returns.
            if (gap > 0.2 && gap > 4 * lastGap)
                (limits, mostKept) = ([.. limits.Union(grid)], mostKept / 3);
            // Samples far under their limits go, but only once the pattern has settled.
            var keep = Math.Min(1 - 4 * gap, mostKept);
            lastGap = gap;
            var tops = compliance
                .Tops.Where(top => Share(top) > 1 + Margin / 3)
                .Select(top =>
                    _isReal && !Requirements.IsUpper(top.Sample.Direction)
                        ? top with
                        {
                            Sample = top.Sample with { Direction = top.Sample.Direction * -1 },
                        }
                        : top
                );
            limits = [.. limits.Where(limit => Share(limit) > keep), .. tops.DistinctBy(top => top.Place)];
            (level, tolerance) = (Math.Max(solution.Level, 1e-7), Math.Clamp(gap / 100, 3e-5, 1e-2));
        }
        return best is var (weighting, _) && last is not null
            ? (weighting, DualBound.Of(requirements, last.Multipliers, last.OnNorm, _isReal))
            : null;
    }

    /// <summary>The variables are N times the taper, t over the expected level, and each rule's excess.</summary>
    private Solution? SolveOn(Limit[] limits, double level, double tolerance, int? yielding)
    {
        var (count, rules, t) = (_positions.Length, requirements.RuleCount, Variables);
        var problem = new ConeProblem(t + 1 + rules, 1, [], [.. limits.Select(_ => 3), .. Enumerable.Repeat(1, rules), t + 1]);
        var beam = requirements.BeamRow;
        for (var n = 0; n < t; n++)
            problem.A[0, n] = (n < count ? beam[n].Real : -beam[n - count].Imaginary) / count;
        (problem.B[0], problem.C[t]) = (1, 1);
        foreach (var (i, limit) in limits.Index())
        {
            var ((_, weight), rule, _) = limit;
            (problem.M[3 * i, t + 1 + rule], problem.H[3 * i]) = (
                rule < 0 || (yielding ?? rule) == rule ? 1 : 0,
                rule < 0 ? 0 : 1 - Margin
            );
            TaperGram.WriteRows(problem.M, 3 * i + 1, requirements.Row(limit), weight / count / (rule < 0 ? level : 1), _isReal);
        }
        var row = 3 * limits.Length;
        for (var rule = 0; rule < rules; rule++)
            (problem.M[row++, t + 1 + rule], problem.C[t + 1 + rule]) = (1, Price);
        problem.H[row] = Math.Max(
            1 / Math.Sqrt(requirements.MinEfficiency) * (1 - 1e-5),
            (1 + 1e-9) / Math.Sqrt(beam.Average(Phasors.Power))
        );
        for (var n = 0; n < t; n++)
            problem.M[row + 1 + n, n] = 1 / Math.Sqrt(count);
        var solver = new ConeSolver(problem);
        if (solver.Solve(tolerance) is not { } x)
            return null;
        double[] allowed = [.. x[(t + 1)..].Select(excess => 1 - Margin + Math.Max(excess, 0))];
        double Multiplier(Limit limit, int i) => solver.Multiplier(i) / (limit.Rule < 0 ? x[t] * level * level : allowed[limit.Rule]);
        return new Solution(
            Efficient([.. Enumerable.Range(0, count).Select(n => new Complex(x[n], _isReal ? 0 : x[count + n]))]),
            x[t] * level,
            allowed,
            [.. limits.Select((limit, i) => (limit, Multiplier(limit, i)))],
            solver.Multiplier(limits.Length + rules) * count / problem.H[row]
        );
    }

    /// <summary>
    /// With unit gain. A rough solution may pass the efficiency by a little, which a step towards the matched taper mends.
    /// </summary>
    private Complex[] Efficient(Complex[] taper)
    {
        var (gain, power) = (requirements.Gain(taper), requirements.BeamRow.Sum(Phasors.Power));
        var matched = Array.ConvertAll(requirements.Matched, w => w / power);
        Complex[] departures = [.. taper.Zip(matched, (w, m) => w / gain - m)];
        var allowed = Math.Max(1 / (taper.Length * requirements.MinEfficiency) - 1 / power, 0);
        var shrink = Math.Min(1, Math.Sqrt(allowed / (departures.Sum(Phasors.Power) + 1e-300)));
        return [.. matched.Zip(departures, (m, departure) => m + shrink * departure)];
    }

    private sealed record Solution(Complex[] Taper, double Level, double[] Allowed, (Limit, double)[] Multipliers, double OnNorm);
}
