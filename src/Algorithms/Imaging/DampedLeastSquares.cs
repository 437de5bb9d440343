namespace ClusterOpt.Algorithms.Imaging;

/// <summary>Levenberg-Marquardt on the phases, with the gains solved out.</summary>
internal sealed class DampedLeastSquares : ImagingMethod
{
    /// <summary>The multiplications that one start may spend on its normal equations.</summary>
    private const double WorkBudget = 3e10;

    internal override double[] Phases(PsfModel model, double tolerance, RandomStream random)
    {
        // It converges so fast near an exact solution that going on to rounding error costs only a step or two.
        var fit = new PsfFit(model, digital: false);
        var x = Solve(fit, model, digital: false, model.Job.PhaseBits is null ? Math.Min(tolerance, 1e-13) : 1e-4, random);
        fit.Settle(x);
        return x[fit.LinearCount..];
    }

    /// <summary>The error of a digital beamformer with so many images, from one random start.</summary>
    public static double DigitalError(ImagingJob job, int images, double tolerance, RandomStream random)
    {
        var model = PsfModel.Create(job, images);
        var fit = new PsfFit(model, digital: true);
        return Math.Sqrt(fit.Settle(Solve(fit, model, digital: true, tolerance, random)));
    }

    /// <summary>
    /// Even angles crowd together at endfire, which makes the fit ill-conditioned, and on a plane so much that it stalls.
    /// So planar starts, and half of linear ones, first fit the co-array's weights themselves.
    /// </summary>
    private static double[] Solve(PsfFit fit, PsfModel model, bool digital, double tolerance, RandomStream random)
    {
        var (x, solver) = (fit.Variables(RandomPhases(model, random)), new LevenbergMarquardt());
        var iterations = (int)Math.Clamp(WorkBudget / (2.0 * model.Job.Psf.Values.Length * x.Length * x.Length), 30, 400);
        if (model.Job.OnCoarray is { } orthogonal && (!model.Job.IsLine || random.Below(2) == 0))
            solver.Minimise(
                new PsfFit(PsfModel.Create(orthogonal, model.Images), digital),
                x,
                iterations,
                0.02,
                Math.Max(0.01 * tolerance * tolerance, 1e-27)
            );
        solver.Minimise(fit, x, iterations, 0.004, tolerance * tolerance);
        return x;
    }
}
