namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A sum of squares ‖r‖² whose first variables enter linearly.</summary>
internal interface ILeastSquares
{
    /// <summary>The linear variables are never damped, which makes each step that of the problem with them solved out.</summary>
    int LinearCount { get; }

    /// <summary>The cost at x. It may first move x: into its bounds, or to the best linear variables.</summary>
    double Settle(double[] x);

    /// <summary>The lower triangle of JᵀJ, and Jᵀr, at the x that was last settled.</summary>
    void Linearise(double[] x, Dense<double> normal, double[] gradient);
}

/// <summary>
/// Levenberg-Marquardt with Nielsen's rule for the damping. It keeps its matrices between calls, so it is for one thread.
/// </summary>
internal sealed class LevenbergMarquardt
{
    private const int Patience = 6,
        MostRefusals = 12;

    private Dense<double> _normal = new(0, 0),
        _factor = new(0, 0);

    /// <summary>Stops at the goal, or once several steps together gain less than the given share of the cost.</summary>
    public double Minimise(ILeastSquares problem, double[] x, int iterations, double leastGain, double goal = 0, double damping = 1e-2)
    {
        var n = x.Length;
        if (_normal.Rows < n)
            (_normal, _factor) = (new(n, n), new(n, n));
        Dense<double> normal = _normal.View(0, n, n),
            factor = _factor.View(0, n, n);
        double[] gradient = new double[n],
            step = new double[n],
            trial = new double[n],
            scales = new double[n];
        var costs = new List<double> { problem.Settle(x) };
        while (
            costs.Count <= iterations
            && costs[^1] > goal
            && (costs.Count <= Patience || costs[^1] < (1 - leastGain) * costs[^(Patience + 1)])
        )
        {
            Cancellation.Check();
            problem.Linearise(x, normal, gradient);
            var typical = Enumerable
                .Range(problem.LinearCount, n - problem.LinearCount)
                .Select(i => normal[i, i])
                .Order()
                .ElementAt((n - problem.LinearCount) / 2);
            for (var i = problem.LinearCount; i < n; i++)
                scales[i] = 0.1 * normal[i, i] + typical + 1e-30;
            var (cost, refusals) = (double.NaN, 0);
            for (; !((cost = Try()) < costs[^1]); damping *= 2 << Math.Min(refusals, 4))
            {
                if (++refusals == MostRefusals)
                    return costs[^1];
            }
            var predicted = Vectors.Dot<double>(step, gradient) + damping * step.Zip(scales, (s, scale) => s * s * scale).Sum();
            damping = Math.Max(damping * Math.Max(0.2, 1 - Math.Pow(2 * (costs[^1] - cost) / predicted - 1, 3)), 1e-13);
            trial.CopyTo(x, 0);
            costs.Add(cost);
        }
        return costs[^1];

        double Try()
        {
            for (var i = 0; i < n; i++)
            {
                normal.Row(i)[..i].CopyTo(factor.Row(i));
                factor[i, i] = normal[i, i] * (1 + 1e-12) + damping * scales[i] + 1e-300;
            }
            if (!Cholesky.Factor(factor))
                return double.NaN;
            gradient.CopyTo(step, 0);
            Cholesky.Solve(factor, step);
            x.CopyTo(trial, 0);
            Vectors.AddScaled(trial.AsSpan(), -1, step);
            return trial.All(double.IsFinite) ? problem.Settle(trial) : double.NaN;
        }
    }
}
