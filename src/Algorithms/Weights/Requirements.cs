namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A weights job as linear maps of its taper, with their samples and their exact measurement. The taper covers the working elements,
/// and leaves out the plain steering. Safe to share between threads.
/// </summary>
internal abstract class Requirements(WeightsJob job)
{
    private Memo<double> _minEfficiency;

    public Specification Specification { get; } = job.Specification;

    /// <summary>Those of the working elements.</summary>
    public Point[] Positions { get; } = [.. job.Working.Select(i => job.Array.Positions[i])];

    public Rule[] Rules => Specification.Rules;
    public bool IsPencil => Specification.Mainlobe is not null;

    /// <summary>The rules, and after them the ceiling on amplitudes that a floor on EIRP sets.</summary>
    public int RuleCount => Rules.Length + (Specification.Service.Limits.MinEirpDbw is null ? 0 : 1);

    /// <summary>The floor on the efficiency as the job has it.</summary>
    public double OwnEfficiency =>
        job.MinEfficiency
        ?? (
            job.Difference is not null ? DifferenceBeam.UsualEfficiency
            : IsPencil ? 0.5
            : 0
        );

    /// <summary>That, or what the gain needs. A gain that no taper has leaves the matched one.</summary>
    public double MinEfficiency => _minEfficiency.Of(this, self => self.Floor());

    /// <summary>The highest efficiency.</summary>
    public double Best => Specification.Service.Embedded is null && job.Difference is null ? 1 : BeamRow.Average(Phasors.Power);

    /// <summary>Limits that are the same at k and −k have a best taper that is real.</summary>
    public virtual bool IsEven => false;

    /// <summary>Whether a pencil beam's levels are exactly these maps' over the beam's, so that duality bounds them.</summary>
    public virtual bool IsConvex => true;

    /// <summary>The elements' grid, if every field is a plain array factor and they stand on one.</summary>
    public virtual ElementGrid? Grid => null;

    /// <summary>About how many directions <see cref="Limits"/> gives.</summary>
    public abstract double Samples { get; }

    /// <summary>Each element's part in the beam's field, scaled so that |Σ bₙwₙ|² / (N·Σ|w|²) is the efficiency.</summary>
    public abstract Complex[] BeamRow { get; }

    /// <summary>The taper of highest efficiency.</summary>
    public Complex[] Matched => Array.ConvertAll(BeamRow, Complex.Conjugate);

    /// <summary>Samples to the width of a lobe.</summary>
    protected double Density => Specification.IsCut ? 6 : 2.4;

    public static Requirements Of(WeightsJob job) => job.NearlyFolds ? new FoldedRequirements(job) : new CaseRequirements(job);

    public Complex Gain(Complex[] taper) => Phasors.Dot(BeamRow, taper);

    /// <summary>Each element's part in a limit's field, before the limit's weight.</summary>
    public Complex[] Row(Limit limit) =>
        limit.Element is { } element ? [.. Positions.Select((_, n) => n == element ? Complex.One : 0)] : FieldRow(limit);

    public bool IsFloor(int rule) => rule < Rules.Length && Rules[rule].IsFloor;

    public bool IsShape(int rule) => rule < Rules.Length && Rules[rule].IsShape;

    /// <summary>A taper's gain and EIRP, if they keep to the beam's field as the matched taper's do. For like elements they do.</summary>
    public (double GainDbi, double EirpDb) Foretold(Complex[] taper)
    {
        double Over(Func<Complex[], double> power) =>
            Scalars.PowerDb(Gain(taper).Power() / power(taper) * power(Matched) / Gain(Matched).Power());
        return (MatchedGain.GainDbi + Over(w => w.Sum(Phasors.Power)), MatchedGain.EirpDb + Over(w => w.Max(Phasors.Power)));
    }

    /// <summary>A limit's weight without the error of any table.</summary>
    public virtual double TrueWeight(Limit limit) => limit.Sample.Weight;

    /// <summary>A grid over all that counts, and the edges. With a real taper, half of an even region will do.</summary>
    public Limit[] Limits(bool isReal, double coarsening = 1) => [.. FieldLimits(isReal, coarsening), .. Amplitudes];

    /// <summary>A taper's field in any direction, on the scale of <see cref="Compliance.Beam"/>.</summary>
    public Func<Observation, double> Field(Complex[] taper) => Radiate(taper).Field;

    /// <summary>Measures a taper exactly, and lists the tops that reach this share of their limits' worst.</summary>
    public Compliance Measure(Complex[] taper, double share = 1)
    {
        var pattern = Radiate(taper);
        List<(Limit Limit, double Level)> Extremes(Window window, int rule, int sign) =>
            [.. window.Extremes(pattern.Field, sign, share).Select(top => (pattern.LimitAt(top.Sample, rule), top.Level))];
        var beam = Math.Max(Specification.Top?.Extremes(pattern.Field)[0].Level ?? Gain(taper).Magnitude, 1e-100);
        var sidelobes = IsPencil
            ? pattern.Sidelobes(share)
            : [.. Specification.Outside.SelectMany(side => Extremes(side, Limit.Sidelobe, 1))];
        var rules = Rules.Select((rule, i) => Extremes(rule.Window, i, rule.IsFloor ? -1 : 1)).ToArray();
        if (Amplitudes.Length > 0)
        {
            var loads = Amplitudes.Zip(taper, (limit, w) => (Limit: limit, Level: limit.Sample.Weight * w.Magnitude)).ToList();
            var highest = loads.Max(load => load.Level);
            rules = [.. rules, [.. loads.Where(load => load.Level >= share * highest).OrderByDescending(load => load.Level)]];
        }
        return new Compliance(
            beam,
            sidelobes.Select(top => top.Level / beam).DefaultIfEmpty().Max(),
            Array.ConvertAll(rules, tops => tops[0].Level / beam),
            pattern.Efficiency ?? beam * beam / (taper.Length * taper.Sum(Phasors.Power) + 1e-200),
            [.. sidelobes.Concat(rules.SelectMany(tops => tops)).Select(top => top.Limit)]
        );
    }

    /// <summary>A shaped beam's swing about its shape, in dB.</summary>
    public double? RippleDb(Compliance compliance) =>
        job.Beam?.RippleDb + (job.Beam is null ? 0 : Scalars.PowerDb(Scalars.Square(compliance.Rules[^2] / compliance.Rules[^1])));

    /// <summary>The limits that a taper passes, with the value of each key that would admit it.</summary>
    public IEnumerable<(Miss Miss, double ExcessDb)> Misses(Compliance compliance)
    {
        static double Decibels(double field) => Scalars.PowerDb(field * field);
        static double Up(double value) => Math.Ceiling(value * 100 + 0.5) / 100;
        foreach (var (i, row) in job.Mask.Index().Where(row => compliance.Rules[row.Index] > 1))
            yield return (new($"mask[{i}].max", row.MaxDb, Up(row.MaxDb + Decibels(compliance.Rules[i]))), Decibels(compliance.Rules[i]));
        foreach (
            var i in Enumerable.Range(job.Mask.Count, job.Beam is null ? RuleCount - job.Mask.Count : 0).Where(i => compliance.Rules[i] > 1)
        )
        {
            var (key, limit) = i < Rules.Length ? ("beam.null_depth", Rules[i].LevelDb) : ("min_eirp", 0);
            yield return (new(key, limit, Up(limit + Decibels(compliance.Rules[i]))), Decibels(compliance.Rules[i]));
        }
        if (compliance.Efficiency < MinEfficiency * (1 - 1e-9))
            yield return (
                new(
                    compliance.Efficiency < OwnEfficiency * (1 - 1e-9) ? "min_efficiency" : "min_gain",
                    OwnEfficiency,
                    Math.Floor(compliance.Efficiency * 1000) / 1000
                ),
                Scalars.PowerDb(MinEfficiency / compliance.Efficiency)
            );
        if (job.Beam is not { } beam)
            yield break;
        if (RippleDb(compliance) is { } ripple && ripple > beam.RippleDb)
            yield return (new("beam.ripple", beam.RippleDb, Up(ripple)), ripple - beam.RippleDb);
        if (compliance.Rules[job.Mask.Count..^2].DefaultIfEmpty().Max() / compliance.Rules[^2] is > 1 and var rise)
            yield return (new("the dB by which the transition may rise above the beam", 0, Up(Decibels(rise))), Decibels(rise));
    }

    /// <summary>Tapers that keep every limit come first, by their level, and then the nearest misses.</summary>
    public Weighting Rank(Complex[] taper, Compliance? known = null)
    {
        var compliance = known ?? Measure(taper);
        return new(taper, compliance.SidelobeDb, Misses(compliance).Sum(miss => miss.ExcessDb + 1e-9));
    }

    /// <summary>The weights with the phases of the steering, or with a negative sign without them again.</summary>
    public abstract Complex[] Steered(Complex[] taper, int sign = 1);

    public static bool IsUpper(Point k) => k.Y > 0 || (k.Y == 0 && k.X > 0);

    protected abstract TaperPattern Radiate(Complex[] taper);

    protected abstract Complex[] FieldRow(Limit limit);

    protected abstract Limit[] FieldLimits(bool isReal, double coarsening);

    private GainFigures MatchedGain => field ??= GainFigures.Of(job.Drive(Matched), Specification);

    /// <summary>The EIRP falls as the largest amplitude rises over the beam's field, so each amplitude is a field with a ceiling.</summary>
    private Limit[] Amplitudes
    {
        get
        {
            if (field is not null || Specification.Service is not { Limits.MinEirpDbw: { } wanted, PowerDbw: { } power })
                return field ??= [];
            var matched = Gain(Matched).Magnitude / Matched.Max(Complex.Abs);
            var needed = matched * Scalars.FromAmplitudeDb(wanted - power + job.Allowance.EirpDb - MatchedGain.EirpDb);
            return field = [.. Positions.Select((_, n) => new Limit(new(default, needed), Rules.Length) { Element = n, IsExact = true })];
        }
    }

    /// <summary>A difference beam's efficiency is judged at its true peak, which is not quite where its field is fixed.</summary>
    private double Floor()
    {
        var own = job.Difference is null ? OwnEfficiency : 1.01 * OwnEfficiency;
        return Math.Max(job.Allowance.Efficiency, ForGain()) is > 0 and var needed ? Math.Max(own, Math.Min(needed, Best)) : own;
    }

    private double ForGain() =>
        Specification.Service.Limits.MinGainDbi is { } wanted
            ? Best * Scalars.FromPowerDb(wanted + job.Allowance.GainDb - MatchedGain.GainDbi)
            : 0;

    /// <summary>One taper's pattern.</summary>
    /// <param name="Field">Its field in any direction and case.</param>
    /// <param name="LimitAt">The limit of a rule that is exact for it at a sample.</param>
    /// <param name="Sidelobes">A pencil beam's tops, down to a share of the highest field.</param>
    /// <param name="Efficiency">Its efficiency, if that is not the beam's power over N·Σ|w|².</param>
    protected sealed record TaperPattern(
        Func<Observation, double> Field,
        Func<WindowSample, int, Limit> LimitAt,
        Func<double, List<(Limit Limit, double Level)>> Sidelobes,
        double? Efficiency = null
    );
}
