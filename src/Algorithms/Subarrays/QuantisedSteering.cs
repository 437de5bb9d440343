namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Steering with phase shifters of so many bits. The gain may fall this far below that of ideal phases.</summary>
internal sealed record SteeringSettings(Point Beam, int Bits, double MaxGainLossDb)
{
    public const int Starts = 32;
    private const double MostWork = 2e7;

    /// <summary>Half a decibel, or for coarse shifters a quarter more than rounding alone loses on average.</summary>
    public static double DefaultGainLoss(int bits) =>
        Math.Max(0.5, Math.Round(0.25 - 2 * Scalars.PowerDb(Scalars.Sinc(1.0 / (1 << bits))), 2));

    public void Check(SubarrayJob job)
    {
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

internal sealed record SteeringFigures(double PeakSidelobeDb, double GainLossDb);

internal sealed record PhaseChoice(int[] Steps, double Cost) : IRanked;

/// <summary>The greedy search of Gupta et al., section III-B: steps of ±1 in random order, from the rounded phases.</summary>
internal sealed class QuantisedSteering(SubarrayJob job, SteeringSettings settings, Point[] centres)
{
    private const int MostRounds = 12;
    private const double Oversampling = 4;

    private readonly Point[] _positions = job.Elements(centres).Positions;
    private readonly int _levels = 1 << settings.Bits;

    /// <summary>Visible space, without the main lobe around the steered beam.</summary>
    public SidelobeRegion Region { get; } = job.Region(centres) with { Radius = 1, Beam = settings.Beam };

    public Layout Ideal => Layout.Uniform(_positions).Steered(settings.Beam);

    public Layout Apply(int[] steps) => new(_positions, [.. steps.Select(Phasor)]);

    public double Degrees(int step) => 360.0 * step / _levels;

    /// <summary>The nearest settings to the ideal phases plus a common offset, in steps.</summary>
    public int[] Rounded(double offset = 0) => [.. _positions.Select(p => Wrap((int)Math.Round(offset - p.Dot(settings.Beam) * _levels)))];

    public SteeringFigures Measure(Layout steered) =>
        new(Sidelobes.PeakDb(steered, Region), Loss(new Pattern(steered).Field(settings.Beam.X, settings.Beam.Y)));

    /// <summary>
    /// The first start is the paper's. Others round at another common phase, and half descend a smooth norm before the peak.
    /// </summary>
    public PhaseChoice Search(Unit unit)
    {
        var start = Rounded(unit.Index == 0 ? 0 : unit.Random.Uniform());
        int[] steps = [.. start];
        var samples = Samples();
        for (var k = 0; k < steps.Length; k++)
        {
            Tabulate(samples, k);
            Add(samples, Phasor(steps[k]));
        }
        if (unit.Index % 2 == 1)
            Descend(samples, steps, unit.Random, smooth: true);
        Descend(samples, steps, unit.Random, smooth: false);
        PhaseChoice found = Rank(steps),
            rounded = Rank(start);
        return found.Cost < rounded.Cost ? found : rounded;
    }

    private PhaseChoice Rank(int[] steps) =>
        Measure(Apply(steps)) is var figures && figures.GainLossDb > settings.MaxGainLossDb
            ? new PhaseChoice(steps, 1000 + figures.GainLossDb)
            : new PhaseChoice(steps, figures.PeakSidelobeDb);

    private void Descend(Dense<double> samples, int[] steps, RandomStream random, bool smooth)
    {
        var cost = Cost(samples, 0, smooth);
        for (var (round, moved) = (0, true); moved && round < MostRounds; round++)
        {
            moved = false;
            foreach (var k in random.Permutation(steps.Length))
            {
                Tabulate(samples, k);
                foreach (var step in (ReadOnlySpan<int>)[Wrap(steps[k] + 1), Wrap(steps[k] - 1)])
                {
                    var change = Phasor(step) - Phasor(steps[k]);
                    var trial = Cost(samples, change, smooth);
                    if (trial >= cost - 1e-9)
                        continue;
                    Add(samples, change);
                    (steps[k], cost, moved) = (step, trial, true);
                    break;
                }
            }
        }
    }

    /// <summary>The level in dB if the tabulated element's weight changed so. Past the cap on gain loss, only the loss counts.</summary>
    private double Cost(Dense<double> samples, Complex change, bool smooth)
    {
        Span<double> re = samples.Row(2),
            im = samples.Row(3),
            cos = samples.Row(4),
            sin = samples.Row(5);
        var beam = new Complex(re[0], im[0]) + change * new Complex(cos[0], sin[0]);
        if (Loss(beam) > settings.MaxGainLossDb)
            return 1000 + Loss(beam);
        double peak = 0,
            sum = 0,
            scale = 1 / beam.Power();
        for (var i = 1; i < re.Length; i++)
        {
            var power =
                scale
                * (
                    Scalars.Square(re[i] + change.Real * cos[i] - change.Imaginary * sin[i])
                    + Scalars.Square(im[i] + change.Real * sin[i] + change.Imaginary * cos[i])
                );
            peak = power > peak ? power : peak;
            sum += Scalars.Square(Scalars.Square(Scalars.Square(power + 1e-9)));
        }
        return smooth ? 10 * Math.Log10(sum) / 8 : Scalars.PowerDb(peak);
    }

    /// <summary>Rows: u, v, the field, and one element's phasors. The first column is the beam.</summary>
    private Dense<double> Samples()
    {
        var step = 1 / (Oversampling * Math.Max(Box.Around(_positions).LongerSide, 4));
        var ring = Enumerable.Range(0, (int)(Math.Tau / step)).Select(i => Point.Polar(1, i * step)).ToArray();
        Point[] directions =
        [
            settings.Beam,
            .. Lattices
                .Sites(Aperture.Circle(1), default, new Point(step, 0), new Point(0, step))
                .Concat(ring)
                .Concat(ring.Select(way => settings.Beam + way * (Region.MainlobeReach(way) ?? 0)))
                .Where(Region.Contains),
        ];
        var samples = new Dense<double>(6, directions.Length);
        foreach (var (i, direction) in directions.Index())
            (samples[0, i], samples[1, i]) = direction;
        return samples;
    }

    private void Tabulate(Dense<double> samples, int k) =>
        Phasors.Fill(
            samples.PaddedRow(0),
            _positions[k].X,
            samples.PaddedRow(1),
            _positions[k].Y,
            samples.PaddedRow(4),
            samples.PaddedRow(5)
        );

    private static void Add(Dense<double> samples, Complex weight)
    {
        Vectors.AddScaled(samples.Row(2), weight.Real, samples.Row(4));
        Vectors.AddScaled(samples.Row(2), -weight.Imaginary, samples.Row(5));
        Vectors.AddScaled(samples.Row(3), weight.Real, samples.Row(5));
        Vectors.AddScaled(samples.Row(3), weight.Imaginary, samples.Row(4));
    }

    private double Loss(Complex beam) => Math.Max(0, Math.Round(-Scalars.PowerDb(beam.Power() / Scalars.Square(_positions.Length)), 9));

    private Complex Phasor(int step) => Phasors.Of((double)step / _levels);

    private int Wrap(int step) => step & (_levels - 1);
}
