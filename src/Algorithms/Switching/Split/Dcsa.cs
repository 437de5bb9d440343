namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>Algorithm 1 of Wang, Greco and Gini, with a unit for each random initialisation.</summary>
internal sealed class Dcsa : SplitSearch
{
    private const int MostSelectors = 512,
        MostIterations = 100;
    private const double Settled = 1e-3;

    private readonly SidelobeGoal _goal;
    private readonly double _rho;
    private readonly int _starts;
    private readonly Once<SidelobeBasis> _basis;

    public Dcsa(SplitJob job, double levelDb, double rho, int starts)
        : base(job)
    {
        InvalidJobException.Unless(
            job.Array.Antennas * job.Array.GroupSize <= MostSelectors,
            "method",
            $"dcsa is limited to {MostSelectors} for antennas times group_size; use method: swap"
        );
        (_goal, _rho, _starts) = (new SidelobeGoal(job.Look, levelDb), rho, starts);
        _basis = new(() => new SidelobeBasis(job.Array, job.Look.PaperSines(job.Array)));
    }

    public static int DefaultStarts(SwitchedArray array) => (int)Math.Clamp(4e7 / Math.Pow(array.Antennas * array.GroupSize, 2.7), 2, 256);

    /// <summary>The subgradient of the ℓ₀ surrogate (eq. 21) at the thresholds of eq. 32, with κ = 0.5 and ζ = 0.001.</summary>
    public static double Slope(double z) => z >= 0.5 ? 0 : 1 / (Math.Max(z, 0) + 1e-3);

    public override Stage<SplitState>? Plan(SplitState state) =>
        state.Round > 0 ? null : Race(state, "starts", _starts, unit => Run(unit.Random));

    public ArraySplit Run(RandomStream random)
    {
        var (array, basis) = (Job.Array, _basis.Value);
        var program = new RelaxedSplit(array, basis, Job.Look.Sine);
        var selectors = array.Antennas * array.GroupSize;
        double[] x = [.. Enumerable.Range(0, selectors).Select(_ => random.Uniform()), .. new double[2 * selectors + 1]];
        for (var (iteration, change) = (0, 1.0); iteration < MostIterations && change > Settled; iteration++)
        {
            // Any selectors can be rounded to a split, so the last good ones serve.
            if (program.Solve(x, _goal, _rho) is not { } next)
                break;
            Vectors.AddScaled(x.AsSpan(), -1, next);
            (change, x) = (Vectors.Norm(x.AsSpan(selectors, 2 * selectors)), next);
        }
        return Job.Measure(Round(x), antennas => Beamformers.Deterministic(array, antennas, _goal, Job.MinEfficiency));
    }

    /// <summary>Z is not always binary at the end. In each group, the surest pairs of array and antenna are matched first.</summary>
    private int[][] Round(double[] z)
    {
        var (size, antennas) = (Job.Array.GroupSize, Job.Array.Antennas);
        return Job.Arrays([
            .. Enumerable
                .Range(0, Job.Array.Groups)
                .Select(group =>
                {
                    var order = Enumerable.Repeat(-1, size).ToArray();
                    foreach (
                        var (array, member) in Enumerable
                            .Range(0, size * size)
                            .Select(k => Math.DivRem(k, size))
                            .OrderByDescending(pair => z[pair.Quotient * antennas + group * size + pair.Remainder])
                    )
                    {
                        if (order[array] < 0 && !order.Contains(member))
                            order[array] = member;
                    }
                    return order;
                }),
        ]);
    }
}
