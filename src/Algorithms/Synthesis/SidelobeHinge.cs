namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>The squared excess of |F| over a level in some directions, with both as shares of the reference's beam.</summary>
internal sealed class SidelobeHinge(SynthesisJob job, Point[] directions, double level, double weight)
{
    private readonly Point _beam = job.Region.Beam;
    private readonly double _scale = Math.Sqrt(weight / new Pattern(job.Reference).Power(job.Region.Beam)) / level;

    public double Cost(Layout layout) => Excesses(new Pattern(layout)).Sum(sample => sample.Excess * sample.Excess);

    public void Linearise(Layout layout, PatternFit fit, Dense<double> normal, double[] gradient)
    {
        var pattern = new Pattern(layout);
        var active = Excesses(pattern).ToArray();
        Dense<double> jacobian = new(active.Length, normal.Columns),
            product = new(normal.Rows, normal.Columns);
        var beam = new double[normal.Columns];
        Slopes(_beam, beam);
        foreach (var (i, (direction, excess)) in active.Index())
        {
            Slopes(direction, jacobian.Row(i));
            Vectors.AddScaled(jacobian.Row(i), -level, beam);
            Vectors.AddScaled(gradient.AsSpan(), excess, jacobian.Row(i));
        }
        Products.LowerGram(jacobian, product);
        for (var i = 0; i < normal.Rows; i++)
            Vectors.AddScaled(normal.Row(i), 1, product.Row(i));

        // The slope of |F| is Re(F̄·∂F)/|F|.
        void Slopes(Point q, Span<double> row)
        {
            var field = pattern.Field(q.X, q.Y);
            var along = Complex.Conjugate(field) * (_scale / Math.Max(field.Magnitude, 1e-300));
            for (var k = 0; k < layout.Count; k++)
            {
                var turned = along * Phasors.Of(layout.Positions[k].Dot(q));
                fit.Write(row, k, Complex.Conjugate(turned), q * (-Math.Tau * (turned * layout.Weights[k]).Imaginary));
            }
        }
    }

    private IEnumerable<(Point Direction, double Excess)> Excesses(Pattern pattern)
    {
        var limit = level * Math.Sqrt(pattern.Power(_beam));
        return directions
            .Select(q => (Direction: q, Excess: _scale * (Math.Sqrt(pattern.Power(q)) - limit)))
            .Where(sample => sample.Excess > 0);
    }
}
