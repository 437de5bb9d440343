namespace ClusterOpt.Algorithms.Specifications;

/// <summary>What an array must keep in every case of its service. Each is null if it is not asked.</summary>
internal sealed record Limits
{
    public static readonly Limits None = new();

    public Envelope? Envelope { get; init; }
    public double? MaxSidelobeDb { get; init; }
    public double? MinGainDbi { get; init; }
    public double? MinEirpDbw { get; init; }

    public bool HasFloor => (MinGainDbi ?? MinEirpDbw) is not null;

    /// <summary>Whether any of them is a gain, and not a level relative to the beam.</summary>
    public bool NeedsGain => HasFloor || Envelope?.IsAbsolute == true;
}
