using ClusterOpt.Algorithms.Numerics.Cones;

namespace ClusterOpt.Algorithms.Switching;

/// <summary>The sidelobe level that the paper's beamformers aim at, and the weight β of that aim against the output power.</summary>
internal sealed record SidelobeGoal(Look Look, double LevelDb, double Beta = 1)
{
    public double Amplitude => Scalars.FromAmplitudeDb(LevelDb);

    /// <summary>The phase update: the goal's magnitude with the phase that the pattern has now.</summary>
    public Complex Matching(Complex field) => field.Power() > 1e-300 ? field * (Amplitude / Math.Sqrt(field.Power())) : Amplitude;
}

/// <summary>
/// The beamformers of Wang, Greco and Gini, section II, with unit gain. The paper's w is the conjugate of what is applied.
/// </summary>
internal static class Beamformers
{
    private const int MostPhaseUpdates = 200;

    public static Complex[] Capon(Hermitian covariance, Complex[] steering)
    {
        var solved = covariance.Inverse().Times(steering);
        var gain = Hermitian.Inner(steering, solved).Real;
        return [.. solved.Select(w => Complex.Conjugate(w) / gain)];
    }

    /// <summary>Least squares against the goal's level, with the phase update.</summary>
    public static Complex[] Deterministic(SwitchedArray array, int[] antennas, SidelobeGoal goal) =>
        Combined(array, antennas, goal with { Beta = 1 }, new Hermitian(antennas.Length));

    /// <summary>Minimises wᴴRw + β‖wᴴAₛ − f‖², updating the phases of f until w settles.</summary>
    public static Complex[] Combined(SwitchedArray array, int[] antennas, SidelobeGoal goal, Hermitian covariance)
    {
        var sidelobes = Array.ConvertAll(goal.Look.PaperSines(array), sine => array.Steering(antennas, sine));
        var look = array.Steering(antennas, goal.Look.Sine);
        var quadratic = covariance.Loaded(1e-10 * goal.Beta * sidelobes.Length);
        foreach (var steering in sidelobes)
            quadratic.AddOuter(goal.Beta, steering);
        var inverse = quadratic.Inverse();
        var towardsLook = inverse.Times(look);
        Complex[] w = new Complex[antennas.Length],
            pull = new Complex[antennas.Length];
        for (var (update, change) = (0, 1.0); update < MostPhaseUpdates && change > 1e-8; update++)
        {
            Array.Clear(pull);
            foreach (var steering in sidelobes)
            {
                var wanted = goal.Beta * goal.Matching(Hermitian.Inner(steering, w));
                for (var k = 0; k < pull.Length; k++)
                    pull[k] += steering[k] * wanted;
            }
            var free = inverse.Times(pull);
            var shortfall = (1 - Hermitian.Inner(look, free)) / Hermitian.Inner(look, towardsLook).Real;
            change = 0;
            for (var k = 0; k < w.Length; k++)
            {
                var next = free[k] + shortfall * towardsLook[k];
                (change, w[k]) = (change + (next - w[k]).Power(), next);
            }
        }
        return [.. w.Select(Complex.Conjugate)];
    }

    /// <summary>The lowest peak sidelobe that any weights give, as a cone program: minimise t with |F| ≤ t on a fine grid.</summary>
    public static Complex[] Minimax(SwitchedArray array, int[] antennas, Look look)
    {
        // At broadside the region is symmetric, so real weights are best and one side holds every level.
        var isReal = look.Target == 0;
        var sines = look.Sines(array, 32).Where(sine => !isReal || sine > 0).ToArray();
        int n = antennas.Length,
            parts = isReal ? n : 2 * n;
        var ridge = new Dense<double>(parts + 1, parts + 1);
        for (var k = 0; k < parts; k++)
            ridge[k, k] = 1e-10;
        var problem = new ConeProblem(parts + 1, isReal ? 1 : 2, [], [.. sines.Select(_ => 3)]) { P = ridge };
        problem.C[parts] = 1;
        var rows = new Dense<double>(2, 2 * n);
        foreach (var (i, sine) in sines.Index())
        {
            problem.M[3 * i, parts] = 1;
            Write(sine, problem.M, 3 * i + 1, 2);
        }
        Write(look.Sine, problem.A, 0, problem.A.Rows);
        problem.B[0] = 1;
        var x = new ConeSolver(problem).Solve(1e-8);
        return [.. Enumerable.Range(0, n).Select(k => new Complex(x[k], isReal ? 0 : x[n + k]))];

        void Write(double sine, Dense<double> matrix, int first, int count)
        {
            Vectors.WriteComplexRow(rows, 0, 0, n, array.Steering(antennas, sine));
            for (var row = 0; row < count; row++)
                rows.Row(row)[..parts].CopyTo(matrix.Row(first + row));
        }
    }
}
