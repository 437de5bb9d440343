using ClusterOpt.Algorithms.Numerics.Cones;
using ClusterOpt.Algorithms.Switching.Split;

namespace ClusterOpt.Algorithms.Switching.Selection;

/// <summary>Algorithm 2 of Wang, Greco and Gini. It has no random part, so it is a single unit.</summary>
internal sealed class Rasa(Reception reception, SidelobeGoal goal, double rho, long seed) : Search<int[], SelectionDraft>(seed)
{
    private const int MostIterations = 100;
    private const double Gamma = 0.01,
        Settled = 1e-3;

    public override Objective Objective => new("Capon SINR", "dB", Maximise: true);

    public override int[] Initial => [];

    public override Stage<int[]>? Plan(int[] state) =>
        state.Length > 0
            ? null
            : Stage.Collect(
                "rasa",
                1,
                _ => Select(),
                (int[][] chosen) => chosen[0],
                antennas => reception.SinrDb(reception.Gain(antennas))
            );

    public override SelectionDraft? Best(int[] state) => state.Length > 0 ? new SelectionDraft(state) : null;

    /// <summary>
    /// Reweighted ℓ₁ (eq. 37) finds a start, then eq. 36 forces one antenna per group. The variables are z, Re w and Im w.
    /// </summary>
    public int[] Select()
    {
        var (array, n) = (reception.Array, reception.Array.Antennas);
        var basis = new SidelobeBasis(array, goal.Look.PaperSines(array));
        var (quadratic, fit) = (Quadratic(basis), goal with { IsCeiling = false });
        double[] x = [.. Enumerable.Repeat(1.0, n), .. new double[2 * n]];
        foreach (var groups in (int[])[0, array.Groups])
        {
            var problem = new ConeProblem(3 * n, 2 + groups, [.. array.All.Select(k => new ModulusBound(k, n + k, 2 * n + k))], [])
            {
                P = quadratic,
            };
            problem.RequireUnitGain(0, n, 2 * n, reception.Steering(array.All));
            for (var k = 0; k < groups * array.GroupSize; k++)
                problem.A[2 + k / array.GroupSize, k] = problem.B[2 + k / array.GroupSize] = 1;
            var solver = new ConeSolver(problem);
            for (var (iteration, change) = (0, 1.0); iteration < MostIterations && change > Settled; iteration++)
            {
                Array.Clear(problem.C);
                for (var k = 0; k < n; k++)
                    problem.C[k] = rho * (groups == 0 ? 1 / (x[k] + Gamma) : Dcsa.Slope(x[k]));
                foreach (var (row, wanted) in basis.Wanted(x.AsSpan(n), fit).Index())
                    Vectors.AddScaled(problem.C.AsSpan(n), -2 * goal.Beta * wanted, basis.Map.Row(row));
                if (solver.Solve() is not { } next)
                {
                    // The selectors so far can be rounded, unless no solve has kept to the groups yet.
                    if (groups > 0 && iteration == 0)
                        throw new ArithmeticException("RASA's cone program did not converge; bring beta and rho nearer to 1.");
                    break;
                }
                Vectors.AddScaled(x.AsSpan(), -1, next);
                (change, x) = (Vectors.Norm(x.AsSpan(0, n)), next);
            }
        }
        return array.Round(x);
    }

    /// <summary>Twice the real form of R + βAₛAₛᴴ, for weights as applied.</summary>
    private Dense<double> Quadratic(SidelobeBasis basis)
    {
        var n = reception.Array.Antennas;
        Dense<double> gram = new(2 * n, 2 * n),
            quadratic = new(3 * n, 3 * n);
        Products.MultiplyTransposed(basis.Map, basis.Map, gram);
        for (var i = 0; i < 2 * n; i++)
        {
            for (var j = 0; j < 2 * n; j++)
            {
                var entry = reception.Covariance[i % n, j % n];
                quadratic[n + i, n + j] =
                    2
                    * (
                        goal.Beta * gram[i, j]
                        + (
                            i / n == j / n ? entry.Real
                            : i < j ? entry.Imaginary
                            : -entry.Imaginary
                        )
                    );
            }
        }
        return quadratic;
    }
}
