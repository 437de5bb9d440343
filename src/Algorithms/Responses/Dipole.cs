using MathNet.Numerics.Integration;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>A thin, centre-fed wire along y over a perfect ground, with a sinusoidal current. Lengths are in wavelengths.</summary>
/// <param name="length">From tip to tip.</param>
/// <param name="radius">The wire's.</param>
/// <param name="height">Above the ground.</param>
internal sealed class Dipole(double length, double radius, double height) : ElementPattern
{
    /// <summary>The usual one: near resonance, a quarter of a wavelength up.</summary>
    public static readonly Dipole Usual = new(0.47, 0.002, 0.25);

    /// <summary>Past this length in wavelengths, the current is far from sinusoidal at the feed.</summary>
    private const double Longest = 0.75;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 12);
    private static readonly double[] Nodes = Gauss.Abscissas,
        NodeWeights = Gauss.Weights;

    public double Length => length;
    public double Radius => radius;
    public double Height => height;

    /// <summary>Thin wires need this much room between their axes, and between their tips.</summary>
    public double Clearance => 4 * radius;

    public MutualCoupling Coupling => field ??= new DipoleCoupling(this);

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

    /// <summary>In ohms, by the induced EMF, less that of the image. At no offset it is the dipole's own impedance.</summary>
    public Complex Impedance(Point offset, double frequency) => OverGround(length, offset, frequency);

    /// <summary>
    /// A lone dipole's impedance at the design frequency as a solver finds it, by Galerkin's method with seven sinusoidal modes. A
    /// source that is to match the dipole in that solver needs this value, and not the sinusoidal current's.
    /// </summary>
    public Complex FeedImpedance()
    {
        const int Modes = 7;
        var step = length / (Modes + 1);
        var factors = new SymmetricFactors(Modes);
        for (var m = 0; m < Modes; m++)
        {
            for (var n = m; n < Modes; n++)
                factors.Upper[m, n] = OverGround(2 * step, new Point(0, (n - m) * step), 1);
        }
        factors.Factor();
        var volts = new Complex[Modes];
        volts[Modes / 2] = 1;
        return 1 / factors.Solve(volts)[Modes / 2];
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

    /// <summary>
    /// The field of a sinusoidal current is three spherical waves, from its tips and its centre. Each is integrated along the other
    /// wire with y = ρ·sinh τ, which takes the peak out of 1/r.
    /// </summary>
    private static Complex InducedEmf(double length, double across, double along, double frequency)
    {
        var k = Math.Tau * frequency;
        var half = length / 2;
        Complex Wave(double source, double from, double to)
        {
            var first = Math.Asinh((along + from - source) / across);
            var span = Math.Asinh((along + to - source) / across) - first;
            var sum = Complex.Zero;
            for (var i = 0; i < Nodes.Length; i++)
            {
                var growth = Math.Exp(first + span * Nodes[i]);
                var onWire = across * (growth - 1 / growth) / 2 + source - along;
                var distance = across * (growth + 1 / growth) / 2;
                sum += NodeWeights[i] * Math.Sin(k * (half - Math.Abs(onWire))) * Phasors.Of(-frequency * distance);
            }
            return sum * span;
        }
        Complex From(double source) => Wave(source, -half, 0) + Wave(source, 0, half);
        var field = From(half) + From(-half) - 2 * Math.Cos(k * half) * From(0);
        return new Complex(0, 30) * field / Scalars.Square(Math.Sin(k * half));
    }

    private Complex OverGround(double modeLength, Point offset, double frequency) =>
        InducedEmf(modeLength, Math.Max(Math.Abs(offset.X), radius), offset.Y, frequency)
        - InducedEmf(modeLength, double.Hypot(offset.X, 2 * height), offset.Y, frequency);

    /// <summary>Each dipole is behind a source that matches a lone one at the design frequency.</summary>
    private sealed class DipoleCoupling(Dipole dipole) : MutualCoupling
    {
        private readonly Complex _source = Complex.Conjugate(dipole.Impedance(default, 1));

        public override double InnerRadius => dipole.Length + dipole.Clearance;

        protected override double ExactWithin => 1.3 * InnerRadius;

        public override Complex At(Point offset, double frequency) => dipole.Impedance(offset, frequency) / Loop(frequency);

        public override Complex Transmission(double frequency) => 2 * _source.Real / Loop(frequency);

        public override void Check(Point[] positions, string key)
        {
            if (Touching(ArrayGeometry.Flat(positions).Positions, dipole.Length, dipole.Clearance) is var (first, second))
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

        protected override CouplingTable Tabulate(double frequency)
        {
            var loop = Loop(frequency);
            return new(offset => dipole.Impedance(offset, frequency) / loop, frequency, InnerRadius, isMirrored: true);
        }

        private Complex Loop(double frequency) => dipole.Impedance(default, frequency) + _source;
    }
}
