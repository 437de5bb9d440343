using ClusterOpt.Algorithms.Numerics.Cones;

namespace ClusterOpt.Algorithms.Switching;

/// <summary>The sidelobe level that the paper's beamformers aim at, and the weight β of that aim against the output power.</summary>
internal sealed record SidelobeGoal(Look Look, double LevelDb, double Beta = 1)
{
    public double Amplitude => Scalars.FromAmplitudeDb(LevelDb);

    /// <summary>Whether sidelobes below the level are left alone. As the paper prints it, they are pulled up to it.</summary>
    public bool IsCeiling { get; init; }

    /// <summary>The phase update: the goal's magnitude with the phase that the pattern has now.</summary>
    public Complex Matching(Complex field) =>
        IsCeiling && field.Power() < Amplitude * Amplitude ? field
        : field.Power() > 1e-300 ? field * (Amplitude / Math.Sqrt(field.Power()))
        : Amplitude;
}

/// <summary>
/// The beamformers of Wang, Greco and Gini, section II, with unit gain. The paper's w is the conjugate of what is applied.
/// </summary>
internal static class Beamformers
{
    private const int MostPhaseUpdates = 200,
        MostCeilingUpdates = 2000;

    public static Complex[] Capon(Hermitian covariance, Complex[] steering)
    {
        var solved = covariance.Inverse().Times(steering);
        var gain = Hermitian.Inner(steering, solved).Real;
        return [.. solved.Select(w => Complex.Conjugate(w) / gain)];
    }

    /// <summary>Least squares against the goal's level, with the phase update, and the least loading that keeps the efficiency.</summary>
    public static Complex[] Deterministic(SwitchedArray array, int[] antennas, SidelobeGoal goal, double minEfficiency)
    {
        Complex[] Loaded(double by) => Combined(array, antennas, goal with { Beta = 1 }, new Hermitian(antennas.Length).Loaded(by));
        bool Keeps(Complex[] weights) => antennas.Length * weights.Sum(Phasors.Power) * minEfficiency <= 1;
        return Loaded(0) is var free && Keeps(free)
            ? free
            : Efficient(
                Loaded(Math.Exp(Scalars.Bisect(log => Keeps(Loaded(Math.Exp(log))), 16, -16, 12))),
                array.Steering(antennas, goal.Look.Sine),
                minEfficiency
            );
    }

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
        var (most, least) = goal.IsCeiling ? (MostCeilingUpdates, 1e-12) : (MostPhaseUpdates, 1e-8);
        for (var (update, change) = (0, 1.0); update < most && change > least; update++)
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

    /// <summary>
    /// The lowest peak sidelobe that any weights of this efficiency give. If the cone solver fails, Lawson's slower iteration stands in.
    /// </summary>
    public static Complex[] Minimax(SwitchedArray array, int[] antennas, Look look, double minEfficiency)
    {
        var largest = 1 / (antennas.Length * minEfficiency);
        var weights = ByCones(array, antennas, look, null) is { } free && free.Sum(Phasors.Power) <= largest
            ? free
            : ByCones(array, antennas, look, Math.Sqrt(largest)) ?? new Split.Lawson(array, look, minEfficiency).Weights(antennas);
        return Efficient(weights, array.Steering(antennas, look.Sine), minEfficiency);
    }

    /// <summary>With unit gain, ‖w‖² is 1/n plus the squared distance from equal weights, so this shrinks that distance to fit.</summary>
    private static Complex[] Efficient(Complex[] weights, Complex[] steering, double minEfficiency)
    {
        Complex[] equal = [.. steering.Select(a => Complex.Conjugate(a) / steering.Length)];
        var share = Math.Sqrt((1 / minEfficiency - 1) / steering.Length / weights.Zip(equal, (w, e) => (w - e).Power()).Sum());
        return share < 1 + 1e-9 ? [.. weights.Zip(equal, (w, e) => e + (w - e) * share * (1 - 1e-9))] : weights;
    }

    /// <summary>Minimises t with |F| ≤ t on a fine grid, and perhaps a bound on ‖w‖.</summary>
    private static Complex[]? ByCones(SwitchedArray array, int[] antennas, Look look, double? largestNorm)
    {
        // At broadside the region is symmetric, so real weights are best and one side holds every level.
        var isReal = look.Target == 0;
        var sines = look.Sines(array, 32).Where(sine => !isReal || sine > 0).ToArray();
        int n = antennas.Length,
            parts = isReal ? n : 2 * n;
        var ridge = new Dense<double>(parts + 1, parts + 1);
        for (var k = 0; k < parts; k++)
            ridge[k, k] = 1e-10;
        int[] cones = [.. sines.Select(_ => 3), .. largestNorm is null ? (int[])[] : [1 + parts]];
        var problem = new ConeProblem(parts + 1, isReal ? 1 : 2, [], cones) { P = ridge };
        for (var k = 0; k < parts && largestNorm is { } norm; k++)
            (problem.H[3 * sines.Length], problem.M[3 * sines.Length + 1 + k, k]) = (norm, 1);
        problem.C[parts] = 1;
        var rows = new Dense<double>(2, 2 * n);
        foreach (var (i, sine) in sines.Index())
        {
            problem.M[3 * i, parts] = 1;
            Write(sine, problem.M, 3 * i + 1, 2);
        }
        Write(look.Sine, problem.A, 0, problem.A.Rows);
        problem.B[0] = 1;
        return new ConeSolver(problem).Solve(1e-8) is { } x
            ? [.. Enumerable.Range(0, n).Select(k => new Complex(x[k], isReal ? 0 : x[n + k]))]
            : null;

        void Write(double sine, Dense<double> matrix, int first, int count)
        {
            Vectors.WriteComplexRow(rows, 0, 0, n, array.Steering(antennas, sine));
            for (var row = 0; row < count; row++)
                rows.Row(row)[..parts].CopyTo(matrix.Row(first + row));
        }
    }
}
