namespace ClusterOpt.Algorithms.Patterns;

/// <summary>The magnitude of one element's total field, relative to broadside.</summary>
public abstract class ElementPattern
{
    /// <summary>An element this far below its best has a null there.</summary>
    internal const double NullDb = -30;

    private protected ElementPattern() { }

    /// <summary>The same in every direction, behind the array too.</summary>
    public static ElementPattern Isotropic { get; } = new IsotropicElement();

    /// <summary>The element of 3GPP TR 38.901, table 7.3-1.</summary>
    internal static ElementPattern Tr38901 { get; } = new Tr38901Element();

    /// <summary>Whether it is the same in every direction in front of the array.</summary>
    internal virtual bool IsFlat => false;

    /// <summary>Whether it depends on θ alone, and never rises with it.</summary>
    internal virtual bool IsSmooth => true;

    /// <summary>The field cosⁿθ in front of the array, and none behind it.</summary>
    /// <exception cref="InvalidJobException">The exponent is not from 0 to 100.</exception>
    public static ElementPattern Cosine(double exponent)
    {
        InvalidJobException.Unless(exponent is >= 0 and <= 100, "element.cosine", $"must be from 0 to 100, not {exponent}");
        return new CosineElement(exponent);
    }

    /// <summary>A solver's or a range's samples, on a grid of θ and φ for each frequency, in any order.</summary>
    /// <param name="samples">If none has a φ, the pattern is the same all round.</param>
    /// <param name="boresight">The axis that the element faces in the samples' own frame.</param>
    /// <exception cref="InvalidJobException">The samples leave gaps in their grid, disagree, or have a null at broadside.</exception>
    public static ElementPattern Sampled(IEnumerable<PatternSample> samples, Boresight boresight = Boresight.Z) =>
        new SampledElement(samples, boresight);

    /// <summary>The field towards θ and φ in degrees, at a multiple of the design frequency.</summary>
    public double Field(double theta, double phi, double frequency = 1) => At(Direction.FromDegrees(theta, phi), frequency);

    internal abstract double At(Direction direction, double frequency);

    /// <summary>Its gain at broadside over an isotropic source's, if its definition or its file says.</summary>
    internal virtual double? OwnGain(double frequency) => null;

    /// <summary>Frequencies of the band among which the pattern has its extremes.</summary>
    internal virtual double[] Frequencies(Band band) => [band.High];

    /// <summary>Refuses a band or directions that the pattern does not cover.</summary>
    internal virtual void Check(Band band, IEnumerable<Direction> view) { }

    private sealed class IsotropicElement : ElementPattern
    {
        internal override bool IsFlat => true;

        internal override double At(Direction direction, double frequency) => 1;
    }

    private sealed class Tr38901Element : ElementPattern
    {
        private const double Beamwidth = 65,
            FloorDb = 30,
            GainDbi = 8;

        internal override bool IsSmooth => false;

        internal override double? OwnGain(double frequency) => Scalars.FromPowerDb(GainDbi);

        internal override double At(Direction direction, double frequency)
        {
            var (azimuth, elevation) = Bearing.Of(direction);
            return Scalars.FromAmplitudeDb(-Math.Min(12 * (azimuth * azimuth + elevation * elevation) / (Beamwidth * Beamwidth), FloorDb));
        }
    }

    private sealed class CosineElement(double exponent) : ElementPattern
    {
        internal override bool IsFlat => exponent == 0;

        internal override double At(Direction direction, double frequency) =>
            direction.W < 0 ? 0
            : exponent == 1 ? direction.W
            : Math.Pow(direction.W, exponent);
    }
}
