namespace ClusterOpt.Algorithms.Arrays;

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

    private readonly Layout _layout;
    private readonly SidelobeRegion _region;
    private readonly Pattern _pattern;
    private readonly Point _step;
    private readonly double _beamPower;

    public Sidelobes(Layout layout, SidelobeRegion region, double oversampling = Exact)
    {
        // Moving the layout to the origin leaves its power unchanged, and keeps the moments in Newton's step well scaled.
        var bounds = layout.Bounds;
        _layout = new Layout([.. layout.Positions.Select(p => p - bounds.Centre)], layout.Weights);
        _region = region;
        _pattern = new Pattern(_layout);
        _step = new Point(1 / (oversampling * Math.Max(bounds.Size.X, 4)), 1 / (oversampling * Math.Max(bounds.Size.Y, 4)));
        _beamPower = Math.Max(_pattern.Power(region.Beam), 1e-30 * layout.Weights.Sum(Phasors.Power) + 1e-300);
    }

    private double FinerStep => Math.Min(_step.X, _step.Y);

    /// <summary>The highest sidelobe, or null if the pattern has none.</summary>
    public static Lobe? Peak(Layout layout, SidelobeRegion region, double oversampling = Exact) =>
        new Sidelobes(layout, region, oversampling).Highest(1) is [var peak, ..] ? peak : null;

    public static double PeakDb(Layout layout, SidelobeRegion region, double oversampling = Exact) =>
        Peak(layout, region, oversampling)?.LevelDb ?? Scalars.FloorDb;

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

    /// <summary>The lobes with at least the given share of the highest one's power, highest first.</summary>
    public List<Lobe> Highest(double share)
    {
        var lobes = _region.IsLine ? AlongAxis(new Point(1, 0), share) : [.. OnRim(_region.Radius, share), .. OnMainlobeEdge(share)];
        var best = lobes.Count > 0 ? lobes.Max(lobe => lobe.Power) : 0;
        if (!_region.IsLine)
        {
            var grid = new LobeGrid(_layout, _region, _step, _beamPower, best * share * SamplingLoss);
            foreach (var sample in grid.Peaks.TakeWhile(sample => sample.Power >= best * share * SamplingLoss))
                Climb(sample);
            foreach (var sample in grid.Ridges.TakeWhile(sample => sample.Power >= best * LobeGrid.RidgeLoss).Where(grid.IsNew))
                Climb(sample);

            void Climb(Lobe sample)
            {
                grid.Visit(sample);
                if (ClimbFrom(sample.Direction) is not { } lobe)
                    return;
                grid.Visit(lobe);
                lobes.Add(lobe);
                best = Math.Max(best, lobe.Power);
            }
        }
        return [.. lobes.Where(lobe => lobe.Power >= best * share).OrderByDescending(lobe => lobe.Power)];
    }

    /// <summary>The sidelobes on the straight cut through the beam along a unit vector, down to a share of the highest.</summary>
    public List<Lobe> AlongAxis(Point along, double share = 1)
    {
        var lobes = new List<Lobe>();
        foreach (var way in (Point[])[along, along * -1])
        {
            var middle = -_region.Beam.Dot(way);
            var end = middle + Math.Sqrt(Math.Max(middle * middle + Scalars.Square(_region.Radius) - _region.Beam.LengthSquared, 0));
            var start = _region.MainlobeReach(way) ?? FirstNull(way, end);
            if (start <= end)
                lobes.AddRange(OnCurve(t => _region.Beam + way * t, start, end, end - start, share));
        }
        return lobes;
    }

    /// <summary>The lobes on a stretch of the u axis, its ends included.</summary>
    public List<Lobe> AlongU(double from, double to) =>
        OnCurve(u => new Point(u, 0), Math.Min(from, to), Math.Max(from, to), Math.Abs(to - from), 1);

    /// <summary>The largest radius between the two at which no sidelobe has more than the given power.</summary>
    public double RadiusBelow(double power, double from)
    {
        var to = _region.Radius;
        var offenders = _region.IsLine
            ? AlongAxis(new Point(1, 0), 0)
            : new LobeGrid(_layout, _region, _step, _beamPower, power * SamplingLoss)
                .Peaks.Select(sample => ClimbFrom(sample.Direction))
                .OfType<Lobe>();
        foreach (var lobe in offenders.Where(lobe => lobe.Power > power))
            to = Math.Min(to, lobe.Direction.Length);
        return Clear(to) ? to : Scalars.Bisect(Clear, from, to, 16);

        bool Clear(double radius) =>
            _region.IsLine
                ? Math.Max(Power(new Point(radius, 0)), Power(new Point(-radius, 0))) <= power
                : OnRim(radius, 1).All(lobe => lobe.Power <= power);
    }

    private double Power(Point direction) => _pattern.Power(direction) / _beamPower;

    /// <summary>The distance from the beam to where the power first rises again, or infinity.</summary>
    private double FirstNull(Point way, double end)
    {
        var previous = Power(_region.Beam);
        var falling = false;
        for (var t = FinerStep; t < end + FinerStep; t += FinerStep)
        {
            var power = Power(_region.Beam + way * Math.Min(t, end));
            if (falling && power > previous * (1 + 1e-9) + 1e-28)
                return t - FinerStep;
            falling |= power < previous * (1 - 1e-9);
            previous = power;
        }
        return double.PositiveInfinity;
    }

    private IEnumerable<Lobe> OnRim(double radius, double share)
    {
        var lobes = OnCurve(angle => Point.Polar(radius, angle), 0, Math.Tau, Math.Tau * radius, _region.Mainlobe is null ? 0 : share);
        // Without a given main lobe, a rim that only cuts the main lobe's flank holds no sidelobe.
        return lobes.Where(lobe => _region.Mainlobe is not null || !OnMainlobeFlank(lobe.Direction));
    }

    private bool OnMainlobeFlank(Point direction)
    {
        var offset = direction - _region.Beam;
        return offset.Length < FinerStep || double.IsPositiveInfinity(FirstNull(offset * (1 / offset.Length), offset.Length));
    }

    private List<Lobe> OnMainlobeEdge(double share)
    {
        if (_region.Mainlobe is not { } ellipse)
            return [];
        var narrow = ellipse.MajorAxis * (1 / Math.Sqrt(ellipse.Larger));
        var wide = ellipse.MajorAxis.Perpendicular() * Math.Min(1 / Math.Sqrt(Math.Max(ellipse.Smaller, 0)), 8);
        return OnCurve(
            angle => _region.Beam + narrow * Math.Cos(angle) + wide * Math.Sin(angle),
            0,
            Math.Tau,
            Math.Tau * wide.Length,
            share
        );
    }

    private List<Lobe> OnCurve(Func<double, Point> curve, double from, double to, double length, double share)
    {
        var at = Scalars.Spaced(from, to, (int)(length / FinerStep) + 32);
        var powers = at.Select(Counted).ToArray();
        var floor = Math.Max(powers.Max() * share * SamplingLoss, double.Epsilon);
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

        double Counted(double t) => curve(t) is var direction && _region.Contains(direction) ? Power(direction) : 0;
    }

    private Lobe? ClimbFrom(Point sample)
    {
        var (top, power) = _pattern.Climb(sample, Math.Max(_step.X, _step.Y));
        var isBeam = _region.Mainlobe is null && OnMainlobeFlank(top);
        return _region.Contains(top) && !isBeam ? new Lobe(top, power / _beamPower) : null;
    }
}
