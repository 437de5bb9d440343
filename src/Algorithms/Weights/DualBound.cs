namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A level that no taper for a pencil beam can get below. Any multipliers y ≥ 0 give one, by Lagrange's duality:
/// t²·Σy(sidelobes) ≥ min [Σy·|F|² + ν‖w‖²] − Σy(rules) − ν/(N·efficiency), over all w of unit gain. That minimum is a linear
/// system, so the bound holds whether or not the search that chose the multipliers converged.
/// </summary>
internal static class DualBound
{
    private const int MostRaises = 10;

    /// <summary>In dB. The multipliers are those of the squared limits, and <paramref name="onNorm"/> is ν.</summary>
    public static double Of(
        Requirements requirements,
        IEnumerable<(Limit Limit, double Multiplier)> multipliers,
        double onNorm,
        bool isReal
    )
    {
        var all = multipliers.ToArray();
        var onSidelobes = all.Where(each => each.Limit.Rule == Limit.Sidelobe).Sum(each => each.Multiplier);
        if (!requirements.IsConvex || !(onSidelobes > 0))
            return Scalars.FloorDb;
        var used = Array.FindAll(all, each => each.Limit.Rule != Limit.Sidelobe || each.Multiplier > 1e-5 * onSidelobes / all.Length);
        var (beam, count) = (requirements.BeamRow, requirements.BeamRow.Length);
        var scales = Array.ConvertAll(used, each => Math.Sqrt(each.Multiplier) * requirements.TrueWeight(each.Limit));
        var terms = used.Zip(scales, (each, scale) => (requirements.Row(each.Limit), (Complex)scale, 1.0));

        // A little more of ν keeps the system solvable, and is as valid as any other value.
        onNorm = Math.Max(onNorm, 1e-13 * scales.Sum(Scalars.Square));
        var onRules = used.Where(each => each.Limit.Rule != Limit.Sidelobe).Sum(each => each.Multiplier);
        var gram = TaperGram.Sum(count, terms, isReal);
        double Bound(double nu)
        {
            if (TaperGram.Factor(gram, nu) is not { } factor)
                return double.NegativeInfinity;
            double[] gain = [.. beam.Select(b => b.Real), .. beam.Select(b => -b.Imaginary).Take(isReal ? 0 : count)];
            Cholesky.SolveLower(factor, gain);
            return (1 / Vectors.Dot<double>(gain, gain) - onRules - nu / (count * requirements.MinEfficiency)) / onSidelobes;
        }

        // The bound is concave in ν, and a search that has not converged leaves ν far too small.
        var best = Bound(onNorm);
        for (var raises = 0; raises < MostRaises && Bound(onNorm *= 3) is var next && next > best; raises++)
            best = next;
        return Scalars.PowerDb(Math.Max(best, 0));
    }
}
