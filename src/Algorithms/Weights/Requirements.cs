namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A weights job as linear maps of its taper, with their samples and their exact measurement. The taper covers the working elements,
/// and leaves out the plain steering. Safe to share between threads.
/// </summary>
internal abstract class Requirements(WeightsJob job)
{
    public Specification Specification { get; } = job.Specification;

    /// <summary>Those of the working elements.</summary>
    public Point[] Positions { get; } = [.. job.Working.Select(i => job.Array.Positions[i])];

    public Rule[] Rules => Specification.Rules;
    public bool IsPencil => Specification.Mainlobe is not null;
    public double MinEfficiency => job.MinEfficiency ?? (IsPencil ? 0.5 : 0);

    /// <summary>Limits that are the same at k and −k have a best taper that is real.</summary>
    public virtual bool IsEven => false;

    /// <summary>Whether a pencil beam's levels are exactly these maps' over the beam's, so that duality bounds them.</summary>
    public virtual bool IsConvex => true;

    /// <summary>About how many directions <see cref="Limits"/> gives.</summary>
    public abstract double Samples { get; }

    /// <summary>Each element's part in the beam's field, scaled so that |Σ bₙwₙ|² / (N·Σ|w|²) is the efficiency.</summary>
    public abstract Complex[] BeamRow { get; }

    /// <summary>The taper of highest efficiency.</summary>
    public Complex[] Matched => Array.ConvertAll(BeamRow, Complex.Conjugate);

    /// <summary>Samples to the width of a lobe.</summary>
    protected double Density => Specification.IsCut ? 6 : 2.4;

    public static Requirements Of(WeightsJob job) => job.Folds ? new FoldedRequirements(job) : new CaseRequirements(job);

    public Complex Gain(Complex[] taper) => Phasors.Dot(BeamRow, taper);

    /// <summary>Each element's part in a limit's field, before the limit's weight.</summary>
    public abstract Complex[] Row(Limit limit);

    /// <summary>A limit's weight without the error of any table.</summary>
    public virtual double TrueWeight(Limit limit) => limit.Sample.Weight;

    /// <summary>A grid over all that counts, and the edges. With a real taper, half of an even region will do.</summary>
    public abstract Limit[] Limits(bool isReal, double coarsening = 1);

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
        if (compliance.Efficiency < MinEfficiency * (1 - 1e-9))
            yield return (
                new("min_efficiency", MinEfficiency, Math.Floor(compliance.Efficiency * 1000) / 1000),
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
