namespace ClusterOpt.Algorithms.Measurements;

/// <summary>How far the scan, and how far the band, can be widened before the peak sidelobe rises by 1 dB.</summary>
internal readonly record struct Margins(double? ScanDeg, double? BandwidthPercent)
{
    /// <summary>From this level on a lobe is as good as a second beam, and has no margin to lose.</summary>
    public const double AmbiguousDb = -1;

    private const int Halvings = 9;
    private const double WidestBand = 2;

    public static Margins Of(Layout layout, SidelobeRegion region, double peakPower, double oversampling)
    {
        var limit = peakPower * Scalars.FromPowerDb(1);
        if (region.Beam != default || Scalars.PowerDb(peakPower) > AmbiguousDb)
            return default;
        return region.Map?.Service is { IsPlain: false } service
            ? InService(layout, region, service, limit)
            : OfRadius(layout, region, limit, oversampling);
    }

    /// <summary>For the papers' problem, both are one radius. The disc grows by steps, since most designs fail just outside it.</summary>
    private static Margins OfRadius(Layout layout, SidelobeRegion region, double limit, double oversampling)
    {
        var (from, last) = (region.Radius, region.Radius * (1 + WidestBand / 2));
        var reached = ((double[])[1.2 * from, Math.Max(2, 1.4 * from), last])
            .Select(radius =>
                new Sidelobes(layout, new SidelobeRegion(radius, region.Mainlobe, isLine: region.IsLine), oversampling).RadiusBelow(
                    limit,
                    from,
                    isLast: radius >= last
                )
            )
            .OfType<double>()
            .First();
        return new(Scalars.AsinDegrees(reached - 1), 200 * Math.Max(reached / from - 1, 0));
    }

    private static Margins InService(Layout layout, SidelobeRegion region, Service service, double limit)
    {
        var (isLine, centre) = (region.IsLine, service.Band.Centre);

        // These searches take most of a result's time, so they run side by side.
        var bandwidth = Task.Run(() => Widest(service.Band.Fraction, WidestBand, Widened));
        var hasScan = service.Steer == default && layout.Bounds.Size.X > 0 && !service.IsLopsided(isLine);
        return new(
            hasScan ? Widest(service.Scan.Narrowest(isLine), service.FieldOfView.Narrowest(isLine), Scanning) : null,
            100 * bandwidth.GetAwaiter().GetResult()
        );

        Service Scanning(double angle) => service with { Scan = Sector.Cone(angle) };

        Service Widened(double fraction) =>
            service with
            {
                Band = new Band(centre * Math.Max(1 - fraction / 2, 0.01), centre * (1 + fraction / 2)),
            };

        // Squared steps resolve the small margins of a design that was made for its service.
        double Widest(double known, double most, Func<double, Service> widen)
        {
            double At(double share) => double.Lerp(known, Math.Max(most, known), share * share);
            var reached = Scalars.Bisect(share => Holds(widen(At(share))), 0, 1, Halvings);
            return reached == 1 - 1.0 / (1 << Halvings) && Holds(widen(At(1))) ? At(1) : At(reached);
        }

        bool Holds(Service wider) =>
            wider.Weakest(isLine).LevelDb > ElementPattern.NullDb && !(wider.RoughPeak(layout, region)?.Power > limit);
    }
}
