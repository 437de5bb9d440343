namespace ClusterOpt.Algorithms.Imaging;

/// <summary>The images' error over their shifters' settings, with the gains refitted at each trial.</summary>
internal sealed class QuantisedImages(PsfModel model, int bits) : StepSearch(bits)
{
    private const double WorkBudget = 3e8;

    /// <summary>Phases in radians. It leaves the model holding the gains of those that it returns.</summary>
    public double[] Quantise(double[] exact, RandomStream random)
    {
        var trials = Math.Clamp(
            0.67 * WorkBudget / (model.Job.Psf.Values.Length * (model.Job.Shifters + 3.0 * model.Images)),
            4 * model.Count,
            400 * model.Count
        );
        var steps = Explore([.. exact.Select(phase => Nearest(phase / Math.Tau))], trials, random);
        Load(steps);
        return Radians(steps);
    }

    protected override double Load(int[] steps)
    {
        model.SetPhases(Radians(steps));
        return model.Fit();
    }

    protected override double Try(int shifter, int from, int to)
    {
        (model.Im[shifter], model.Re[shifter]) = double.SinCosPi(2 * Turns(to));
        return model.Fit(shifter / model.Job.Shifters);
    }

    protected override void Settle(int shifter, int from, int to)
    {
        if (to == from)
            Try(shifter, from, to);
    }

    private double[] Radians(int[] steps) => Array.ConvertAll(steps, step => Math.Tau * Turns(step));
}
