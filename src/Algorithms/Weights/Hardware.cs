namespace ClusterOpt.Algorithms.Weights;

/// <summary>What the feed can apply. Amplitudes are shares of the largest, and phases include the steering.</summary>
public sealed record Hardware
{
    /// <summary>All amplitudes are equal.</summary>
    public bool PhaseOnly { get; init; }

    /// <summary>Phases are multiples of 360° over 2 to this power.</summary>
    public int? PhaseBits { get; init; }

    /// <summary>Amplitudes are multiples of 1 over (2 to this power, less 1).</summary>
    public int? AmplitudeBits { get; init; }

    /// <summary>The largest amplitude over the smallest, in dB.</summary>
    public double? MaxDynamicRangeDb { get; init; }

    internal bool IsIdeal => this == new Hardware();

    internal bool IsQuantised => PhaseBits is not null || AmplitudeBits is not null;

    internal int? AmplitudeSteps => (1 << AmplitudeBits) - 1;

    internal double LeastAmplitude =>
        (PhaseOnly ? 1 : Scalars.FromAmplitudeDb(-MaxDynamicRangeDb ?? double.NegativeInfinity)) is var least && AmplitudeSteps is { } steps
            ? Math.Ceiling(least * steps - 1e-9) / steps
            : least;

    internal double NearestAmplitude(double amplitude) =>
        Math.Clamp(AmplitudeSteps is { } steps ? Math.Round(amplitude * steps) / steps : amplitude, LeastAmplitude, 1);

    internal double NearestTurns(double turns) => (1 << PhaseBits) is { } steps ? Math.Round(turns * steps) / steps : turns;

    /// <summary>Plain rounding.</summary>
    internal Complex[] Nearest(Complex[] weights)
    {
        var largest = weights.Max(Complex.Abs);
        return Array.ConvertAll(weights, w => NearestAmplitude(w.Magnitude / largest) * Phasors.Of(NearestTurns(w.Phase / Math.Tau)));
    }

    internal void Check()
    {
        InvalidJobException.Within(PhaseBits, 1, 12, "phase_bits");
        InvalidJobException.Within(AmplitudeBits, 1, 12, "amplitude_bits");
        InvalidJobException.Within(MaxDynamicRangeDb, 0, 100, "max_dynamic_range");
        InvalidJobException.Unless(
            !PhaseOnly || (AmplitudeBits is null && MaxDynamicRangeDb is null),
            "phase_only",
            "leaves the amplitudes no choice; remove it, or amplitude_bits and max_dynamic_range"
        );
    }
}
