using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics.Cones;

/// <summary>
/// The matrix [P + MᵀW⁻²M, Aᵀ; A, 0] of an interior-point step, factored as UᵀD⁻¹U without pivoting. Zeros are skipped, so
/// variables that touch few others, such as the bounds on moduli, cost almost nothing if they come first.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="firstInM">The first variable that M touches.</param>
internal sealed class NewtonSystem(ConeProblem problem, int firstInM)
{
    private readonly Dense<double> _upper = new(problem.Variables + problem.A.Rows, problem.Variables + problem.A.Rows);
    private readonly Dense<double> _scaled = new(problem.M.Rows, problem.Variables - firstInM);
    private readonly Dense<double> _gram = new(problem.Variables - firstInM, problem.Variables - firstInM);
    private readonly double[] _tail = new double[problem.Variables - firstInM],
        _inversePivots = new double[problem.Variables + problem.A.Rows];

    private readonly Dense<double> _equalities = problem.A.Transposed();

    public void Factor(double[] betas, double[] w)
    {
        var n = problem.Variables;
        for (int cone = 0, row = 0; cone < problem.ConeSizes.Length; row += problem.ConeSizes[cone++])
            ScaleRows(row, betas[problem.Bounds.Length + cone], w.AsSpan(3 * problem.Bounds.Length + row, problem.ConeSizes[cone]));
        Products.MultiplyTransposed(_scaled, _scaled, _gram);
        _upper.Clear();
        for (var i = 0; i < n; i++)
        {
            var row = _upper.Row(i);
            if (i >= firstInM)
                _gram.Row(i - firstInM).CopyTo(row[firstInM..]);
            if (problem.P is { } quadratic)
                Vectors.AddScaled(row[..n], 1, quadratic.Row(i));
            _equalities.Row(i).CopyTo(row[n..]);
        }
        for (var k = 0; k < problem.Bounds.Length; k++)
            AddBound(problem.Bounds[k], betas[k], w.AsSpan(3 * k, 3));
        if (Lanes.Use512)
            Eliminate<Lanes512<double>>();
        else
            Eliminate<NativeLanes<double>>();
    }

    public void Solve(double[] x)
    {
        for (var k = 0; k < x.Length; k++)
            Vectors.AddScaled(x.AsSpan(k + 1), -x[k] * _inversePivots[k], _upper.Row(k)[(k + 1)..]);
        for (var k = x.Length - 1; k >= 0; k--)
            x[k] = (x[k] - Vectors.Dot<double>(x.AsSpan(k + 1), _upper.Row(k)[(k + 1)..])) * _inversePivots[k];
    }

    /// <summary>W⁻¹M for one cone: <see cref="SecondOrderCone.Scale"/> on whole rows.</summary>
    private void ScaleRows(int first, double beta, ReadOnlySpan<double> w)
    {
        var head = problem.M.Row(first)[firstInM..];
        Array.Clear(_tail);
        for (var i = 1; i < w.Length; i++)
            Vectors.AddScaled(_tail.AsSpan(), w[i], problem.M.Row(first + i)[firstInM..]);
        for (var j = 0; j < _tail.Length; j++)
            (_scaled[first, j], _tail[j]) = ((w[0] * head[j] - _tail[j]) / beta, _tail[j] / (1 + w[0]) - head[j]);
        for (var i = 1; i < w.Length; i++)
        {
            var row = _scaled.Row(first + i);
            row.Clear();
            Vectors.AddScaled(row, 1 / beta, problem.M.Row(first + i)[firstInM..]);
            Vectors.AddScaled(row, w[i] / beta, _tail);
        }
    }

    /// <summary>W⁻² = (2vvᵀ − J)/β², with v = Jw and J = diag(1, −1, −1).</summary>
    private void AddBound(ModulusBound bound, double beta, ReadOnlySpan<double> w)
    {
        ReadOnlySpan<int> at = [bound.Bound, bound.Re, bound.Im];
        ReadOnlySpan<double> v = [w[0], -w[1], -w[2]];
        var scale = 1 / (beta * beta);
        for (var i = 0; i < 3; i++)
        {
            for (var j = 0; j < 3; j++)
                _upper[at[i], at[j]] +=
                    (
                        2 * v[i] * v[j]
                        + (
                            i != j ? 0
                            : i == 0 ? -1
                            : 1
                        )
                    ) * scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate<TLanes>()
        where TLanes : struct, ILanes<TLanes, double>
    {
        int size = _upper.Rows,
            stride = _upper.Stride;
        ref var origin = ref _upper[0, 0];
        for (var k = 0; k < size; k++)
        {
            ref var pivotRow = ref Unsafe.Add(ref origin, k * stride);
            var pivot = Unsafe.Add(ref pivotRow, k);
            // Near the solution, rounding can give a pivot the wrong sign. Its variable then sits this step out.
            var inverse = _inversePivots[k] = (k < problem.Variables ? pivot > 0 : pivot < 0) ? 1 / pivot : 0;
            for (var i = k + 1; i < size; i++)
            {
                if (Unsafe.Add(ref pivotRow, i) == 0)
                    continue;
                var factor = TLanes.All(-Unsafe.Add(ref pivotRow, i) * inverse);
                ref var row = ref Unsafe.Add(ref origin, i * stride);
                for (var j = i & -TLanes.Count; j < size; j += TLanes.Count)
                    TLanes.MultiplyAdd(factor, TLanes.Load(in pivotRow, j), TLanes.Load(in row, j)).Store(ref row, j);
            }
        }
    }
}
