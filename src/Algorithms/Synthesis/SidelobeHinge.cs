namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>The squared excess of W·|F| over a level at some samples, with both as shares of the reference's beam.</summary>
internal sealed class SidelobeHinge(SynthesisJob job, Sample[] samples, double level, double weight)
{
    private readonly Point _beam = job.Beam;
    private readonly double _scale = Math.Sqrt(weight / new Pattern(job.Reference).Power(job.Beam)) / level;

    public double Cost(Layout layout) => Excesses(new Pattern(layout)).Sum(sample => sample.Excess * sample.Excess);

    public void Linearise(Layout layout, PatternFit fit, Dense<double> normal, double[] gradient)
    {
        var pattern = new Pattern(layout);
        var active = Excesses(pattern).ToArray();
        Dense<double> jacobian = new(active.Length, normal.Columns),
            product = new(normal.Rows, normal.Columns);
        var beam = new double[normal.Columns];
        Slopes(new Sample(_beam, 1), beam);
        foreach (var (i, (sample, excess)) in active.Index())
        {
            Slopes(sample, jacobian.Row(i));
            Vectors.AddScaled(jacobian.Row(i), -level, beam);
            Vectors.AddScaled(gradient.AsSpan(), excess, jacobian.Row(i));
        }
        Products.LowerGram(jacobian, product);
        for (var i = 0; i < normal.Rows; i++)
            Vectors.AddScaled(normal.Row(i), 1, product.Row(i));

        // The slope of |F| is Re(F̄·∂F)/|F|.
        void Slopes(Sample sample, Span<double> row)
        {
            var q = sample.Direction;
            var field = pattern.Field(q.X, q.Y);
            var along = Complex.Conjugate(field) * (sample.Weight * _scale / Math.Max(field.Magnitude, 1e-300));
            for (var k = 0; k < layout.Count; k++)
            {
                var turned = along * Phasors.Of(layout.Positions[k].Dot(q));
                fit.Write(row, k, Complex.Conjugate(turned), q * (-Math.Tau * (turned * layout.Weights[k]).Imaginary));
            }
        }
    }

    private IEnumerable<(Sample Sample, double Excess)> Excesses(Pattern pattern)
    {
        var limit = level * Math.Sqrt(pattern.Power(_beam));
        return samples
            .Select(sample => (Sample: sample, Excess: _scale * (sample.Weight * Math.Sqrt(pattern.Power(sample.Direction)) - limit)))
            .Where(sample => sample.Excess > 0);
    }
}
