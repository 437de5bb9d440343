namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The peak sidelobe against frequency and against steering, a little past the service's limits, for pictures.</summary>
internal sealed class ServiceCurves(Layout layout, SidelobeRegion region, Service service)
{
    private const double WorkBudget = 4e7;

    /// <summary>None if the array is so large that a curve would take longer than its own figures did.</summary>
    private readonly int _points = (int)Math.Min(WorkBudget / (region.Lobes(layout.Bounds.Size) * (layout.Count + 200)), 13)
        is >= 4
            and var n
        ? n
        : 0;

    /// <summary>Over the whole scan. X is a multiple of the design frequency.</summary>
    public Point[] ByFrequency()
    {
        var (low, high) = service.Band;
        return Curve(0.92 * low, 1.08 * high, [low, high], s => [service with { Band = new Band(s, s) }]);
    }

    /// <summary>Over the whole band, for the worse of the two sides. X is in degrees.</summary>
    public Point[] BySteering(bool inElevation)
    {
        if (service.Steer != default)
            return [];
        double Of(Sector sector) => inElevation ? sector.Elevation : sector.Azimuth;
        Point Towards(double angle) => (inElevation ? new Bearing(0, angle) : new Bearing(angle, 0)).Sines;
        int[] sides = layout.IsReal && service.Element.IsSmooth ? [1] : [1, -1];
        return Curve(0, Math.Min(Math.Max(Of(service.Scan) + 15, 30), Of(service.FieldOfView)), [Of(service.Scan)], angle =>
            [.. sides.Select(side => service with { Scan = Sector.Cone(0), Steer = Towards(side * angle) })]
        );
    }

    private Point[] Curve(double from, double to, double[] limits, Func<double, Service[]> at) =>
        [
            .. Scalars
                .Spaced(from, to, _points)
                .Union(_points > 0 ? limits : [])
                .Order()
                .Where(x => at(x).All(one => one.Weakest(region.IsLine).LevelDb > ElementPattern.NullDb))
                .Select(x => new Point(x, at(x).Max(one => one.RoughPeak(layout, region)?.LevelDb) ?? double.NaN)),
        ];
}
