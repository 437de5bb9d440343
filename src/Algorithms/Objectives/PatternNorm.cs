namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// The logarithm of the p-norm of a pattern's sidelobes, which tends to their peak as p grows. The power p is 2, 4, 8, …. The
/// variables are every x, every y and then every real weight. For one thread.
/// </summary>
internal abstract class PatternNorm
{
    public double Evaluate(double[] variables, int power, double[] gradient)
    {
        Array.Clear(gradient);
        var norm = new RunningNorm(power, gradient);
        AddTo(norm, variables);
        return norm.Close();
    }

    /// <summary>The norm as a term of an objective.</summary>
    public CostTerm Term(int power)
    {
        double[]? own = null;
        return (variables, gradient) =>
        {
            var value = Evaluate(variables, power, own ??= new double[gradient.Length]);
            Vectors.AddScaled(gradient.AsSpan(), 1, own);
            return value;
        };
    }

    /// <summary>For a norm that has further parts.</summary>
    public abstract void AddTo(RunningNorm norm, double[] variables);
}
