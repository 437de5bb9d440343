namespace ClusterOpt.Algorithms.Weights;

/// <summary>What the feed can apply. Amplitudes are shares of the largest, and phases include the steering.</summary>
public sealed record Hardware
{
    /// <summary>The range of an attenuator that nothing else limits.</summary>
    private const double WidestRangeDb = 60;

    /// <summary>All amplitudes are equal.</summary>
    public bool PhaseOnly { get; init; }

    /// <summary>Phases are multiples of 360° over 2 to this power.</summary>
    public int? PhaseBits { get; init; }

    /// <summary>Amplitudes are multiples of 1 over (2 to this power, less 1).</summary>
    public int? AmplitudeBits { get; init; }

    /// <summary>
    /// An attenuator's step in dB, in place of equal steps of amplitude. <see cref="AmplitudeBits"/> then limits its range.
    /// </summary>
    public double? AmplitudeStepDb { get; init; }

    /// <summary>The largest amplitude over the smallest, in dB.</summary>
    public double? MaxDynamicRangeDb { get; init; }

    internal bool IsIdeal => this == new Hardware();

    internal bool IsQuantised => PhaseBits is not null || HasAmplitudeSteps;

    internal bool HasAmplitudeSteps => AmplitudeBits is not null || AmplitudeStepDb is not null;

    internal int? AmplitudeSteps => (1 << AmplitudeBits) - 1;

    internal double LeastAmplitude
    {
        get
        {
            if (AmplitudeStepDb is { } stepDb)
                return Scalars.FromAmplitudeDb(
                    -stepDb * Math.Min(Math.Floor((MaxDynamicRangeDb ?? WidestRangeDb) / stepDb + 1e-9), AmplitudeSteps ?? int.MaxValue)
                );
            var least = PhaseOnly ? 1 : Scalars.FromAmplitudeDb(-MaxDynamicRangeDb ?? double.NegativeInfinity);
            return AmplitudeSteps is { } steps ? Math.Ceiling(least * steps - 1e-9) / steps : least;
        }
    }

    /// <summary>The setting nearest to an amplitude, or the one so many steps stronger.</summary>
    internal double NearestAmplitude(double amplitude, int stronger = 0)
    {
        var set =
            AmplitudeStepDb is { } stepDb ? Scalars.FromAmplitudeDb(stepDb * (stronger - GainCode(amplitude)))
            : AmplitudeSteps is { } steps ? Math.Round((amplitude + (double)stronger / steps) * steps) / steps
            : amplitude;
        return Math.Clamp(set, LeastAmplitude, 1);
    }

    /// <summary>An attenuator's steps below full scale, or else the equal steps above nothing. Without either it is 0.</summary>
    internal int GainCode(double amplitude) =>
        (int)Math.Round(-Scalars.PowerDb(amplitude * amplitude) / AmplitudeStepDb ?? amplitude * AmplitudeSteps ?? 0);

    /// <summary>The steps of phase, from 0.</summary>
    internal int PhaseCode(Complex weight) =>
        (1 << PhaseBits) is { } steps ? (int)Math.Round(weight.Phase / Math.Tau * steps) & (steps - 1) : 0;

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
        InvalidJobException.Within(AmplitudeStepDb, 0.01, 20, "amplitude_step");
        InvalidJobException.Within(MaxDynamicRangeDb, 0, 100, "max_dynamic_range");
        InvalidJobException.Unless(
            !PhaseOnly || (!HasAmplitudeSteps && MaxDynamicRangeDb is null),
            "phase_only",
            "leaves the amplitudes no choice; remove it, or amplitude_bits, amplitude_step and max_dynamic_range"
        );
    }
}
