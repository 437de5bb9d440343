using ClusterOpt.Algorithms.Numerics.Cones;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A level that no shaped beam of a regular line can get below. Its power pattern is linear in the autocorrelation of the
/// weights, so the samples' limits make a linear programme. Failed elements, the efficiency and the hardware are left out.
/// </summary>
internal static class LineBound
{
    private const int MostElements = 128;

    /// <summary>Null unless the elements stand on a short regular line.</summary>
    public static double? Of(Requirements requirements, double levelDb)
    {
        var (box, pitch) = (Box.Around(requirements.Positions), Spacing.Smallest(requirements.Positions));
        var lags = (int)Math.Round(box.Size.X / pitch);
        if (box.Size.Y > 0 || lags >= MostElements || requirements.Positions.Any(p => Math.Abs(Math.IEEERemainder(p.X - box.Low.X, pitch)) > 1e-6))
            return null;
        var (t, level) = (2 * lags + 1, Math.Max(Scalars.FromPowerDb(levelDb), 1e-8));
        var limits = requirements.Limits(isReal: false, coarsening: 0.15);
        var period = Scalars.Spaced(0, 1 / pitch, 40 * (lags + 1));
        if ((double)(limits.Length + period.Length) * t * t > 4e8)
            return null;
        var problem = new ConeProblem(t + 1, 0, [], [.. Enumerable.Repeat(1, limits.Length + period.Length)]);
        problem.C[t] = 1;
        foreach (var (i, ((k, weight), rule)) in limits.Index())
        {
            var sign = rule >= 0 && requirements.Rules[rule].IsFloor ? 1 : -1;
            Write(i, k.X, sign * weight * weight / (rule < 0 ? level : 1));
            (problem.M[i, t], problem.H[i]) = rule < 0 ? (1, 0) : (0, -sign);
        }
        foreach (var (i, k) in period.Index())
            Write(limits.Length + i, k, 1 / level);
        // The beam's highest point may lie below its ceiling, which can only raise the level.
        return new ConeSolver(problem).Solve(1e-6) is { } x && x[t] > 1e-3 ? Scalars.PowerDb(x[t] * level) : null;

        void Write(int row, double k, double scale)
        {
            problem.M[row, 0] = scale;
            for (var lag = 1; lag <= lags; lag++)
                (problem.M[row, 2 * lag - 1], problem.M[row, 2 * lag]) = Phasors.Of(lag * pitch * k) is var turn ? (scale * turn.Real, scale * turn.Imaginary) : default;
        }
    }
}
