namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A job for one array that will work in a service.</summary>
/// <typeparam name="TDesign">The answer, with its figures.</typeparam>
public abstract record ArrayJob<TDesign> : DesignJob<TDesign>
    where TDesign : ArrayDesign
{
    private protected ArrayJob() { }

    /// <summary>The band, the scan, the field of view and the element that the sidelobe level must hold for.</summary>
    public Service Service { get; init; } = new();

    /// <summary>Random errors, whose effect on the final design is reported. They do not steer the search.</summary>
    public ElementErrors? Errors { get; init; }
}
