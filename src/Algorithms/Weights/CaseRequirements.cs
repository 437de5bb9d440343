namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// Any elements, case by case, from their steering vectors. Two things keep every limit one linear map. The total field is bounded
/// through its part in one polarisation, and at a true top that is the field's own. And each case's beam is taken to keep its ratio
/// to the nominal one, which a taper changes far less than it does a sidelobe. Both are exact for the taper that gave the top.
/// </summary>
internal sealed class CaseRequirements : Requirements
{
    /// <summary>The samples of all cases together are about this many times those of one.</summary>
    private const int CasesInFull = 3;

    /// <summary>The grid's ratios are those of the matched taper, so it stays this share inside, and leaves the rest to the tops.</summary>
    private const double Leeway = 0.98;

    /// <summary>A polarisation with less than this share of the ports' power is left to the tops.</summary>
    private const double Faint = 0.01;

    private readonly WeightsJob _job;
    private readonly ArrayResponse _response;
    private readonly int[] _working;
    private readonly Once<LobeSearch> _lobes;
    private readonly Once<Complex[]> _beamRow;

    /// <summary>Where the ports' gain sets the scale: the beam, or the middle of a shaped one.</summary>
    private readonly Direction _reference;

    public CaseRequirements(WeightsJob job)
        : base(job)
    {
        (_job, _response, _working) = (job, Specification.Response(job.Geometry), job.Working);
        _reference = job.Beam?.Middle.Direction ?? Specification.Nominal.Steering;
        _lobes = new(() => new(_response, Specification, Specification.HasOneCase ? Thoroughness.Exact : Thoroughness.Ranking));
        _beamRow = new(() =>
        {
            var (beam, scale) = (new Observation(_reference, Specification.Nominal), Scale(Specification.Nominal.Frequency));
            var unit = Specification.Service.Polarisation is { } named ? Polarised.Of(named) : PerTaper(beam).Strongest;
            Complex[] At(Point k) => PerTaper(beam with { Direction = CasePattern.AtOffset(job.Geometry, beam.Case, k) }).Along(unit);
            return Specification.Peaks is { } peaks
                ? [.. At(peaks).Zip(At(peaks * -1), (one, other) => (one - other) * (scale / 2))]
                : Array.ConvertAll(PerTaper(beam).Along(unit), field => field * scale);
        });
    }

    public override Complex[] BeamRow => _beamRow.Value;
    public override bool IsConvex => Specification.HasOneCase && Specification is { Service: { Embedded: null, Range: null }, Peaks: null };

    public override double Samples =>
        (Specification.Service.Embedded is null ? 1 : 1.5)
        * (
            Specification.Windows.Sum(window => window.Count(Density))
            + (IsPencil ? LobeSearch.Samples(_response, Specification, Density).Count * (Specification.HasOneCase ? 1 : CasesInFull) : 0)
        );

    protected override Complex[] FieldRow(Limit limit) =>
        limit.Component is var (at, unit) ? PerTaper(at).Along(unit) : new Complex[_working.Length];

    protected override Limit[] FieldLimits(bool isReal, double coarsening)
    {
        var matched = new TaperCases(this, Matched);
        IEnumerable<Limit> Sampled(Window window, int rule) =>
            window.Samples(Density / coarsening).SelectMany(sample => Components(sample, rule, matched));
        var leeway = IsConvex ? 1 : Leeway;
        var sidelobes = IsPencil
            ? Observations(coarsening).SelectMany(seen => Components(new(seen, 1 / leeway), Limit.Sidelobe, matched))
            : Specification.Outside.SelectMany(side => Sampled(side, Limit.Sidelobe));
        return [.. sidelobes, .. Rules.SelectMany((rule, i) => Sampled(rule.Window, i))];
    }

    public override Complex[] Steered(Complex[] taper, int sign = 1) =>
        Working(_response.Steered(_job.WithDead(taper), new(Specification.Service.Beam, 1), sign));

    protected override TaperPattern Radiate(Complex[] taper)
    {
        var patterns = new TaperCases(this, taper);
        Limit LimitAt(WindowSample sample, int rule) =>
            patterns.LimitOf(sample, rule, patterns.In(sample.At.Case).Pattern.Field(sample.At.Direction).Unit());
        List<(Limit, double)> Tops(double share) =>
            [
                .. _lobes
                    .Value.Highest(_job.WithDead(taper), share * share, most: 4 * taper.Length + 100)
                    .Select(top => (LimitAt(new(top.At, 1), Limit.Sidelobe), patterns.Sidelobe(top.At))),
            ];
        var efficiency =
            IsPencil && Specification is { Peaks: null, Service.Range: null }
                ? CaseFigures.Efficiency(_response, patterns.In(Specification.Nominal).Pattern, _working)
                : (double?)null;
        return new(patterns.Field, LimitAt, Tops, efficiency);
    }

    private Complex[] Working(Complex[] all) => _working.Length == all.Length ? all : Array.ConvertAll(_working, n => all[n]);

    private SteeringVector PerTaper(Observation seen) =>
        _response
            .PerDrive(seen.Direction, seen.Case.Frequency, seen.Case.Nearness)
            .Select(fields => Working(_response.Steered(fields, seen.Case)));

    /// <summary>Makes the working ports' mean power 1 in the reference direction.</summary>
    private double Scale(double frequency) =>
        Math.Sqrt(
            _working.Length / (_response.PerDrive(_reference, frequency, Specification.Nominal.Nearness).Select(Working).Power + 1e-300)
        );

    /// <summary>The ports' strongest polarisation there, and for a ceiling the other one too, if it matters.</summary>
    private IEnumerable<Limit> Components(WindowSample sample, int rule, TaperCases matched)
    {
        var fields = _response.PerCurrent(sample.At.Direction, sample.At.Case.Frequency, sample.At.Case.Nearness);
        var strongest = fields.Strongest;
        yield return matched.LimitOf(sample, rule, strongest);
        var isFloor = rule != Limit.Sidelobe && Rules[rule].IsFloor;
        if (fields.Y.Length > 0 && !isFloor && fields.Along(strongest.Orthogonal).Sum(Phasors.Power) > Faint * fields.Power)
            yield return matched.LimitOf(sample, rule, strongest.Orthogonal);
    }

    /// <summary>The sampled sidelobes. Where there are many cases, each takes its share of the directions.</summary>
    private IEnumerable<Observation> Observations(double coarsening)
    {
        var (samples, band) = (LobeSearch.Samples(_response, Specification, Density / coarsening), Specification.Service.Band);
        var cases = Specification.Cases(0.3, new[] { band.Low, band.High }.Distinct());
        var stride = ((cases.Length + CasesInFull - 1) / CasesInFull) | 1;
        IEnumerable<Direction> Directions(Case inCase) =>
            samples
                .Whole(inCase)
                .Parts.Concat(FirstSidelobe(samples, inCase))
                .SelectMany(part => part.Set.Directions.Where((_, i) => part.Weights[i] > 0));
        return cases.SelectMany(
            (inCase, turn) =>
                Directions(inCase).Where((_, i) => (i + turn) % stride == 0).Select(direction => new Observation(direction, inCase))
        );
    }

    /// <summary>The first sidelobe is the narrowest, so rings of samples follow the main lobe's edge.</summary>
    private IEnumerable<WeightedSet> FirstSidelobe(CaseSamples samples, Case inCase) =>
        from widening in (double[])[1.1, 1.25]
        from mainlobe in new[] { Specification.Mainlobe }.OfType<Mainlobe>()
        let ring = new Mainlobe(mainlobe.Ellipse * (1 / (widening * widening)), mainlobe.IsAngular)
        from part in samples.Only(inCase, ring.Edges(inCase, 1 / samples.Density.Length, Specification.IsCut)).Parts
        select part;

    /// <summary>
    /// One taper's pattern in each case, with the weight that brings its field to the nominal beam's scale. For one thread.
    /// </summary>
    private sealed class TaperCases(CaseRequirements requirements, Complex[] taper)
    {
        /// <summary>A climb in frequency meets any number of cases.</summary>
        private const int MostKept = 500;

        private readonly DrivenArray _array = requirements.Specification.Drive(requirements._response, requirements._job.WithDead(taper));
        private readonly double _gain = requirements.Gain(taper).Magnitude;
        private readonly Dictionary<Case, (CasePattern, double)> _known = [];

        public (CasePattern Pattern, double Weight) In(Case inCase)
        {
            if (_known.TryGetValue(inCase, out var known))
                return known;
            if (_known.Count > MostKept)
                _known.Clear();
            var pattern = _array.In(inCase);
            return _known[inCase] = (
                pattern,
                requirements.IsPencil ? _gain / Math.Sqrt(pattern.BeamPower) : requirements.Scale(inCase.Frequency)
            );
        }

        public double Field(Observation seen)
        {
            var (pattern, weight) = In(seen.Case);
            return weight * Math.Sqrt(pattern.Power(seen.Direction));
        }

        public Limit LimitOf(WindowSample sample, int rule, Polarised unit) =>
            new(new(sample.At.Offset.Sines, Weight(sample.At, rule) / sample.Wanted), rule, new(sample.At, unit));

        public double Sidelobe(Observation seen) => Weight(seen, Limit.Sidelobe) * Math.Sqrt(In(seen.Case).Pattern.Power(seen.Direction));

        /// <summary>Under an envelope in dBi, sidelobes do not refer to their case's beam.</summary>
        private double Weight(Observation seen, int rule)
        {
            var specification = requirements.Specification;
            return rule != Limit.Sidelobe ? In(seen.Case).Weight
                : specification.IsAbsolute ? Math.Sqrt(specification.Service.Gain.At(seen.Case.Frequency)) * specification.Weight(seen)
                : In(seen.Case).Weight * specification.Weight(seen);
        }
    }
}
