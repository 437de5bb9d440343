namespace ClusterOpt.Algorithms.Subarrays;

internal sealed record PhaseChoice(int[] Steps, double Cost) : IRanked;

/// <summary>The search of Gupta et al., section III-B, from the rounded phases. For one thread.</summary>
internal sealed class QuantisedSteering(SubarrayJob job, SteeringSettings settings, Poses poses) : StepSearch(settings.Bits)
{
    private const int MostRounds = 12;
    private const double Oversampling = 4;

    private readonly Point[] _positions = job.Elements(poses).Positions;
    private int _tabulated = -1;
    private bool _isSmooth;
    private BeamCurvature _curvature;

    /// <summary>Visible space, without the main lobe around the steered beam.</summary>
    public SidelobeRegion Region { get; } = new(1, job.Region(poses).Mainlobe, settings.Beam);

    /// <summary>Rows: u, v, the field, and one element's phasors. The first column is the beam.</summary>
    private Dense<double> Samples => field ??= Lay();

    private Layout Ideal => Layout.Uniform(_positions).Steered(settings.Beam);

    /// <summary>The sidelobe in dB and the product of widths that the paper's cost is relative to.</summary>
    private double[] Yardsticks => field ??= [Sidelobes.PeakDb(Ideal, Region), Curvature(Ideal).Shape().Product];

    public SteeredBeam Describe(int[] steps) =>
        new(
            Measure(Ideal),
            Measure(Apply(Rounded())),
            Measure(Apply(steps)),
            [.. steps.Select(step => 360 * Turns(step))]
        );

    /// <summary>
    /// The first start is the paper's. Others round at another common phase, and half descend a smooth norm before the peak.
    /// </summary>
    public PhaseChoice Search(Unit unit)
    {
        var start = Rounded(unit.Index == 0 ? 0 : unit.Random.Uniform());
        int[] steps = [.. start];
        foreach (var isSmooth in unit.Index % 2 == 1 ? [true, false] : (bool[])[false])
        {
            _isSmooth = isSmooth;
            Descend(steps, unit.Random, MostRounds);
        }
        PhaseChoice found = Rank(steps),
            rounded = Rank(start);
        return found.Cost < rounded.Cost ? found : rounded;
    }

    protected override double Load(int[] steps)
    {
        Samples.Row(2).Clear();
        Samples.Row(3).Clear();
        _curvature = default;
        foreach (var (k, step) in steps.Index())
            Add(k, Phasor(step));
        return Try(0, 0, 0);
    }

    /// <summary>The level in dB, or the paper's cost. Past the cap on gain loss, only the loss counts.</summary>
    protected override double Try(int shifter, int from, int to)
    {
        Tabulate(shifter);
        Span<double> re = Samples.Row(2),
            im = Samples.Row(3),
            cos = Samples.Row(4),
            sin = Samples.Row(5);
        var change = Phasor(to) - Phasor(from);
        var beam = new Complex(re[0], im[0]) + change * new Complex(cos[0], sin[0]);
        if (Loss(beam) > settings.MaxGainLossDb)
            return 1000 + Loss(beam);
        double peak = 0,
            sum = 0,
            scale = 1 / beam.Power();
        for (var i = 1; i < re.Length; i++)
        {
            var power =
                Scalars.Square(re[i] + change.Real * cos[i] - change.Imaginary * sin[i])
                + Scalars.Square(im[i] + change.Real * sin[i] + change.Imaginary * cos[i]);
            peak = power > peak ? power : peak;
            sum += Scalars.Square(Scalars.Square(Scalars.Square(scale * power + 1e-9)));
        }
        var level = _isSmooth ? 10 * Math.Log10(sum) / 8 : Scalars.PowerDb(scale * peak);
        return PapersCost(level, _curvature.With(change * new Complex(cos[0], sin[0]), _positions[shifter])) ?? level;
    }

    protected override void Settle(int shifter, int from, int to)
    {
        if (to != from)
            Add(shifter, Phasor(to) - Phasor(from));
    }

    private Layout Apply(int[] steps) => new(_positions, [.. steps.Select(Phasor)]);

    /// <summary>The nearest settings to the ideal phases plus a common offset, which is a share of a step.</summary>
    private int[] Rounded(double offset = 0) => [.. _positions.Select(p => Nearest(offset * Turns(1) - p.Dot(settings.Beam)))];

    private SteeringFigures Measure(Layout steered)
    {
        var (level, curvature) = (Sidelobes.PeakDb(steered, Region), Curvature(steered));
        return new(level, Loss(curvature.Field), PapersCost(level, curvature));
    }

    private BeamCurvature Curvature(Layout steered) =>
        _positions
            .Zip(steered.Weights)
            .Aggregate(default(BeamCurvature), (sum, one) => sum.With(one.Second * Phasors.Of(one.First.Dot(settings.Beam)), one.First));

    /// <summary>Eq. 1, with the weights over their sum.</summary>
    private double? PapersCost(double levelDb, BeamCurvature curvature) =>
        settings.Cost is var (beamwidth, sidelobe, eccentricity) && curvature.Shape() is var shape
            ? (
                beamwidth * shape.Product / Yardsticks[1]
                + sidelobe * Scalars.FromAmplitudeDb(levelDb - Yardsticks[0])
                + eccentricity * shape.Eccentricity
            ) / (beamwidth + sidelobe + eccentricity + 1e-300)
            : null;

    private PhaseChoice Rank(int[] steps) =>
        Measure(Apply(steps)) is var figures && figures.GainLossDb > settings.MaxGainLossDb
            ? new PhaseChoice(steps, 1000 + figures.GainLossDb)
            : new PhaseChoice(steps, figures.Cost ?? figures.PeakSidelobeDb);

    private Dense<double> Lay()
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

    private void Tabulate(int k)
    {
        var (samples, (x, y)) = (Samples, _positions[k]);
        if (_tabulated != k)
            Phasors.Fill(samples.PaddedRow(0), x, samples.PaddedRow(1), y, samples.PaddedRow(4), samples.PaddedRow(5));
        _tabulated = k;
    }

    private void Add(int k, Complex weight)
    {
        Tabulate(k);
        _curvature = _curvature.With(weight * new Complex(Samples[4, 0], Samples[5, 0]), _positions[k]);
        Vectors.AddScaled(Samples.Row(2), weight.Real, Samples.Row(4));
        Vectors.AddScaled(Samples.Row(2), -weight.Imaginary, Samples.Row(5));
        Vectors.AddScaled(Samples.Row(3), weight.Real, Samples.Row(5));
        Vectors.AddScaled(Samples.Row(3), weight.Imaginary, Samples.Row(4));
    }

    private double Loss(Complex beam) => Math.Max(0, Math.Round(-Scalars.PowerDb(beam.Power() / Scalars.Square(_positions.Length)), 9));

    private Complex Phasor(int step) => Phasors.Of(Turns(step));
}
