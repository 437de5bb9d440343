namespace ClusterOpt.Algorithms.Objectives;

/// <summary>One term of an objective. It adds its gradient to the one given, and returns its value.</summary>
/// <param name="variables">Every x, every y and then any weights.</param>
/// <param name="gradient">The sum of the earlier terms' gradients.</param>
internal delegate double CostTerm(double[] variables, double[] gradient);

/// <summary>An objective: the sidelobes' norm, and a penalty for each further requirement. For one thread.</summary>
internal sealed class CostSum(params CostTerm[] terms)
{
    public double Evaluate(double[] variables, double[] gradient)
    {
        Array.Clear(gradient);
        var sum = 0.0;
        foreach (var term in terms)
            sum += term(variables, gradient);
        return sum;
    }
}
