namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Returns the cost at x and writes its gradient.</summary>
internal delegate double SmoothCost(double[] x, double[] gradient);

/// <summary>
/// Limited-memory BFGS with a weak Wolfe search, which copes with the nearly kinked costs of minimax design.
/// Effort is counted in evaluations, and the best point so far is always left in x.
/// </summary>
internal static class Lbfgs
{
    private const int LineSearchTrials = 20;

    public static double Minimise(
        SmoothCost cost,
        double[] x,
        int evaluations,
        double firstStep,
        int memory = 12,
        double tolerance = 1e-7,
        Cutoff? cutoff = null
    )
    {
        var n = x.Length;
        var history = new History(n, memory);
        double[] gradient = new double[n],
            direction = new double[n],
            trial = new double[n],
            trialGradient = new double[n];
        var value = cost(x, gradient);
        for (var stalls = 0; evaluations > 0 && stalls < 8;)
        {
            history.Descent(gradient, direction, firstStep);
            var slope = Vectors.Dot<double>(gradient, direction);
            double step = 1,
                low = 0,
                high = double.PositiveInfinity,
                reached = value;
            for (var attempt = 0; attempt < LineSearchTrials && slope < 0; attempt++)
            {
                Cancellation.Check();
                x.CopyTo(trial, 0);
                Vectors.AddScaled(trial.AsSpan(), step, direction);
                reached = cost(trial, trialGradient);
                evaluations--;
                if (!(reached <= value + 1e-4 * step * slope))
                    high = step;
                else if (double.IsPositiveInfinity(high) && Vectors.Dot<double>(trialGradient, direction) < 0.9 * slope)
                    low = step;
                else
                    break;
                step = double.IsPositiveInfinity(high) ? 3 * step : low + 0.3 * (high - low);
            }
            if (!(reached < value))
            {
                if (!history.Forget())
                    break;
                stalls++;
                continue;
            }
            stalls = value - reached < tolerance ? stalls + 1 : 0;
            history.Remember(x, trial, gradient, trialGradient);
            trial.CopyTo(x, 0);
            trialGradient.CopyTo(gradient, 0);
            value = reached;
            if (cutoff?.IsHopeless(value) == true)
                break;
        }
        return value;
    }

    /// <summary>The same in variables that a curvature's Cholesky factor makes round, from a known gradient. Any others stay.</summary>
    public static void Minimise(SmoothCost cost, double[] x, double[] gradient, Dense<double> factor, int evaluations)
    {
        var (z, slopes) = (new double[factor.Rows], new double[x.Length]);
        double[] Moved(double[] by)
        {
            double[] step = [.. by, .. new double[x.Length - by.Length]];
            Cholesky.SolveUpper(factor, step);
            Vectors.AddScaled(step.AsSpan(), 1, x);
            return step;
        }
        double Cost(double[] at, double[] rounded)
        {
            var value = cost(Moved(at), slopes);
            Array.Copy(slopes, rounded, rounded.Length);
            Cholesky.SolveLower(factor, rounded);
            return value;
        }
        var first = gradient[..z.Length];
        Cholesky.SolveLower(factor, first);
        Minimise(Cost, z, evaluations, first.Max(Math.Abs), memory: 30, tolerance: 1e-7);
        Moved(z).CopyTo(x, 0);
    }

    private sealed class History(int size, int memory)
    {
        private readonly List<(double[] Step, double[] Change, double Curvature)> _pairs = [];
        private readonly double[] _shares = new double[memory];
        private double[] _step = new double[size],
            _change = new double[size];

        public bool Forget()
        {
            var any = _pairs.Count > 0;
            _pairs.Clear();
            return any;
        }

        public void Remember(double[] from, double[] to, double[] gradientFrom, double[] gradientTo)
        {
            to.CopyTo(_step, 0);
            Vectors.AddScaled(_step.AsSpan(), -1, from);
            gradientTo.CopyTo(_change, 0);
            Vectors.AddScaled(_change.AsSpan(), -1, gradientFrom);
            var curvature = Vectors.Dot<double>(_step, _change);
            if (!(curvature > 1e-10 * Vectors.Norm(_step) * Vectors.Norm(_change)))
                return;
            _pairs.Add((_step, _change, curvature));
            if (_pairs.Count <= memory)
            {
                (_step, _change) = (new double[size], new double[size]);
                return;
            }
            (_step, _change, _) = _pairs[0];
            _pairs.RemoveAt(0);
        }

        /// <summary>The two-loop recursion. Without history, no variable moves further than the first step.</summary>
        public void Descent(double[] gradient, double[] direction, double firstStep)
        {
            gradient.CopyTo(direction, 0);
            Vectors.Scale(direction, -1);
            if (_pairs.Count == 0)
            {
                Vectors.Scale(direction, firstStep / Math.Max(gradient.Max(Math.Abs), 1e-300));
                return;
            }
            for (var k = _pairs.Count - 1; k >= 0; k--)
            {
                _shares[k] = Vectors.Dot<double>(_pairs[k].Step, direction) / _pairs[k].Curvature;
                Vectors.AddScaled(direction.AsSpan(), -_shares[k], _pairs[k].Change);
            }
            Vectors.Scale(direction, _pairs[^1].Curvature / Vectors.Dot<double>(_pairs[^1].Change, _pairs[^1].Change));
            for (var k = 0; k < _pairs.Count; k++)
            {
                var back = Vectors.Dot<double>(_pairs[k].Change, direction) / _pairs[k].Curvature;
                Vectors.AddScaled(direction.AsSpan(), _shares[k] - back, _pairs[k].Step);
            }
        }
    }
}
