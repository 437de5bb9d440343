namespace ClusterOpt.Algorithms.Imaging;

/// <summary>Algorithm 1 of Rajamäki et al., which stops at the tolerance or after so many steps, whichever comes first.</summary>
internal sealed class GradientDescent(double stepSize, int steps) : ImagingMethod
{
    internal override double[] Phases(PsfModel model, double tolerance, RandomStream random)
    {
        double[] phases = RandomPhases(model, random),
            gradient = new double[model.Count];
        for (var step = 0; ; step++)
        {
            Cancellation.Check();
            model.SetPhases(phases);
            if (model.Fit() <= Scalars.Square(tolerance * model.Job.Norm) || step >= steps)
                return phases;
            model.Gradient(gradient);
            Vectors.AddScaled(phases.AsSpan(), -stepSize, gradient);
        }
    }
}
