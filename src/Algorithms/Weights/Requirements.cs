namespace ClusterOpt.Algorithms.Weights;

/// <summary>A window in which the weighted field must stay at most 1, or for a floor at least 1, relative to the beam.</summary>
internal sealed record Rule(Window Window, bool IsShape = false, bool IsFloor = false);

/// <summary>A sampled direction of a rule, or with no rule of the sidelobes that are to be lowered.</summary>
internal readonly record struct Limit(Sample Sample, int Rule = Limit.Sidelobe)
{
    public const int Sidelobe = -1;

    /// <summary>Climbs to one top end at the same place.</summary>
    public (double, double, int) Place => (Math.Round(Sample.Direction.X, 4), Math.Round(Sample.Direction.Y, 4), Rule);
}

/// <summary>What an unsteered taper truly does. Fields are relative to the beam's, and rules' to their limits.</summary>
/// <param name="Beam">The field of the beam, or of a shaped beam's highest point.</param>
/// <param name="Sidelobe">The peak sidelobe.</param>
/// <param name="Rules">Each rule's worst field.</param>
/// <param name="Efficiency">The taper efficiency.</param>
/// <param name="Tops">The directions that are worst, or nearly.</param>
internal sealed record Compliance(double Beam, double Sidelobe, double[] Rules, double Efficiency, Limit[] Tops)
{
    public double SidelobeDb => Scalars.PowerDb(Sidelobe * Sidelobe);
}

/// <summary>A weights job as sidelobes and rules, with their samples and their exact measurement. Safe to share between threads.</summary>
internal sealed class Requirements
{
    /// <summary>The transition may pass the top of the beam's ripple by this factor, which is rounding.</summary>
    private const double Overshoot = 1.0003;

    /// <summary>In lobe widths beyond the edge.</summary>
    private static readonly double[] Rings = [0.1, 0.2, 0.3, 0.45, 0.6, 0.8];

    private readonly WeightsJob _job;
    private readonly Point _size;
    private readonly Window? _top;

    public Requirements(WeightsJob job)
    {
        (_job, _size, Positions) = (job, job.Array.Bounds.Size, [.. job.Working.Select(i => job.Array.Positions[i])]);
        Service = job.Service.Around(job.Steer.Sines);
        var (level, view) = (new AngleRange(0, 0), job.Service.FieldOfView);
        Rule[] mask =
        [
            .. job.Mask.Select(row => new Rule(
                Box(row.Azimuth, job.IsLine ? level : row.Elevation ?? AngleRange.All, _ => Scalars.FromAmplitudeDb(row.MaxDb))
            )),
        ];
        if (job.Beam is not { } beam)
        {
            (Rules, Region) = (mask, Service.Region(job.IsLine, SidelobeRegion.Ellipse(job.Mainlobe)));
            return;
        }
        AngleRange Widened(AngleRange range) => new(Math.Max(range.From - beam.Transition, -90), Math.Min(range.To + beam.Transition, 90));
        var (across, up) = (Widened(beam.Azimuth), beam.Elevation is { } given ? Widened(given) : level);
        var (wide, high) = (
            new AngleRange(-view.Azimuth, view.Azimuth),
            job.IsLine ? level : new AngleRange(-view.Elevation, view.Elevation)
        );
        IEnumerable<Window> Frame(
            AngleRange outerAzimuth,
            AngleRange outerElevation,
            AngleRange azimuth,
            AngleRange elevation,
            double wanted
        ) =>
            ((IEnumerable<(AngleRange Azimuth, AngleRange Elevation, bool Exists)>)
                [
                    (outerAzimuth with { To = azimuth.From }, outerElevation, outerAzimuth.From < azimuth.From),
                    (outerAzimuth with { From = azimuth.To }, outerElevation, azimuth.To < outerAzimuth.To),
                    (azimuth, outerElevation with { To = elevation.From }, outerElevation.From < elevation.From),
                    (azimuth, outerElevation with { From = elevation.To }, elevation.To < outerElevation.To),
                ]).Where(side => side.Exists).Select(side => Box(side.Azimuth, side.Elevation, _ => wanted));
        Outside = [.. Frame(wide, high, across, up, 1)];
        _top = Box(beam.Azimuth, beam.Elevation ?? level, _ => 1);
        Rules =
        [
            .. mask,
            .. Frame(across, up, beam.Azimuth, beam.Elevation ?? level, Overshoot).Select(side => new Rule(side, IsShape: true)),
            new(Box(beam.Azimuth, beam.Elevation ?? level, beam.At), IsShape: true),
            new(
                Box(beam.Azimuth, beam.Elevation ?? level, azimuth => beam.At(azimuth) * Scalars.FromAmplitudeDb(-beam.RippleDb)),
                IsShape: true,
                IsFloor: true
            ),
        ];
    }

    /// <summary>Those of the working elements.</summary>
    public Point[] Positions { get; }

    public Service Service { get; }

    /// <summary>A pencil beam's sidelobes.</summary>
    public SidelobeRegion? Region { get; }

    /// <summary>A shaped beam's sidelobes.</summary>
    public Window[] Outside { get; } = [];

    /// <summary>The mask's rows. A shaped beam adds the sides of its transition, its ceiling and its floor.</summary>
    public Rule[] Rules { get; }

    public IEnumerable<Window> Windows => Outside.Concat(Rules.Select(rule => rule.Window));

    public double MinEfficiency => _job.MinEfficiency ?? (Region is null ? 0 : 0.5);

    /// <summary>Limits that are the same at k and −k have a best taper that is real.</summary>
    public bool IsEven => Region?.IsEven == true && Rules.Length == 0;

    /// <summary>About how many directions <see cref="Limits"/> gives.</summary>
    public double Samples =>
        Windows.Sum(window => window.Count(Density))
        + (Region?.Lobes(_size) ?? 0) * (_job.IsLine ? Density / 2 : Math.PI * Density * Density);

    private double Density => _job.IsLine ? 6 : 2.4;

    /// <summary>A grid over all that counts, and the edges. With a real taper, half of an even region will do.</summary>
    public Limit[] Limits(bool isReal, double coarsening = 1)
    {
        IEnumerable<Sample> sidelobes = Outside.SelectMany(window => window.Samples(Density / coarsening));
        if (Region is { } region)
        {
            var step = new Point(1 / Math.Max(_size.X, 4), region.IsLine ? 1 : 1 / Math.Max(_size.Y, 4)) * (coarsening / Density);
            var grid = Lattices.Sites(
                Aperture.Of(Arrays.Box.Centred(default, region.Reach.Extent with { Y = region.IsLine ? 0 : region.Reach.Extent.Y } * 2)),
                default,
                step with
                {
                    Y = 0,
                },
                step with
                {
                    X = step.X / 2,
                }
            );
            var edges = new SidelobeSamples(region, _size, Density / coarsening).Edges.Select(edge => edge.Direction);
            // The first sidelobe is the narrowest, so rings of samples follow the main lobe's edge.
            var inner = new SidelobeSamples(region, _size, 2 * Density / (coarsening * coarsening))
                .Inner()
                .Select(edge => edge.Direction)
                .ToArray();
            var rings = inner.SelectMany((k, i) =>
                Rings
                    .Where((_, ring) => region.IsLine || (i + ring) % 2 == 0)
                    .Select(lobes => k * (1 + lobes * Density / coarsening / new Point(k.X / step.X, k.Y / step.Y).Length))
            );
            edges = edges.Concat(inner).Concat(rings).SelectMany(k => (Point[])[k, k * -1]);
            sidelobes = grid.Concat(edges)
                .Distinct()
                .Where(k => region.Contains(k) && (!isReal || IsUpper(k)))
                .Select(k => new Sample(k, region.Weight(k)));
        }
        return
        [
            .. sidelobes.Select(sample => new Limit(sample)),
            .. Rules.SelectMany((rule, i) => rule.Window.Samples(Density / coarsening).Select(sample => new Limit(sample, i))),
        ];
    }

    /// <summary>Measures a taper exactly, and lists the tops that reach this share of their limits' worst.</summary>
    public Compliance Measure(Complex[] taper, double share = 1)
    {
        var layout = new Layout(Positions, taper);
        var pattern = new Pattern(layout);
        var beam = Math.Max(_top?.Extremes(pattern)[0].Level ?? pattern.Field(0, 0).Magnitude, 1e-100);
        var sidelobes = Region is { } region
            ? new Sidelobes(layout, region).Highest(share * share).Select(lobe => Weighed(lobe.Direction)).ToList()
            : [.. Outside.SelectMany(window => window.Extremes(pattern, 1, share))];
        var rules = Array.ConvertAll(Rules, rule => rule.Window.Extremes(pattern, rule.IsFloor ? -1 : 1, share));
        return new Compliance(
            beam,
            sidelobes.Select(top => top.Level / beam).DefaultIfEmpty().Max(),
            Array.ConvertAll(rules, tops => tops[0].Level / beam),
            beam * beam / (taper.Length * taper.Sum(Phasors.Power) + 1e-200),
            [
                .. sidelobes.Select(top => new Limit(top.Sample)),
                .. rules.SelectMany((tops, i) => tops.Select(top => new Limit(top.Sample, i))),
            ]
        );

        (Sample Sample, double Level) Weighed(Point k)
        {
            var weight = Region is { IsWeighted: true, Map: { } map } ? map.Worst(k).Gain : 1;
            return (new Sample(k, weight), weight * Math.Sqrt(pattern.Power(k)));
        }
    }

    /// <summary>A shaped beam's swing about its shape, in dB.</summary>
    public double? RippleDb(Compliance compliance) =>
        _job.Beam?.RippleDb + (_job.Beam is null ? 0 : Scalars.PowerDb(Scalars.Square(compliance.Rules[^2] / compliance.Rules[^1])));

    /// <summary>The limits that a taper passes, with the value of each key that would admit it.</summary>
    public IEnumerable<(Miss Miss, double ExcessDb)> Misses(Compliance compliance)
    {
        static double Decibels(double field) => Scalars.PowerDb(field * field);
        static double Up(double value) => Math.Ceiling(value * 100 + 0.5) / 100;
        foreach (var (i, row) in _job.Mask.Index().Where(row => compliance.Rules[row.Index] > 1))
            yield return (new($"mask[{i}].max", row.MaxDb, Up(row.MaxDb + Decibels(compliance.Rules[i]))), Decibels(compliance.Rules[i]));
        if (compliance.Efficiency < MinEfficiency * (1 - 1e-9))
            yield return (
                new("min_efficiency", MinEfficiency, Math.Floor(compliance.Efficiency * 1000) / 1000),
                Scalars.PowerDb(MinEfficiency / compliance.Efficiency)
            );
        if (_job.Beam is not { } beam)
            yield break;
        if (RippleDb(compliance) is { } ripple && ripple > beam.RippleDb)
            yield return (new("beam.ripple", beam.RippleDb, Up(ripple)), ripple - beam.RippleDb);
        if (compliance.Rules[_job.Mask.Count..^2].DefaultIfEmpty().Max() / compliance.Rules[^2] is > 1 and var rise)
            yield return (new("the dB by which the transition may rise above the beam", 0, Up(Decibels(rise))), Decibels(rise));
    }

    /// <summary>Tapers that keep every limit come first, by their level, and then the nearest misses.</summary>
    public Weighting Rank(Complex[] taper, Compliance? known = null)
    {
        var compliance = known ?? Measure(taper);
        return new(taper, compliance.SidelobeDb, Misses(compliance).Sum(miss => miss.ExcessDb + 1e-9));
    }

    /// <summary>The weights with the phases of the steering, or with a negative sign without them again.</summary>
    public Complex[] Steered(Complex[] taper, int sign = 1) => new Layout(Positions, taper).Steered(Service.Steer * sign).Weights;

    public static bool IsUpper(Point k) => k.Y > 0 || (k.Y == 0 && k.X > 0);

    private Window Box(AngleRange azimuth, AngleRange elevation, Func<double, double> wanted) =>
        new(azimuth, elevation, Service, _size, wanted);
}

/// <summary>An unsteered taper with its peak sidelobe, and the dB by which it misses the job's limits.</summary>
internal sealed record Weighting(Complex[] Taper, double SidelobeDb, double Excess) : IRanked
{
    public double Cost => Excess > 0 ? 1000 + Excess : SidelobeDb;
    public double? Score => Excess > 0 ? null : SidelobeDb;
    public double DynamicRangeDb => Math.Min(Scalars.PowerDb(Taper.Max(Phasors.Power) / Taper.Min(Phasors.Power)), -Scalars.FloorDb);
}
