namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The top of a lobe, with its power relative to the beam.</summary>
internal readonly record struct Lobe(Point Direction, double Power)
{
    public double LevelDb => Scalars.PowerDb(Power);
}

/// <summary>
/// Finds the true tops of a planar layout's sidelobes: it samples the region and its edges, then climbs every lobe that
/// could be the highest.
/// </summary>
internal sealed class Sidelobes
{
    /// <summary>Samples per lobe width. The nearest sample is then within 0.7 dB of an ordinary lobe's top.</summary>
    public const double Exact = 8;

    private const double SamplingLoss = 0.5;

    /// <summary>The weight map's table is right to within this share of the power.</summary>
    private const double TableLoss = 0.95;

    /// <summary>Where the element fades at the rim, a lobe beyond it has its top within a step inside. These shares find it.</summary>
    private static readonly double[] Insets = [0.03, 0.15, 0.5];

    private readonly Layout _layout;
    private readonly SidelobeRegion _region;
    private readonly Pattern _pattern;
    private readonly Point _step;
    private readonly double _beamPower;

    /// <summary>Real weights give F(−q) = F(q)*, so half of an even region holds every level.</summary>
    private readonly bool _isEven;

    public Sidelobes(Layout layout, SidelobeRegion region, double oversampling = Exact)
    {
        // Moving the layout to the origin leaves its power unchanged, and keeps the moments in Newton's step well scaled.
        var bounds = layout.Bounds;
        _layout = new Layout([.. layout.Positions.Select(p => p - bounds.Centre)], layout.Weights);
        (_region, _isEven) = (region, region.IsEven && layout.IsReal);
        _pattern = new Pattern(_layout);
        _step = new Point(1 / (oversampling * Math.Max(bounds.Size.X, 4)), 1 / (oversampling * Math.Max(bounds.Size.Y, 4)));
        _beamPower = Math.Max(_pattern.Power(region.Beam), 1e-30 * layout.Weights.Sum(Phasors.Power) + 1e-300);
    }

    private double FinerStep => Math.Min(_step.X, _step.Y);

    /// <summary>The highest sidelobe, or null if there is none. Weights come from the map's table, which serves for ranking.</summary>
    public static Lobe? Peak(Layout layout, SidelobeRegion region, double oversampling = Exact) =>
        new Sidelobes(layout, region, oversampling).Highest(1) is [var peak, ..] ? peak : null;

    public static double PeakDb(Layout layout, SidelobeRegion region, double oversampling = Exact) =>
        Peak(layout, region, oversampling)?.LevelDb ?? Scalars.FloorDb;

    /// <summary>For ranking, and exact enough to tell on which side of a job's limit the reported level will fall.</summary>
    public static double PeakDbAgainst(double limitDb, Layout layout, SidelobeRegion region) =>
        PeakDb(layout, region) is var level && region.IsWeighted && Math.Abs(level - limitDb) < -Scalars.PowerDb(TableLoss)
            ? TrueDb(layout, region)
            : level;

    /// <summary>The level that a result reports.</summary>
    public static double TrueDb(Layout layout, SidelobeRegion region) =>
        new Sidelobes(layout, region).TruePeak()?.LevelDb ?? Scalars.FloorDb;

    /// <summary>The strongest direction within the radius. Of equal lobes, it is the one nearest to broadside.</summary>
    public static Point FindBeam(Layout layout, bool isLine, double radius = 1, double oversampling = Exact)
    {
        if (layout.IsCophased)
            return default;
        // With the main lobe said to lie outside the region, every lobe in it counts.
        var everything = new SidelobeRegion(radius, SidelobeRegion.Disc(radius / 100), new Point(1.5 * radius, 0), isLine);
        return new Sidelobes(layout, everything, oversampling)
            .Highest(0.999)
            .Select(lobe => lobe.Direction)
            .OrderBy(top => top.Length)
            .FirstOrDefault();
    }

    /// <summary>The highest sidelobe, with the worst frequency and steering searched afresh for each lobe that could be it.</summary>
    public Lobe? TruePeak()
    {
        if (_region is not { IsWeighted: true, Map: { } map })
            return Highest(1) is [var peak, ..] ? peak : null;
        double Exactly(Point k) => Power(k) * Scalars.Square(map.Worst(k).Gain);
        var tops = Highest(TableLoss).Take(2000).Select(lobe => lobe with { Power = Exactly(lobe.Direction) });
        return tops.OrderByDescending(lobe => lobe.Power)
            .Take(8)
            .Select(lobe => Ascend(Exactly, lobe.Direction, 0.2) is { } top && top.Power > lobe.Power ? top : (Lobe?)lobe)
            .MaxBy(lobe => lobe?.Power);
    }

    /// <summary>The lobes with at least the given share of the highest one's power, highest first.</summary>
    public List<Lobe> Highest(double share)
    {
        var lobes =
            !_region.IsLine ? OnMainlobeEdge(share)
            : _isEven ? AlongRay(new Point(1, 0), share)
            : AlongAxis(new Point(1, 0), share);
        lobes.AddRange(_region.Flank.Select(edge => new Lobe(edge.Direction, Power(edge.Direction) * edge.Weight * edge.Weight)));
        var best = lobes.Count > 0 ? lobes.Max(lobe => lobe.Power) : 0;
        if (!_region.IsLine)
        {
            var grid = new LobeGrid(_layout, _region, _step, _beamPower, best * share * SamplingLoss);
            foreach (var sample in grid.Peaks.TakeWhile(sample => sample.Power >= best * share * SamplingLoss))
                Climb(sample);
            lobes.AddRange(NearRim(best * share));
            best = lobes.Count > 0 ? lobes.Max(lobe => lobe.Power) : 0;
            foreach (var sample in grid.Ridges.TakeWhile(sample => sample.Power >= best * LobeGrid.RidgeLoss).Where(grid.IsNew))
                Climb(sample);

            void Climb(Lobe sample)
            {
                grid.Visit(sample);
                if (ClimbFrom(sample.Direction, best * share) is not { } lobe)
                    return;
                grid.Visit(lobe);
                lobes.Add(lobe);
                best = Math.Max(best, lobe.Power);
            }
        }
        return [.. lobes.Where(lobe => lobe.Power >= best * share).OrderByDescending(lobe => lobe.Power)];
    }

    /// <summary>The sidelobes on the straight cut through the beam along a unit vector, down to a share of the highest.</summary>
    public List<Lobe> AlongAxis(Point along, double share = 1) => [.. AlongRay(along, share), .. AlongRay(along * -1, share)];

    /// <summary>The lobes on a stretch of the u axis, its ends included.</summary>
    public List<Lobe> AlongU(double from, double to) =>
        OnCurve(u => new Point(u, 0), Math.Min(from, to), Math.Max(from, to), Math.Abs(to - from), 1);

    /// <summary>
    /// The largest radius from the given one on at which no sidelobe has more than the given power, in a round region without
    /// weights. It is null if no lobe's top in the region offends, unless the region is the last to be tried.
    /// </summary>
    public double? RadiusBelow(double power, double from, bool isLast)
    {
        var offenders = _region.IsLine
            ? AlongAxis(new Point(1, 0), 0)
            : new LobeGrid(_layout, _region, _step, _beamPower, power * SamplingLoss)
                .Peaks.Select(sample => ClimbFrom(sample.Direction))
                .OfType<Lobe>();
        var to = offenders.Where(lobe => lobe.Power > power).Select(lobe => lobe.Direction.Length).Append(_region.Radius).Min();
        return to > _region.Radius - FinerStep && !isLast ? null
            : Clear(to) ? to
            : Scalars.Bisect(Clear, from, to, 16);

        bool Clear(double radius) =>
            _region.IsLine
                ? Math.Max(Power(new Point(radius, 0)), Power(new Point(-radius, 0))) <= power
                : OnRim(radius / _region.Radius, power).All(lobe => lobe.Power <= power);
    }

    private List<Lobe> AlongRay(Point way, double share)
    {
        var end = _region.Reach.Exit(_region.Beam, way);
        var start = _region.MainlobeReach(way) ?? PastMainlobe(way, end);
        if (start > end)
            return [];
        var lobes = OnCurve(t => _region.Beam + way * t, start, end, end - start, share);
        if (_region.IsWeighted && Math.Max(start, end - 2 * FinerStep) is var last)
            lobes.AddRange(OnCurve(t => _region.Beam + way * t, last, end, 0, 1));
        return lobes;
    }

    private double Power(Point direction) => _pattern.Power(direction) / _beamPower;

    private double Level(Point direction) => Power(direction) * Scalars.Square(_region.Weight(direction));

    /// <summary>The distance from the beam to its first null, or on the way to a difference beam's twin, to the null beyond that.</summary>
    private double PastMainlobe(Point way, double end)
    {
        var toTwin = (_region.Twin - _region.Beam)?.Dot(way) ?? 0;
        var passed = toTwin > FinerStep && OnMainlobeFlank(_region.Beam + way * toTwin) ? toTwin : 0;
        return passed + FirstNull(_region.Beam + way * passed, way, end - passed);
    }

    /// <summary>The distance from a top to where the power first rises again, or infinity.</summary>
    private double FirstNull(Point top, Point way, double end)
    {
        var previous = Power(top);
        var falling = false;
        for (var t = FinerStep; t < end + FinerStep; t += FinerStep)
        {
            var power = Power(top + way * Math.Min(t, end));
            if (falling && power > previous * (1 + 1e-9) + 1e-28)
                return t - FinerStep;
            falling |= power < previous * (1 - 1e-9);
            previous = power;
        }
        return double.PositiveInfinity;
    }

    /// <summary>The lobes on the rim, and in a weighted region just inside it, that could reach the floor.</summary>
    private IEnumerable<Lobe> NearRim(double floor) =>
        _region.IsWeighted
            ? Insets
                .Select(inset => 1 - inset * FinerStep / _region.Radius)
                .Append(1)
                .SelectMany(depth => OnRim(depth, floor))
                .Where(lobe => lobe.Power >= floor * SamplingLoss)
                .Select(lobe => Ascend(Level, lobe.Direction, 0.1) ?? lobe)
            : OnRim(1, floor);

    private IEnumerable<Lobe> OnRim(double depth, double floor)
    {
        var reach = _region.Reach;
        var (end, length) = (_isEven ? Math.PI : Math.Tau, reach.Perimeter * depth / (_isEven ? 2 : 1));
        var lobes = OnCurve(angle => reach.Rim(angle) * depth, 0, end, length, 0, floor);
        // Without a given main lobe, a rim that only cuts the main lobe's flank holds no sidelobe.
        return lobes.Where(lobe => _region.Mainlobe is not null || !OnMainlobeFlank(lobe.Direction));
    }

    private bool OnMainlobeFlank(Point direction) =>
        OnFlank(_region.Beam, direction) || (_region.Twin is { } twin && OnFlank(twin, direction));

    private bool OnFlank(Point top, Point direction)
    {
        var offset = direction - top;
        return offset.Length < FinerStep || double.IsPositiveInfinity(FirstNull(top, offset * (1 / offset.Length), offset.Length));
    }

    private List<Lobe> OnMainlobeEdge(double share) =>
        _region.MainlobeEdge() is var (edge, length) ? OnCurve(edge, 0, Math.Tau, length, share) : [];

    private List<Lobe> OnCurve(Func<double, Point> curve, double from, double to, double length, double share, double least = 0)
    {
        var at = Scalars.Spaced(from, to, (int)(length / FinerStep) + 32);
        var powers = at.Select(Counted).ToArray();
        var floor = Math.Max(Math.Max(powers.Max() * share, least) * SamplingLoss, double.Epsilon);
        var lobes = new List<Lobe>();
        for (var i = 0; i < at.Length; i++)
        {
            int before = Math.Max(i - 1, 0),
                after = Math.Min(i + 1, at.Length - 1);
            if (powers[i] < floor || (i > 0 && powers[i] <= powers[before]) || powers[i] < powers[after])
                continue;
            var (top, power) = Scalars.Maximise(Counted, at[before], at[after]);
            lobes.Add(power > powers[i] ? new Lobe(curve(top), power) : new Lobe(curve(at[i]), powers[i]));
        }
        return lobes;

        double Counted(double t) => curve(t) is var direction && _region.Contains(direction) ? Level(direction) : 0;
    }

    /// <summary>Where the weight is nearly level, Newton's steps on the array factor tell whether a lobe can reach the floor.</summary>
    private Lobe? ClimbFrom(Point sample, double floor = 0)
    {
        var (top, power) = _pattern.Climb(sample, Math.Max(_step.X, _step.Y));
        var weight = _region.Weight(top);
        var lobe = AsSidelobe(top, weight * weight * power / _beamPower);
        return !_region.IsWeighted || (lobe?.Power < 0.97 * floor && Math.Abs(weight / _region.Weight(sample) - 1) < 0.02)
            ? lobe
            : Ascend(Level, sample, 0.4);
    }

    /// <summary>The weight has kinks, and a top may lie on an edge of the region, so this climbs without derivatives.</summary>
    private Lobe? Ascend(Func<Point, double> level, Point from, double steps)
    {
        Point Inside(Point k) => _region.Clamp(_region.IsLine ? k with { Y = 0 } : k);
        // Outside, the level falls away from that at the edge, so that the simplex cannot drift off.
        double Counted(Point k) => Inside(k) is var inside && _region.Contains(inside) ? level(inside) * (1 - (k - inside).Length) : 0;
        var top = Inside(Simplex.Maximise(Counted, from, _step * steps, 1e-5).At);
        return AsSidelobe(top, level(top));
    }

    private Lobe? AsSidelobe(Point top, double power) =>
        _region.Contains(top) && (_region.Mainlobe is not null || !OnMainlobeFlank(top)) ? new Lobe(top, power) : null;
}
