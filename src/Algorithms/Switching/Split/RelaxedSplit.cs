using ClusterOpt.Algorithms.Numerics.Cones;

namespace ClusterOpt.Algorithms.Switching.Split;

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
        int n = array.Antennas,
            arrays = array.GroupSize,
            selectors = n * arrays,
            row = 0;
        ModulusBound[] bounds =
        [
            .. Enumerable.Range(0, selectors).Select(k => new ModulusBound(k, WeightsOf(k / n) + k % n, WeightsOf(k / n) + n + k % n)),
        ];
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

    /// <summary>The next iterate, with G and the phases of F taken from this one, or null if the solver does not converge.</summary>
    public double[]? Solve(double[] x, SidelobeGoal goal, double rho, double tolerance = 1e-6)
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
