namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Any array's figures, with the beam that they refer to.</summary>
/// <param name="Metrics">The figures.</param>
/// <param name="Beam">The main lobe's direction.</param>
/// <param name="Region">The sidelobe region, for pictures.</param>
/// <param name="FieldOfView">If the aperture was too large for more: the radius around the beam, in sine space, that was searched.</param>
internal sealed record Evaluation(ArrayMetrics Metrics, Direction Beam, SidelobeRegion Region, double? FieldOfView)
{
    public const int MostElements = 20_000;
    public const double LargestExtent = 1e8;

    // Each of these allows a few seconds of work.
    private const double MostLobes = 1e6,
        MostLobesTimesElements = 1.2e9,
        MostOnLine = 5e7,
        MostTableEntries = 1.5e6,
        MostOnSphere = 2.5e9;

    /// <summary>The field of view as an angle from the beam, in degrees.</summary>
    public double? ViewAngle { get; private init; } = FieldOfView is { } sine ? Scalars.AsinDegrees(sine) : null;

    /// <param name="array">The array, with its weights as applied.</param>
    /// <param name="beam">The main lobe's direction, or null to find it.</param>
    /// <param name="mainlobe">The main lobe's ellipse in sine space, or null if it ends at its first minimum.</param>
    /// <param name="radius">The radius of the sidelobe region, for a line or a plane.</param>
    public static Evaluation Of(SpatialArray array, Direction? beam, Symmetric2? mainlobe, double radius = 1) =>
        array.Heights is null ? InPlane(array, beam?.Sines, mainlobe, radius) : InSpace(array, beam, mainlobe);

    private static Evaluation InPlane(SpatialArray array, Point? given, Symmetric2? mainlobe, double radius)
    {
        var (layout, isLine) = (array.Layout, array.Shape == ArrayShape.Line);
        double width = Math.Max(layout.Bounds.Size.X, 4),
            height = Math.Max(layout.Bounds.Size.Y, 4),
            count = Math.Max(layout.Count, 50);
        var affordable = Math.Min(
            MostOnLine / (count * Math.Max(width, height)) / (isLine ? 1 : 4),
            isLine
                ? double.PositiveInfinity
                : Math.Min(
                    Math.Sqrt(Math.Min(MostLobes, MostLobesTimesElements / count) / (4 * width * height)),
                    MostTableEntries / (count * height)
                )
        );
        // Half the samples per lobe still bracket every top, and reach twice as far.
        var oversampling = affordable >= radius ? Sidelobes.Exact : Sidelobes.Exact / 2;
        var reach = affordable >= radius ? affordable : 2 * affordable;
        var beam = given ?? Sidelobes.FindBeam(layout, isLine, Math.Min(1, reach), oversampling);
        var region = new SidelobeRegion(radius, mainlobe, beam, isLine);
        if (reach >= radius)
        {
            var metrics = ArrayMetrics.Of(layout, region, withScan: affordable >= 2, oversampling);
            region = region with { Twin = mainlobe is null ? TwinOf(layout, beam, metrics) : null };
            metrics = region.Twin is null ? metrics : ArrayMetrics.Of(layout, region, withScan: false, oversampling);
            return new(metrics, Direction.FromSines(beam), region, null);
        }
        reach = Math.Min(reach, Math.Max(radius - beam.Length, reach / 100));
        var near = ArrayMetrics.Of(
            layout.Steered(beam * -1),
            region with
            {
                Reach = Reach.Disc(reach),
                Beam = default,
            },
            withScan: false,
            oversampling
        );
        return new(
            (beam == default ? near : ArrayMetrics.WithoutSidelobes(layout, null, Direction.FromSines(beam))) with
            {
                PeakSidelobeDb = near.PeakSidelobeDb,
                PeakSidelobeU = near.PeakSidelobeU + beam.X,
                PeakSidelobeV = near.PeakSidelobeV + beam.Y,
                UCutSidelobeDb = near.UCutSidelobeDb,
                VCutSidelobeDb = near.VCutSidelobeDb,
            },
            Direction.FromSines(beam),
            region,
            reach
        );
    }

    /// <summary>
    /// A difference beam has two like tops next to each other, with a deep null midway. Grating lobes lie much further apart.
    /// </summary>
    private static Point? TwinOf(Layout layout, Point beam, ArrayMetrics metrics)
    {
        const double FarthestInLobes = 3,
            NullDb = -15;
        if (metrics is not { PeakSidelobeDb: > Margins.AmbiguousDb, PeakSidelobeU: { } u, PeakSidelobeV: { } v } || layout.IsCophased)
            return null;
        var (twin, pattern) = (new Point(u, v), new Pattern(layout));
        var lobes = layout.Positions.Max((twin - beam).Dot) - layout.Positions.Min((twin - beam).Dot);
        var depthDb = Scalars.PowerDb(pattern.Power((twin + beam) * 0.5) / pattern.Power(beam));
        return lobes < Math.Min(FarthestInLobes, layout.Count / 2.0) && depthDb < NullDb ? twin : null;
    }

    private static Evaluation InSpace(SpatialArray array, Direction? given, Symmetric2? mainlobe)
    {
        var extent = Math.Max(array.Extent, 4);
        var samplesAcross = Math.Sqrt(MostOnSphere / Math.PI / Math.Max(array.Layout.Count, 150));
        double Widest(Direction centre) => array.Shape == ArrayShape.Volume ? Math.PI : Math.PI / 2 + centre.AngleTo(Direction.Broadside);
        SphereLobes Around(Direction centre, double effort, out double cap)
        {
            var oversampling = Math.Clamp(effort * samplesAcross / (extent * Widest(centre)), 3, Sidelobes.Exact);
            return new SphereLobes(
                array,
                centre,
                cap = Math.Min(Widest(centre), effort * samplesAcross / (extent * oversampling) * (1 + 1e-9)),
                oversampling
            );
        }
        // Small heights may leave a grating lobe a shade stronger, but the beam of equal phases is the lobe at broadside.
        var beam = given
            ?? (
                array is { Shape: ArrayShape.NearlyPlane, Layout.IsCophased: true }
                    ? new SphereLobes(array, Direction.Broadside, 1 / extent, Sidelobes.Exact)
                    : Around(Direction.Broadside, 0.5, out _)
            ).Beam();
        var lobes = Around(beam, 1, out var searched);
        var peak = lobes.Sidelobe(mainlobe is { } disc ? Math.Asin(Math.Min(1 / Math.Sqrt(disc.Larger), 1)) : null);
        return new(
            ArrayMetrics.WithoutSidelobes(array.Layout, array.Heights, beam) with
            {
                PeakSidelobeDb = peak is var (_, power) ? Scalars.PowerDb(power / Math.Max(lobes.Power(beam), 1e-300)) : null,
                PeakSidelobeU = peak?.At.U,
                PeakSidelobeV = peak?.At.V,
            },
            beam,
            new SidelobeRegion(1, mainlobe, beam.Sines),
            searched < Widest(beam) ? Math.Sin(Math.Min(searched, Math.PI / 2)) : null
        )
        {
            ViewAngle = searched < Widest(beam) ? double.RadiansToDegrees(searched) : null,
        };
    }
}
