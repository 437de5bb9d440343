namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A job for one array that will work in a service.</summary>
/// <typeparam name="TDesign">The answer, with its figures.</typeparam>
public abstract record ArrayJob<TDesign> : DesignJob<TDesign>
    where TDesign : ArrayDesign
{
    private protected ArrayJob() { }

    /// <summary>The band, the scan, the field of view and the element that the sidelobe level must hold for.</summary>
    public Service Service { get; init; } = new();

    /// <summary>Ceilings at fixed directions, for a beam that is not scanned.</summary>
    internal IReadOnlyList<Weights.MaskRow> Mask { get; init; } = [];

    /// <summary>Whether it asks for the fewest elements that keep the service's envelope. Its own count is then the most to try.</summary>
    internal bool FindsFewest { get; init; }

    /// <summary>Random errors, whose effect on the final design is reported. They do not steer the search.</summary>
    public ElementErrors? Errors { get; init; }
}
