namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// A thin, centre-fed wire along y over a perfect ground. Its pattern is that of a sinusoidal current.
/// Lengths are in wavelengths.
/// </summary>
/// <param name="length">From tip to tip.</param>
/// <param name="radius">The wire's.</param>
/// <param name="height">Above the ground.</param>
internal sealed class Dipole(double length, double radius, double height) : ElementPattern
{
    /// <summary>The usual one: near resonance, a quarter of a wavelength up.</summary>
    public static readonly Dipole Usual = new(0.47, 0.002, 0.25);

    /// <summary>Past this length in wavelengths, one shape of current no longer describes the wire.</summary>
    private const double Longest = 0.75;

    public double Length => length;
    public double Radius => radius;
    public double Height => height;

    /// <summary>Thin wires need this much room between their axes, and between their tips.</summary>
    public double Clearance => 4 * radius;

    public DipoleCoupling Coupling => field ??= new(this);

    internal override bool IsSmooth => false;

    /// <summary>The first two of these dipoles that would touch, if any would.</summary>
    public static (int First, int Second)? Touching(IReadOnlyList<Direction> centres, double length, double clearance)
    {
        var order = Enumerable.Range(0, centres.Count).OrderBy(i => centres[i].U).ToArray();
        for (var a = 0; a < order.Length; a++)
        {
            for (var b = a + 1; b < order.Length && centres[order[b]].U - centres[order[a]].U < clearance; b++)
            {
                var gap = centres[order[b]] - centres[order[a]];
                if (Math.Abs(gap.W) < clearance && Math.Abs(gap.V) < length + clearance - Aperture.Slack)
                    return (Math.Min(order[a], order[b]), Math.Max(order[a], order[b]));
            }
        }
        return null;
    }

    internal override double At(Direction direction, double frequency)
    {
        double Field(double v, double w) =>
            (double.CosPi(frequency * length * v) - double.CosPi(frequency * length))
            / Math.Sqrt(Math.Max(1 - v * v, 1e-12))
            * double.SinPi(2 * frequency * height * w);
        return direction.W <= 0 ? 0 : Math.Abs(Field(direction.V, direction.W) / Field(0, 1));
    }

    internal override double[] Frequencies(Band band) => [band.Low, band.High];

    internal override void Check(Band band, IEnumerable<Direction> view)
    {
        var highest = Math.Max(band.High, 1);
        InvalidJobException.Unless(
            length * highest <= Longest,
            "element.dipole.length",
            $"is {length * highest:0.###} wavelengths at the highest frequency, and the model holds up to {Longest}; shorten it, or "
                + "narrow the band"
        );
        InvalidJobException.Unless(radius <= length / 40, "element.dipole.radius", "must be at most a fortieth of the length: a thin wire");
        InvalidJobException.Unless(height >= Clearance, "element.dipole.height", "must be at least four times the wire's radius");
        InvalidJobException.Unless(
            height * highest <= 0.45,
            "element.dipole.height",
            $"is {height * highest:0.###} wavelengths at the highest frequency, and at 0.5 the ground puts a null at broadside; keep it "
                + "within 0.45"
        );
    }
}
