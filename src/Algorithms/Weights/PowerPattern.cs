using ClusterOpt.Algorithms.Numerics.Cones;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// The best power pattern for a shaped beam of a regular line. That is linear in the autocorrelation of the weights, so the
/// samples' limits make a linear programme. Failed elements, the efficiency and the hardware are left out, so its level is a bound.
/// </summary>
/// <param name="BoundDb">The level of its sidelobes.</param>
/// <param name="Terms">The constant, then the cosine and the sine of each lag.</param>
/// <param name="Pitch">The line's.</param>
internal sealed record PowerPattern(double BoundDb, double[] Terms, double Pitch)
{
    private const int MostElements = 128;

    /// <summary>Null unless the elements stand on a short regular line.</summary>
    public static PowerPattern? Best(Requirements requirements, double levelDb)
    {
        var (box, pitch) = (Box.Around(requirements.Positions), Spacing.Smallest(requirements.Positions));
        var lags = (int)Math.Round(box.Size.X / pitch);
        if (
            requirements is not FoldedRequirements
            || box.Size.Y > 0
            || lags >= MostElements
            || requirements.Positions.Any(p => Math.Abs(Math.IEEERemainder(p.X - box.Low.X, pitch)) > 1e-6)
        )
            return null;
        var (t, level) = (2 * lags + 1, Math.Max(Scalars.FromPowerDb(levelDb), 1e-8));
        var limits = requirements.Limits(isReal: false, coarsening: 0.15);
        var period = Scalars.Spaced(0, 1 / pitch, 40 * (lags + 1));
        if ((double)(limits.Length + period.Length) * t * t > 4e8)
            return null;
        var problem = new ConeProblem(t + 1, 0, [], [.. Enumerable.Repeat(1, limits.Length + period.Length)]);
        problem.C[t] = 1;
        foreach (var (i, ((k, weight), rule, _)) in limits.Index())
        {
            var sign = rule >= 0 && requirements.Rules[rule].IsFloor ? 1 : -1;
            Write(i, k.X, sign * weight * weight / (rule < 0 ? level : 1));
            (problem.M[i, t], problem.H[i]) = rule < 0 ? (1, 0) : (0, -sign);
        }
        foreach (var (i, k) in period.Index())
            Write(limits.Length + i, k, 1 / level);
        // The beam's highest point may lie below its ceiling, which can only raise the level.
        return new ConeSolver(problem).Solve(1e-6) is { } x && x[t] > 1e-3 ? new(Scalars.PowerDb(x[t] * level), x[..t], pitch) : null;

        void Write(int row, double k, double scale)
        {
            problem.M[row, 0] = scale;
            for (var lag = 1; lag <= lags; lag++)
                (problem.M[row, 2 * lag - 1], problem.M[row, 2 * lag]) = Phasors.Of(lag * pitch * k) is var turn
                    ? (scale * turn.Real, scale * turn.Imaginary)
                    : default;
        }
    }

    /// <summary>
    /// Weights with this pattern, by spectral factorisation. Its roots come in pairs z and 1/z̄, and either of each will do; of some
    /// random choices, this is the one of least dynamic range.
    /// </summary>
    public Complex[] Factor(Point[] positions, RandomStream random)
    {
        var lags = Terms.Length / 2;
        // A slight lift parts the double roots on the unit circle.
        Complex Coefficient(int lag) =>
            lag == 0
                ? Terms[0] + 0.02 * Scalars.FromPowerDb(BoundDb)
                : new Complex(Terms[2 * Math.Abs(lag) - 1], -Math.Sign(lag) * Terms[2 * Math.Abs(lag)]) / 2;
        var companion = CreateMatrix.Dense<Complex>(2 * lags, 2 * lags, (i, j) => i == 0
                ? -Coefficient(lags - 1 - j) / (Coefficient(lags) + 1e-14)
            : i == j + 1 ? 1
            : 0);
        Complex[] roots = [.. companion.Evd().EigenValues.OrderBy(Complex.Abs).Take(lags)];
        Complex[] turns = [.. Enumerable.Range(0, lags + 1).Select(i => Phasors.Of((double)i / (lags + 1)))];
        var first = positions.Min(p => p.X);
        Complex[] Draw()
        {
            var isFlipped = Array.ConvertAll(roots, _ => random.Below(2) == 0);
            var fields = Array.ConvertAll(turns, z =>
                roots.Select((root, i) => isFlipped[i] ? 1 - Complex.Conjugate(root) * z : z - root).Aggregate(Complex.Multiply)
            );
            Complex Weight(int site) =>
                fields.Select((field, i) => field * Complex.Conjugate(turns[i * site % turns.Length])).Aggregate(Complex.Add);
            return Array.ConvertAll(positions, p => Weight((int)Math.Round((p.X - first) / Pitch)));
        }
        return Enumerable.Range(0, 200).Select(_ => Draw()).OrderBy(taper => taper.Max(Phasors.Power) / taper.Min(Phasors.Power)).First();
    }
}
