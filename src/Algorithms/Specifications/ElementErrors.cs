namespace ClusterOpt.Algorithms.Patterns;

/// <summary>Random errors, independent from element to element.</summary>
public sealed record ElementErrors
{
    /// <summary>The rms error of amplitude, in dB.</summary>
    public double AmplitudeDb { get; init; }

    /// <summary>The rms error of phase, in degrees.</summary>
    public double PhaseDeg { get; init; }

    /// <summary>The rms error of position along x and along y, in wavelengths.</summary>
    public double Position { get; init; }

    /// <summary>The chance that an element is dead.</summary>
    public double Failures { get; init; }

    /// <summary>The bits of each phase shifter. Rounding adds a uniform error once the beam is steered.</summary>
    public int? PhaseBits { get; init; }

    internal void Check()
    {
        InvalidJobException.Within(AmplitudeDb, 0, 10, "errors.amplitude");
        InvalidJobException.Within(PhaseDeg, 0, 90, "errors.phase");
        InvalidJobException.Within(Position, 0, 1, "errors.position");
        InvalidJobException.Within(Failures, 0, 0.5, "errors.failures");
        InvalidJobException.Within(PhaseBits, 1, 16, "errors.phase_bits");
    }

    /// <summary>One array as it might be built. At least one element works.</summary>
    internal Layout Apply(Layout layout, bool isSteered, bool isLine, RandomStream random)
    {
        var step = isSteered && PhaseBits is { } bits ? 1.0 / (1 << bits) : 0;
        Complex Error() =>
            (random.Uniform() < Failures ? 0 : Scalars.FromAmplitudeDb(AmplitudeDb * random.Normal()))
            * Phasors.Of(PhaseDeg / 360 * random.Normal() + step * random.Uniform(-0.5, 0.5));
        var weights = Array.ConvertAll(layout.Weights, w => w * Error());
        return weights.All(w => w == 0)
            ? Apply(layout, isSteered, isLine, random)
            : new Layout(
                [.. layout.Positions.Select(p => p + new Point(random.Normal(), isLine ? 0 : random.Normal()) * Position)],
                weights
            );
    }
}
