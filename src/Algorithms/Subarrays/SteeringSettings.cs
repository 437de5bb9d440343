namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>One beam, steered with quantised phases.</summary>
/// <param name="Beam">Its (u, v).</param>
/// <param name="Bits">The bits of each phase shifter.</param>
public sealed record SteeringSettings(Point Beam, int Bits)
{
    internal const int Starts = 32;
    private const double MostWork = 2e7;

    /// <summary>
    /// How far the gain may fall below that of ideal phases. By default half a decibel, or for coarse shifters a quarter more than
    /// rounding alone loses on average.
    /// </summary>
    public double MaxGainLossDb { get; init; } = Math.Max(0.5, Math.Round(0.25 - 2 * Scalars.PowerDb(Scalars.Sinc(1.0 / (1 << Bits))), 2));

    /// <summary>
    /// If set, the search lowers the paper's weighted sum, in place of the sidelobe alone. The product of the beam's widths and the
    /// sidelobe's amplitude count relative to those of ideal phases.
    /// </summary>
    public (double Beamwidth, double Sidelobe, double Eccentricity)? Cost { get; init; }

    internal void Check(SubarrayJob job)
    {
        InvalidJobException.Within(Bits, 1, 12, "steering.phase_bits");
        InvalidJobException.Unless(Beam.Length < 1, "steering", $"u² + v² must be below 1, not {Beam.LengthSquared:0.###}");
        var size = job.Aperture.Bounds.Size;
        InvalidJobException.Unless(
            size.X * size.Y * job.Count * job.Tile.Elements <= MostWork,
            "steering",
            $"the aperture's area times the elements is past the limit of {MostWork:0} for the phase search; "
                + "remove steering or shrink the job"
        );
    }
}

/// <summary>A steered array factor at the design frequency, over visible space.</summary>
/// <param name="PeakSidelobeDb">The highest sidelobe.</param>
/// <param name="GainLossDb">The gain lost against ideal phases.</param>
/// <param name="Cost">The paper's weighted sum, if the job gives its weights.</param>
public sealed record SteeringFigures(double PeakSidelobeDb, double GainLossDb, double? Cost);

/// <summary>The phases found for a beam, beside their rivals.</summary>
/// <param name="Ideal">With exact phases.</param>
/// <param name="Rounded">With those rounded.</param>
/// <param name="Searched">With the phases found.</param>
/// <param name="Phases">Each element's phase, in degrees.</param>
public sealed record SteeredBeam(SteeringFigures Ideal, SteeringFigures Rounded, SteeringFigures Searched, IReadOnlyList<double> Phases);
