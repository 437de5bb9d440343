namespace ClusterOpt.Algorithms.Patterns;

/// <summary>
/// How an array is used. Steered to q₀ at s times the design frequency, its level towards q is |A(k)|·E(q)/E(q₀), where
/// k = s·(q − q₀), A is the unsteered array factor over A(0) and E is the element's field. The peak sidelobe is the highest such
/// level with k outside the main lobe. The default is one frequency, broadside and isotropic elements.
/// </summary>
public sealed partial record Service
{
    internal static readonly Band OneFrequency = new(1, 1);
    private const double HighestFrequency = 100;

    private Memo<WeightMap> _lineMap,
        _planeMap;
    private Memo<ElementGain> _gain;

    /// <summary>The frequencies in use.</summary>
    public Band Band { get; init; } = OneFrequency;

    /// <summary>Where the beam is steered.</summary>
    public Sector Scan { get; init; } = Sector.Cone(0);

    /// <summary>Where a sidelobe counts.</summary>
    public Sector FieldOfView { get; init; } = Sector.Cone(90);

    /// <summary>The pattern that every element has.</summary>
    public ElementPattern Element { get; init; } = ElementPattern.Isotropic;

    /// <summary>How the elements couple, if they do.</summary>
    internal MutualCoupling? Coupling { get; init; }

    /// <summary>A pattern for each port, in place of <see cref="Element"/>.</summary>
    internal EmbeddedPatterns? Embedded { get; init; }

    /// <summary>Which elements share a phase shifter, if any do.</summary>
    internal Channels? Channels { get; init; }

    /// <summary>The ports' S-parameters, which give the active reflection alone.</summary>
    internal ScatteringMatrices? Scattering { get; init; }

    /// <summary>The beam's, for embedded patterns. By default it is the strongest.</summary>
    internal Polarisation? Polarisation { get; init; }

    /// <summary>An element's at broadside, if the job gives it.</summary>
    internal double? GainDbi { get; init; }

    /// <summary>The power of an element at full amplitude.</summary>
    internal double? PowerDbw { get; init; }

    /// <summary>Null for far sources.</summary>
    internal SourceRange? Range { get; init; }

    internal Limits Limits { get; init; } = Limits.None;

    internal Envelope? Envelope => Limits.Envelope;

    internal ElementGain Gain => _gain.Of(this, service => new(service.Elements, service.Band, service.GainDbi));

    /// <summary>Whether the job says anything of gain.</summary>
    internal bool NamesGain => (GainDbi ?? PowerDbw) is not null || Limits.NeedsGain;

    internal ElementModel Elements => new(Element, Coupling, Embedded, Channels);

    /// <summary>The centre of the scan, for a beam that stays in one direction off broadside.</summary>
    internal Direction Beam { get; init; } = Direction.Broadside;

    /// <summary>The same in sine space.</summary>
    internal Point Steer
    {
        get => Beam.Sines;
        init => Beam = Direction.FromSines(value);
    }

    /// <summary>The steering of the figures that have one value: the beam, or the part of a scan that is nearest to broadside.</summary>
    internal Direction Aim(bool isLine) => Scan.IsLopsided ? Scan.SeenBy(isLine).Nearest(Direction.Broadside) : Beam;

    internal bool IsLopsided(bool isLine) => Scan.SeenBy(isLine).IsLopsided || FieldOfView.SeenBy(isLine).IsLopsided;

    internal bool IsConvex(bool isLine) => Scan.SeenBy(isLine).IsConvex && FieldOfView.SeenBy(isLine).IsConvex;

    /// <summary>Whether this is the papers' problem: at most a cone of steering.</summary>
    internal bool IsPlain => Scan.IsRound && Bare with { Scan = Sector.Cone(0) } == new Service();

    /// <summary>Without what changes no level relative to the beam.</summary>
    internal Service Bare => this with { Limits = Limits.None, GainDbi = null, PowerDbw = null };

    /// <summary>
    /// Radii of 1.3 over the aperture's sides, a little past the first null of equal weights, and more for a rounder outline.
    /// </summary>
    internal Point DefaultMainlobe(Aperture aperture)
    {
        var (size, reach) = (aperture.Bounds.Size, Band.High * (FieldOfView.Extent.X + Scan.Extent.X));
        var width = aperture.IsLine ? 1.3 : 1.3 * Math.Sqrt(size.X * size.Y / aperture.Area);
        static double Rounded(double radius) => Math.Round(radius, Math.Clamp(2 - (int)Math.Floor(Math.Log10(radius)), 0, 15));
        var radii = new Point(width / size.X, width / (aperture.IsLine ? size.X : size.Y));
        // A small aperture's lobe may fill the view. Along one axis that is no fault.
        var most = Math.Min(radii.X, radii.Y) > 0.8 * reach ? 0.8 * reach : 2 * reach;
        return new Point(Rounded(Math.Min(radii.X, most)), Rounded(Math.Min(radii.Y, most)));
    }

    /// <summary>The same for the outline that fixed positions fill, which is taken as round if its corners are empty.</summary>
    internal Point DefaultMainlobe(Point[] positions)
    {
        var box = Box.Around(positions);
        if (box.Size is { X: 0, Y: > 0 })
        {
            var turned = this with { Scan = Sector.Of(Scan.Elevation, 0), FieldOfView = Sector.Of(FieldOfView.Elevation, 0) };
            return new Point(Mainlobe.Strip, turned.DefaultMainlobe([default, new Point(box.Size.Y, 0)]).X);
        }
        var hasCorners = positions.Any(p => Math.Abs((p.X - box.Centre.X) * (p.Y - box.Centre.Y)) >= 0.18 * box.Size.X * box.Size.Y);
        return DefaultMainlobe(
            Aperture.Of(Box.Centred(default, new Point(Math.Max(box.Size.X, 1e-3), box.Size.Y) * (hasCorners ? 1 : 0.886)))
        );
    }

    /// <summary>The map is made once, and shared by all who ask.</summary>
    internal WeightMap Map(bool isLine) =>
        isLine ? _lineMap.Of(this, service => new WeightMap(service, true)) : _planeMap.Of(this, service => new WeightMap(service, false));

    internal SidelobeRegion Region(bool isLine, Symmetric2? mainlobe) => new(Map(isLine), mainlobe);

    /// <summary>For weights that steer to a beam: a scan takes it over, and without one it stays where it is.</summary>
    internal Service Around(Point beam) => Scan.IsPoint && beam != default ? this with { Steer = beam } : this;

    /// <inheritdoc cref="Around(Point)"/>
    internal Service Around(Bearing beam) => Scan.IsPoint && beam != default ? this with { Beam = beam.Direction } : this;

    /// <summary>With the level that a job asks for among its limits, if it asks for one.</summary>
    internal Service Limited(double? maxSidelobeDb) =>
        maxSidelobeDb is { } level && double.IsFinite(level) ? this with { Limits = Limits with { MaxSidelobeDb = level } } : this;

    /// <summary>For one steering of its scan.</summary>
    internal Service At(Direction beam) => this with { Scan = Sector.Cone(0), Beam = beam };

    /// <summary>With the cone of <c>max_scan</c> as its scan, if there is one.</summary>
    internal Service Scanning(double maxScan)
    {
        Sector.Cone(maxScan).Check("max_scan");
        InvalidJobException.Unless(
            maxScan == 0 || Scan.IsPoint,
            "max_scan",
            "means the same as scan, which is given too; keep one of the two"
        );
        return maxScan > 0 ? this with { Scan = Sector.Cone(maxScan) } : this;
    }

    /// <summary>Where the beam points, at most so many radians apart.</summary>
    internal IEnumerable<Direction> Steerings(bool isLine, double step) =>
        Scan.SeenBy(isLine) is { IsPoint: false } scan ? scan.Lattice(step) : [Beam];

    /// <summary>The steering direction at which the element is weakest, and its level there in dB relative to broadside.</summary>
    internal (Point Steering, double LevelDb) Weakest(bool isLine)
    {
        double[] frequencies = Element.Frequencies(Band);
        return Scan.SeenBy(isLine)
            .Directions(Element.IsSmooth ? 30 : 1)
            .Select(offset => Steer + offset)
            .Select(q => (Steering: q, Field: frequencies.Min(s => Element.At(Direction.FromSines(q), s))))
            .Select(sample => (sample.Steering, LevelDb: Scalars.PowerDb(sample.Field * sample.Field)))
            .MinBy(sample => sample.LevelDb);
    }

    /// <summary>What the element adds to the array factor of identical, uncoupled elements, at the offset that they see.</summary>
    internal Sample Fold(Observation seen)
    {
        double Field(Direction towards) => Element.At(Direction.FromSines(towards.Sines), seen.Case.Frequency);
        return new(seen.Offset.Sines, Field(seen.Direction) / Math.Max(Field(seen.Case.Steering), 1e-9));
    }

    /// <summary>The same over the field that a window wants.</summary>
    internal Sample Fold(WindowSample sample)
    {
        var (k, weight) = Fold(sample.At);
        return new(k, weight / sample.Wanted);
    }

    /// <summary>The same for a sidelobe, over its envelope if there is one. Inside the envelope's first angle nothing counts.</summary>
    internal Sample FoldSidelobe(Observation seen)
    {
        if (Envelope is not { } envelope)
            return Fold(seen);
        var chord = (seen.Direction - seen.Case.Steering).Length;
        if (chord < 2 * Scalars.SinDegrees(envelope.FirstAngle / 2) * (1 - 1e-6))
            return new(seen.Offset.Sines, 0);
        var field = envelope.IsAbsolute
            ? Element.At(seen.Direction, seen.Case.Frequency) * Math.Sqrt(Gain.At(seen.Case.Frequency))
            : Fold(seen).Weight;
        return new(seen.Offset.Sines, field * envelope.Weight(chord));
    }

    /// <summary>For a kind that measures by the folded cases alone.</summary>
    internal void CheckFolds(bool isLine) =>
        InvalidJobException.Unless(
            IsConvex(isLine),
            Scan.SeenBy(isLine).IsConvex ? "field_of_view" : "scan",
            "lies to one side of azimuth 0, which only placement, thinning and weights take for a planar array; extend it to azimuth 0"
        );

    private void CheckLimits()
    {
        InvalidJobException.Unless(Limits.MinEirpDbw is null || PowerDbw is not null, "min_eirp", "needs element_power; add it");
        InvalidJobException.Unless(
            Range is null || !NamesGain,
            "range",
            "is for near sources, and gain is a figure of far ones; remove it, or element.gain, element_power, min_gain and any dBi"
        );
        InvalidJobException.Unless(
            Envelope is null || Limits.MaxSidelobeDb is null,
            "max_sidelobe",
            "is a level ceiling, and the job has an envelope too; lower the envelope to it, and remove this key"
        );
    }

    internal void Check(bool isLine, bool isCurved = false)
    {
        InvalidJobException.Unless(Band.Low <= Band.High, "band", "is reversed; write the lower frequency first");
        InvalidJobException.Unless(
            Band.Low >= 1 / HighestFrequency && Band.High <= HighestFrequency,
            "band",
            $"runs from {Band.Low:G3} to {Band.High:G3} times the frequency, and must stay within a factor of {HighestFrequency}; "
                + "check the units of both"
        );
        var isAllRound = isCurved || Embedded is not null;
        Scan.Check("scan", isAllRound);
        FieldOfView.Check("field_of_view", isAllRound);
        InvalidJobException.Unless(
            FieldOfView.Azimuth > 0 && (isLine || isCurved || FieldOfView.Elevation > 0),
            "field_of_view",
            isLine ? "needs an azimuth above 0" : "needs an azimuth and an elevation above 0 for a planar array; 90 sets no limit"
        );
        var (scan, view) = (Scan.SeenBy(isLine), FieldOfView.SeenBy(isLine));
        InvalidJobException.Unless(
            view.Azimuths.From < view.Azimuths.To && (view.Elevation == 0 || view.Elevations.From < view.Elevations.To),
            "field_of_view",
            "has two equal limits, and so holds no lobe; widen it, or for one direction give mask"
        );
        InvalidJobException.Unless(
            Steerings(isLine, 0.25).All(view.Holds),
            "scan",
            $"steers the beam{(scan.IsPoint ? "" : $" to {scan},")} past the field of view of {view}; narrow scan or widen field_of_view"
        );
        CheckLimits();
        Embedded?.Check(Band, widestTheta: view.Lattice(0.25).Max(direction => direction.ThetaDegrees));
        (Coupling as PairSweep)?.Check(Band);

        // On a curve, some element sees the view from every angle in front of it.
        Element.Check(Band, (isCurved ? Sector.Cone(90) : view).Directions(3).Select(Direction.FromSines));
        if (isAllRound)
            return;
        var (steering, level) = Weakest(isLine);
        var (azimuth, elevation) = Bearing.Of(steering);
        InvalidJobException.Unless(
            level > ElementPattern.NullDb,
            "scan",
            $"steers the beam into a null of the element: at azimuth {azimuth:0.#} and elevation {elevation + 0:0.#} it is more than "
                + $"{-ElementPattern.NullDb} dB below broadside; narrow scan"
        );
    }
}
