namespace ClusterOpt.Algorithms.Objectives;

/// <summary>A p-norm and its gradient, summed part by part relative to the highest power so far, so that nothing overflows.</summary>
internal sealed class RunningNorm(int power, double[] gradient)
{
    private double _sum;

    public int Power => power;
    public double Floor { get; } = PNorm.Floor(power);
    public double Peak { get; private set; } = 1e-30;

    /// <summary>Parts add their slopes of log amplitude to this, each times its share.</summary>
    public double[] Gradient => gradient;

    /// <summary>Makes room for a part that reaches this power.</summary>
    public void Admit(double level)
    {
        if (level <= Peak)
            return;
        var kept = Share(Peak / level);
        (_sum, Peak) = (_sum * kept, level);
        Vectors.Scale(gradient, kept);
    }

    public double Share(double ratio) => ratio > Floor ? Math.Pow(ratio, power / 2) : 0;

    public void Add(double shares) => _sum += shares;

    /// <summary>Completes the gradient, and returns the logarithm of the norm.</summary>
    public double Close()
    {
        var sum = Math.Max(_sum, 1);
        Vectors.Scale(gradient, 1 / sum);
        return Math.Log(sum) / power + Math.Log(Peak) / 2;
    }
}
