namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A level that no taper for a pencil beam can get below. Any multipliers y ≥ 0 give one, by Lagrange's duality:
/// t²·Σy(sidelobes) ≥ min [Σy·|F|² + ν‖w‖²] − Σy(rules) − ν/(N·efficiency), over all w of unit gain. That minimum is a linear
/// system, so the bound holds whether or not the search that chose the multipliers converged.
/// </summary>
internal static class DualBound
{
    /// <summary>In dB. The multipliers are those of the squared limits, and <paramref name="onNorm"/> is ν.</summary>
    public static double Of(
        Requirements requirements,
        IEnumerable<(Limit Limit, double Multiplier)> multipliers,
        double onNorm,
        bool isReal
    )
    {
        var (positions, all) = (requirements.Positions, multipliers.ToArray());
        var onSidelobes = all.Where(each => each.Limit.Rule == Limit.Sidelobe).Sum(each => each.Multiplier);
        var used = Array.FindAll(all, each => each.Limit.Rule != Limit.Sidelobe || each.Multiplier > 1e-5 * onSidelobes / all.Length);
        var (count, size) = (positions.Length, positions.Length * (isReal ? 1 : 2));
        var terms = Array.ConvertAll(used, each =>
            (each.Limit.Sample.Direction, Scale: (Complex)(Math.Sqrt(each.Multiplier) * TrueWeight(requirements, each.Limit)), 1.0)
        );
        // A little more of ν keeps the system solvable, and is as valid as any other value.
        onNorm = Math.Max(onNorm, 1e-13 * terms.Sum(term => term.Scale.Power()));
        if (!(onSidelobes > 0) || TaperGram.Factor(positions, terms, onNorm, isReal) is not { } gram)
            return Scalars.FloorDb;
        double[] gain = [.. Enumerable.Repeat(1.0, count), .. new double[size - count]];
        Cholesky.Solve(gram, gain);
        var onRules = used.Where(each => each.Limit.Rule != Limit.Sidelobe).Sum(each => each.Multiplier);
        return Scalars.PowerDb(
            Math.Max((1 / gain.Take(count).Sum() - onRules - onNorm / (count * requirements.MinEfficiency)) / onSidelobes, 0)
        );
    }

    /// <summary>The map's table may be a little too high, and so would the bound be.</summary>
    private static double TrueWeight(Requirements requirements, Limit limit) =>
        limit.Rule == Limit.Sidelobe && requirements.Region is { IsWeighted: true, Map: { } map }
            ? map.Worst(limit.Sample.Direction).Gain
            : limit.Sample.Weight;
}
