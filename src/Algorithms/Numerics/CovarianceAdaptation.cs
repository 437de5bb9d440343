namespace ClusterOpt.Algorithms.Numerics;

/// <summary>
/// The state of CMA-ES, after Hansen, "The CMA Evolution Strategy: A Tutorial". Samples may have been repaired, so their steps are
/// clipped as in his "Injecting External Solutions Into CMA-ES". The Cholesky factor stands in for the symmetric root.
/// </summary>
/// <param name="Mean">The centre of the samples.</param>
/// <param name="Sigma">The step size.</param>
/// <param name="Covariance">By rows, or for many variables its diagonal alone.</param>
/// <param name="Path">The mean's recent steps, for the rank-one update.</param>
/// <param name="RoundPath">The same in coordinates where the samples are round, for the step size.</param>
internal sealed record CovarianceAdaptation(double[] Mean, double Sigma, double[] Covariance, double[] Path, double[] RoundPath)
{
    /// <summary>A full covariance takes about n² evaluations to learn, which a dear objective does not have past this.</summary>
    private const int MostCorrelated = 64;

    private Memo<Dense<double>?> _factor;

    private int Size => Mean.Length;

    private bool IsDiagonal => Covariance.Length == Size;

    /// <summary>Null if the covariance is diagonal, or has lost its rank and counts as such.</summary>
    private Dense<double>? Factor => _factor.Of(this, state => state.IsDiagonal ? null : state.Factorise());

    /// <summary>The largest standard deviation of a variable.</summary>
    public double Spread => Sigma * Math.Sqrt(Enumerable.Range(0, Size).Max(Variance));

    public static CovarianceAdaptation Around(double[] mean, double sigma)
    {
        var n = mean.Length;
        var identity = Enumerable.Range(0, n > MostCorrelated ? n : n * n).Select(k => n > MostCorrelated || k % (n + 1) == 0 ? 1.0 : 0);
        return new(mean, sigma, [.. identity], new double[n], new double[n]);
    }

    public double[] Sample(RandomStream random)
    {
        double[] normal = [.. Mean.Select(_ => random.Normal())];
        double Step(int i) => Factor is { } factor ? Vectors.Dot<double>(factor.Row(i)[..(i + 1)], normal) : Deviation(i) * normal[i];
        return [.. Mean.Select((mean, i) => mean + Sigma * Step(i))];
    }

    /// <summary>The state after a generation, of which these are the better half, best first.</summary>
    public CovarianceAdaptation After(double[][] selected)
    {
        var n = Size;
        double[] weights = [.. selected.Select((_, rank) => Math.Log(selected.Length + 0.5) - Math.Log(rank + 1))];
        Vectors.Scale(weights, 1 / weights.Sum());
        var effective = 1 / weights.Sum(Scalars.Square);
        var steps = Array.ConvertAll(selected, ClippedStep);
        var step = new double[n];
        foreach (var (weight, each) in weights.Zip(steps))
            Vectors.AddScaled(step.AsSpan(), weight, each);

        // The tutorial's table 1.
        var ofSigma = (effective + 2) / (n + effective + 5);
        var damping = 1 + 2 * Math.Max(0, Math.Sqrt((effective - 1) / (n + 1)) - 1) + ofSigma;
        var ofPath = (4 + effective / n) / (n + 4 + 2 * effective / n);
        double[] Cumulated(double[] path, double rate, double[] by) =>
            [.. path.Zip(by, (old, added) => (1 - rate) * old + Math.Sqrt(rate * (2 - rate) * effective) * added)];
        var (path, roundPath) = (Cumulated(Path, ofPath, step), Cumulated(RoundPath, ofSigma, Rounded(step)));
        var expectedLength = Math.Sqrt(n) * (1 - 1 / (4.0 * n) + 1 / (21.0 * n * n));
        var growth = Math.Min(1, ofSigma / damping * (Vectors.Norm(roundPath) / expectedLength - 1));
        return new(
            [.. Mean.Zip(step, (mean, moved) => mean + Sigma * moved)],
            Sigma * Math.Exp(growth),
            Adapted(path, steps, weights, effective),
            path,
            roundPath
        );
    }

    /// <summary>A diagonal has fewer entries to learn, and learns (n + 2)/3 times as fast (Ros and Hansen's separable CMA-ES).</summary>
    private double[] Adapted(double[] path, double[][] steps, double[] weights, double effective)
    {
        var n = Size;
        var speed = IsDiagonal ? (n + 2) / 3.0 : 1;
        var rankOne = Math.Min(0.5, speed * 2 / (Scalars.Square(n + 1.3) + effective));
        var rankMu = Math.Min(0.9 - rankOne, speed * 2 * (effective - 2 + 1 / effective) / (Scalars.Square(n + 2) + effective));
        double Entry(double old, int k)
        {
            var (i, j) = IsDiagonal ? (k, k) : Math.DivRem(k, n);
            var spread = 0.0;
            for (var rank = 0; rank < steps.Length; rank++)
                spread += weights[rank] * steps[rank][i] * steps[rank][j];
            return (1 - rankOne - rankMu) * old + rankOne * path[i] * path[j] + rankMu * spread;
        }
        return [.. Covariance.Select(Entry)];
    }

    private double[] ClippedStep(double[] sample)
    {
        double[] step = [.. sample.Zip(Mean, (at, mean) => (at - mean) / Sigma)];
        var longest = Math.Sqrt(Size) + 2.0 * Size / (Size + 2);
        Vectors.Scale(step, Math.Min(1, longest / Vectors.Norm(Rounded(step))));
        return step;
    }

    private double[] Rounded(double[] step)
    {
        if (Factor is not { } factor)
            return [.. step.Select((part, i) => part / Deviation(i))];
        double[] rounded = [.. step];
        Cholesky.SolveLower(factor, rounded);
        return rounded;
    }

    private double Variance(int i) => Covariance[IsDiagonal ? i : i * (Size + 1)];

    private double Deviation(int i) => Math.Sqrt(Math.Max(Variance(i), 1e-30));

    private Dense<double>? Factorise()
    {
        var factor = new Dense<double>(Size, Size);
        for (var i = 0; i < Size; i++)
            Covariance.AsSpan(i * Size, Size).CopyTo(factor.Row(i));
        return Cholesky.Factor(factor) ? factor : null;
    }
}
