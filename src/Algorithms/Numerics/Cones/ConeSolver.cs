namespace ClusterOpt.Algorithms.Numerics.Cones;

/// <summary>
/// A dense primal-dual interior-point method with Nesterov-Todd scaling and Mehrotra's corrector. For one thread.
/// </summary>
internal sealed class ConeSolver
{
    private const int MostIterations = 60;
    private const double Usable = 1e-4;

    private readonly ConeProblem _problem;
    private readonly NewtonSystem _system;
    private readonly Range[] _cones;
    private readonly double[] _betas;

    // The point holds x, then the multipliers of the equalities. s is the cones' slack and z their multiplier.
    private readonly double[] _point,
        _residual,
        _step;
    private readonly double[] _s,
        _z,
        _w,
        _lambda,
        _coneResidual,
        _target,
        _sStep,
        _zStep;

    public ConeSolver(ConeProblem problem)
    {
        var untouched = Enumerable
            .Range(0, problem.Variables)
            .TakeWhile(j => Enumerable.Range(0, problem.M.Rows).All(i => problem.M[i, j] == 0));
        (_problem, _system) = (problem, new NewtonSystem(problem, untouched.Count()));
        var length = 0;
        _cones = [.. problem.Bounds.Select(_ => 3).Concat(problem.ConeSizes).Select(size => length..(length += size)).ToList()];
        _betas = new double[_cones.Length];
        var size = problem.Variables + problem.A.Rows;
        (_point, _residual, _step) = (new double[size], new double[size], new double[size]);
        (_s, _z, _w, _lambda) = (new double[length], new double[length], new double[length], new double[length]);
        (_coneResidual, _target, _sStep, _zStep) = (new double[length], new double[length], new double[length], new double[length]);
    }

    /// <summary>
    /// The first x within the tolerance of optimal, or the best reached before rounding stopped the progress. It is null if that is
    /// still far off, as for a problem that is infeasible, unbounded or badly scaled.
    /// </summary>
    public double[]? Solve(double tolerance = 1e-7)
    {
        Start();
        (double Error, double[] X) best = (double.PositiveInfinity, _point[.._problem.Variables]);
        var costScale = Math.Max(1, Vectors.Norm(_problem.C));
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            Cancellation.Check();
            var objective = Residuals();
            var gap = Vectors.Dot<double>(_s, _z);
            var error = Math.Max(
                gap / Math.Max(1, Math.Abs(objective)),
                Math.Max(
                    Vectors.Norm(_residual.AsSpan(0, _problem.Variables)) / costScale,
                    Vectors.Norm(_residual.AsSpan(_problem.Variables)) + Vectors.Norm(_coneResidual)
                )
            );
            if (error < best.Error)
                best = (error, _point[.._problem.Variables]);
            if (error <= tolerance || !(error < 1e3 * best.Error) || !Rescale())
                break;
            Advance(gap / _cones.Length);
        }
        return best.Error <= Math.Max(tolerance, Usable) ? best.X : null;
    }

    /// <summary>What the objective would gain if a cone were widened by one, at the last step. Modulus bounds are counted first.</summary>
    public double Multiplier(int cone) => _z[_cones[cone].Start];

    /// <summary>The least-squares point for W = I, pushed into the cones.</summary>
    private void Start()
    {
        foreach (var values in (double[][])[_point, _s, _z, _w, _target])
            Array.Clear(values);
        Array.Fill(_betas, 1);
        foreach (var cone in _cones)
            _w[cone.Start] = 1;
        _system.Factor(_betas, _w);
        Residuals();
        Direction();
        _step.CopyTo(_point, 0);
        foreach (var (values, from) in (ReadOnlySpan<(double[], double[])>)[(_s, _sStep), (_z, _zStep)])
        {
            from.CopyTo(values, 0);
            var shallowest = _cones.Min(cone => SecondOrderCone.Depth(values.AsSpan(cone)));
            foreach (var cone in _cones)
                values[cone.Start] += shallowest > 1e-6 ? 0 : 1 - shallowest;
        }
    }

    /// <summary>Px + c + Aᵀy − Mᵀz, Ax − b, and s − Mx − h. Returns the objective.</summary>
    private double Residuals()
    {
        var (problem, n) = (_problem, _problem.Variables);
        var dual = _residual.AsSpan(0, n);
        dual.Clear();
        if (problem.P is { } quadratic)
            Vectors.Multiply(quadratic, _point, dual);
        var objective = Vectors.Dot<double>(dual, _point) / 2 + Vectors.Dot<double>(problem.C, _point);
        Vectors.AddScaled(dual, 1, problem.C);
        for (var row = 0; row < problem.A.Rows; row++)
        {
            Vectors.AddScaled(dual, _point[n + row], problem.A.Row(row));
            _residual[n + row] = Vectors.Dot<double>(problem.A.Row(row), _point) - problem.B[row];
        }
        problem.AddFromCones(dual, -1, _z);
        problem.ToCones(_point, _coneResidual);
        Vectors.AddScaled(_coneResidual.AsSpan(3 * problem.Bounds.Length), 1, problem.H);
        for (var i = 0; i < _s.Length; i++)
            _coneResidual[i] = _s[i] - _coneResidual[i];
        return objective;
    }

    private bool Rescale()
    {
        for (var k = 0; k < _cones.Length; k++)
        {
            _betas[k] = SecondOrderCone.Scaling(_s.AsSpan(_cones[k]), _z.AsSpan(_cones[k]), _w.AsSpan(_cones[k]));
            if (!double.IsNormal(_betas[k]))
                return false;
        }
        _z.CopyTo(_lambda, 0);
        Scale(_lambda, inverse: false);
        _system.Factor(_betas, _w);
        return true;
    }

    private void Advance(double meanGap)
    {
        for (var i = 0; i < _target.Length; i++)
            _target[i] = -_lambda[i];
        Direction();
        var centring = Math.Pow(1 - LongestStep(1), 3);
        Array.Clear(_target);
        foreach (var cone in _cones)
        {
            var target = _target.AsSpan(cone);
            target[0] = centring * meanGap;
            SecondOrderCone.SubtractProduct(target, _lambda.AsSpan(cone), _lambda.AsSpan(cone));
            SecondOrderCone.SubtractProduct(target, _sStep.AsSpan(cone), _zStep.AsSpan(cone));
            SecondOrderCone.Divide(target, _lambda.AsSpan(cone));
        }
        Direction();
        var length = LongestStep(0.99);
        Scale(_sStep, inverse: false);
        Scale(_zStep, inverse: true);
        Vectors.AddScaled(_point.AsSpan(), length, _step);
        Vectors.AddScaled(_s.AsSpan(), length, _sStep);
        Vectors.AddScaled(_z.AsSpan(), length, _zStep);
    }

    /// <summary>Newton's step for which the scaled steps in s and z add up to the target.</summary>
    private void Direction()
    {
        _coneResidual.CopyTo(_zStep, 0);
        Scale(_zStep, inverse: true);
        Vectors.AddScaled(_zStep.AsSpan(), 1, _target);
        Scale(_zStep, inverse: true);
        for (var i = 0; i < _step.Length; i++)
            _step[i] = -_residual[i];
        _problem.AddFromCones(_step, 1, _zStep);
        _system.Solve(_step);
        _problem.ToCones(_step, _sStep);
        Vectors.AddScaled(_sStep.AsSpan(), -1, _coneResidual);
        Scale(_sStep, inverse: true);
        for (var i = 0; i < _zStep.Length; i++)
            _zStep[i] = _target[i] - _sStep[i];
    }

    private double LongestStep(double share)
    {
        var inverse = share;
        foreach (var cone in _cones)
        {
            var lambda = _lambda.AsSpan(cone);
            inverse = Math.Max(
                inverse,
                Math.Max(SecondOrderCone.InverseStep(lambda, _sStep.AsSpan(cone)), SecondOrderCone.InverseStep(lambda, _zStep.AsSpan(cone)))
            );
        }
        return share / inverse;
    }

    private void Scale(double[] values, bool inverse)
    {
        for (var k = 0; k < _cones.Length; k++)
            SecondOrderCone.Scale(_betas[k], _w.AsSpan(_cones[k]), values.AsSpan(_cones[k]), inverse);
    }
}
