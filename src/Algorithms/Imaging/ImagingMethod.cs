namespace ClusterOpt.Algorithms.Imaging;

/// <summary>A way from one random start to the images' phases.</summary>
public abstract class ImagingMethod
{
    private protected ImagingMethod() { }

    /// <summary>Damped least squares on the phases, with the gains solved out.</summary>
    public static ImagingMethod LevenbergMarquardt { get; } = new DampedLeastSquares();

    /// <summary>Theorem 1 of Rajamäki et al.: four analog images for each digital one.</summary>
    public static ImagingMethod ClosedForm { get; } = new ClosedForm();

    /// <summary>Counts of images come in multiples of this.</summary>
    internal virtual int Step => 1;

    /// <summary>Algorithm 1 of Rajamäki et al., with its μ and the most steps of one start.</summary>
    public static ImagingMethod GradientDescent(double stepSize = 0.001, int steps = 10_000) => new GradientDescent(stepSize, steps);

    /// <summary>In radians. It leaves the model holding their gains.</summary>
    internal abstract double[] Phases(PsfModel model, double tolerance, RandomStream random);

    private protected static double[] RandomPhases(PsfModel model, RandomStream random) =>
        [.. Enumerable.Range(0, model.Count).Select(_ => random.Uniform(0, Math.Tau))];
}
