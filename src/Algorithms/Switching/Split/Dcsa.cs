using ClusterOpt.Algorithms.Numerics.Cones;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>Algorithm 1 of Wang, Greco and Gini, with a unit for each random initialisation.</summary>
internal sealed class Dcsa : SplitSearch
{
    private const int MostSelectors = 512, MostIterations = 100;
    private const double Settled = 1e-3;

    private readonly SidelobeGoal _goal;
    private readonly double _rho;
    private readonly int _starts;
    private readonly Lazy<SidelobeBasis> _basis;

    public Dcsa(SplitJob job, double levelDb, double rho, int starts) : base(job)
    {
        InvalidJobException.Unless(job.Array.Antennas * job.Array.GroupSize <= MostSelectors, "method",
            $"dcsa is limited to {MostSelectors} for antennas times group_size; use method: swap");
        (_goal, _rho, _starts) = (new SidelobeGoal(job.Look, levelDb), rho, starts);
        _basis = new(() => new SidelobeBasis(job.Array, job.Look.PaperSines(job.Array)));
    }

    public static int DefaultStarts(SwitchedArray array) => (int)Math.Clamp(4e7 / Math.Pow(array.Antennas * array.GroupSize, 2.7), 2, 256);

    /// <summary>The subgradient of the ℓ₀ surrogate (eq. 21) at the thresholds of eq. 32, with κ = 0.5 and ζ = 0.001.</summary>
    public static double Slope(double z) => z >= 0.5 ? 0 : 1 / (Math.Max(z, 0) + 1e-3);

    public override Stage<SplitState>? Plan(SplitState state) => state.Round > 0 ? null : Race(state, "starts", _starts, unit => Run(unit.Random));

    public ArraySplit Run(RandomStream random)
    {
        var (array, basis) = (Job.Array, _basis.Value);
        var program = new RelaxedSplit(array, basis, Job.Look.Sine);
        var selectors = array.Antennas * array.GroupSize;
        double[] x = [.. Enumerable.Range(0, selectors).Select(_ => random.Uniform()), .. new double[2 * selectors + 1]];
        for (var (iteration, change) = (0, 1.0); iteration < MostIterations && change > Settled; iteration++)
        {
            var next = program.Solve(x, _goal, _rho);
            Vectors.AddScaled(x.AsSpan(), -1, next);
            (change, x) = (Vectors.Norm(x.AsSpan(selectors, 2 * selectors)), next);
        }
        return Job.Measure(Round(x), antennas => Beamformers.Deterministic(array, antennas, _goal));
    }

    /// <summary>Z is not always binary at the end. In each group, the surest pairs of array and antenna are matched first.</summary>
    private int[][] Round(double[] z)
    {
        var (size, antennas) = (Job.Array.GroupSize, Job.Array.Antennas);
        return Job.Arrays([.. Enumerable.Range(0, Job.Array.Groups).Select(group =>
        {
            var order = Enumerable.Repeat(-1, size).ToArray();
            foreach (var (array, member) in Enumerable.Range(0, size * size).Select(k => Math.DivRem(k, size))
                .OrderByDescending(pair => z[pair.Quotient * antennas + group * size + pair.Remainder]))
            {
                if (order[array] < 0 && !order.Contains(member))
                    order[array] = member;
            }
            return order;
        })]);
    }
}

/// <summary>The map from [Re w, Im w] to the sidelobe samples as Q·R. R alone enters the cone, which shortens it and keeps its value.</summary>
internal sealed class SidelobeBasis
{
    public SidelobeBasis(SwitchedArray array, double[] sines)
    {
        Map = new Dense<double>(2 * sines.Length, 2 * array.Antennas);
        foreach (var (i, sine) in sines.Index())
            Vectors.WriteComplexRow(Map, 2 * i, 0, array.Antennas, array.Steering(array.All, sine));
        var map = CreateMatrix.Dense(Math.Max(Map.Rows, Map.Columns), Map.Columns, (i, j) => i < Map.Rows ? Map[i, j] : 0).QR();
        (QTransposed, R) = (new Dense<double>(Map.Columns, Map.Rows), map.R.ToRowArrays());
        for (var k = 0; k < Map.Columns; k++)
            map.Q.Column(k, 0, Map.Rows).ToArray().CopyTo(QTransposed.Row(k));
    }

    public Dense<double> Map { get; }
    public Dense<double> QTransposed { get; }
    public double[][] R { get; }

    /// <summary>The goal at each sample after the phase update for these weights, as pairs of real and imaginary parts.</summary>
    public double[] Wanted(ReadOnlySpan<double> weights, SidelobeGoal goal)
    {
        var field = new double[Map.Rows];
        Vectors.Multiply(Map, weights, field);
        foreach (ref var sample in System.Runtime.InteropServices.MemoryMarshal.Cast<double, Complex>(field.AsSpan()))
            sample = goal.Matching(sample);
        return field;
    }
}

/// <summary>The problem RP_τ: minimise ‖WᴴA − F‖ + ρΣG∘Z. Its variables are Z, then each array's [Re w, Im w], then the norm.</summary>
internal sealed class RelaxedSplit
{
    private readonly SwitchedArray _array;
    private readonly SidelobeBasis _basis;
    private readonly ConeProblem _problem;
    private readonly ConeSolver _solver;

    public RelaxedSplit(SwitchedArray array, SidelobeBasis basis, double lookSine)
    {
        (_array, _basis) = (array, basis);
        int n = array.Antennas, arrays = array.GroupSize, selectors = n * arrays, row = 0;
        ModulusBound[] bounds = [.. Enumerable.Range(0, selectors).Select(k => new ModulusBound(k, WeightsOf(k / n) + k % n, WeightsOf(k / n) + n + k % n))];
        _problem = new ConeProblem(3 * selectors + 1, 2 * arrays + (arrays - 1) * array.Groups + n, bounds, [2 + 2 * selectors]);
        _problem.C[^1] = _problem.M[0, 3 * selectors] = 1;
        for (var m = 0; m < arrays; m++)
        {
            for (var k = 0; k < 2 * n; k++)
                basis.R[k].CopyTo(_problem.M.Row(2 + 2 * n * m + k)[WeightsOf(m)..]);
            _problem.RequireUnitGain(row, WeightsOf(m), WeightsOf(m) + n, array.Steering(array.All, lookSine));
            row += 2;
            // The last array's group sums follow from the other equalities, and would make them rank deficient.
            for (var group = 0; group < array.Groups && m < arrays - 1; group++)
                SumsToOne(Enumerable.Range(m * n + group * arrays, arrays));
        }
        for (var antenna = 0; antenna < n; antenna++)
            SumsToOne(Enumerable.Range(0, arrays).Select(m => m * n + antenna));
        _solver = new ConeSolver(_problem);

        void SumsToOne(IEnumerable<int> variables)
        {
            foreach (var variable in variables)
                _problem.A[row, variable] = 1;
            _problem.B[row++] = 1;
        }
    }

    /// <summary>The next iterate, with G and the phases of F taken from this one.</summary>
    public double[] Solve(double[] x, SidelobeGoal goal, double rho, double tolerance = 1e-6)
    {
        var n = _array.Antennas;
        for (var k = 0; k < n * _array.GroupSize; k++)
            _problem.C[k] = rho * Dcsa.Slope(x[k]);
        var outside = 0.0;
        for (var m = 0; m < _array.GroupSize; m++)
        {
            var wanted = _basis.Wanted(x.AsSpan(WeightsOf(m), 2 * n), goal);
            var projected = _problem.H.AsSpan(2 + 2 * n * m, 2 * n);
            Vectors.Multiply(_basis.QTransposed, wanted, projected);
            Vectors.Scale(projected, -1);
            outside += Vectors.Dot<double>(wanted, wanted) - Vectors.Dot<double>(projected, projected);
        }
        _problem.H[1] = Math.Sqrt(Math.Max(outside, 0));
        return _solver.Solve(tolerance);
    }

    public double Objective(double[] x) => Vectors.Dot<double>(_problem.C, x);

    private int WeightsOf(int array) => _array.Antennas * (_array.GroupSize + 2 * array);
}
