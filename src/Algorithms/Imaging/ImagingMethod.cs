namespace ClusterOpt.Algorithms.Imaging;

/// <summary>A way from one random start to phases in radians. It leaves the model holding their gains.</summary>
internal abstract record ImagingMethod
{
    /// <summary>Counts of images come in multiples of this.</summary>
    public virtual int Step => 1;

    public abstract double[] Phases(PsfModel model, double tolerance, RandomStream random);

    protected static double[] RandomPhases(PsfModel model, RandomStream random) =>
        [.. Enumerable.Range(0, model.Count).Select(_ => random.Uniform(0, Math.Tau))];
}
