namespace ClusterOpt.Algorithms.Responses;

/// <summary>Each dipole is behind a source that matches a lone one at the design frequency.</summary>
internal sealed class DipoleCoupling(Dipole dipole) : MutualCoupling
{
    private WireModes? _last;

    /// <summary>That source's impedance, in ohms.</summary>
    public Complex Source { get; } = Complex.Conjugate(1 / new WireModes(dipole, 1, 0).FeedCurrent);

    public override double InnerRadius => dipole.Length + dipole.Clearance;

    public override Complex At(Point offset, double frequency) => Modes(frequency).Coupling(offset);

    public override Complex Transmission(double frequency) => 2 * Source.Real * Modes(frequency).FeedCurrent;

    public override void Check(Point[] positions, string key)
    {
        if (Dipole.Touching(ArrayGeometry.Flat(positions).Positions, dipole.Length, dipole.Clearance) is var (first, second))
        {
            throw new InvalidJobException(
                key,
                $"the dipoles at {first} and {second} would touch: they are {dipole.Length:0.###} wavelengths long, and "
                    + $"{Math.Abs(positions[first].Y - positions[second].Y):0.###} apart along y. Move them apart, or shorten "
                    + "element.dipole.length"
            );
        }
    }

    public override void Check(double minSpacing, bool isLine)
    {
        // A search reads the table alone, which begins at the inner radius.
        InvalidJobException.Unless(
            minSpacing >= InnerRadius - Aperture.Slack,
            "min_spacing",
            $"{minSpacing:0.###} wavelengths lets the dipoles {(isLine ? "stand nearer than their length" : "touch")}: they are "
                + $"{dipole.Length:0.###} long. Raise it to {Math.Ceiling(InnerRadius * 1000) / 1000}, or shorten element.dipole.length"
        );
    }

    protected override CouplingTable Tabulate(double frequency) => new(Modes(frequency).Coupling, frequency, InnerRadius, isMirrored: true);

    /// <summary>One frequency is asked for many times in a row. Threads that race make equal values.</summary>
    private WireModes Modes(double frequency) =>
        _last is { } last && last.Frequency == frequency ? last : _last = new(dipole, frequency, Source);
}
