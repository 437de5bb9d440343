namespace ClusterOpt.Algorithms.Specifications;

/// <summary>
/// What is asked of a pattern: the cases in which it is used, the sidelobes to lower, and the ceilings and floors to keep. For
/// identical, uncoupled elements in a plane, all its cases fold into one <see cref="Region"/>.
/// </summary>
/// <param name="Service">The band, the scan, the view and the elements.</param>
/// <param name="IsLine">Whether only the plane v = 0 counts.</param>
/// <param name="Mainlobe">A pencil beam's. A shaped beam has none.</param>
internal sealed record Specification(Service Service, bool IsLine, Mainlobe? Mainlobe)
{
    private Memo<SidelobeRegion> _region;

    /// <summary>Ceilings and floors: a mask's rows, and then those of a shaped beam.</summary>
    public Rule[] Rules { get; init; } = [];

    /// <summary>Where a shaped beam's sidelobes lie.</summary>
    public Window[] Outside { get; init; } = [];

    /// <summary>Where a shaped beam has the highest point, to which all its levels refer.</summary>
    public Window? Top { get; init; }

    /// <summary>For a difference beam: about the offset k of one of its two peaks.</summary>
    public Point? Peaks { get; init; }

    public Envelope? Envelope => Service.Envelope;

    /// <summary>Whether sidelobes are judged as gains, and not against the beam.</summary>
    public bool IsAbsolute => Envelope?.IsAbsolute == true;

    /// <summary>The same sidelobes, as plain levels.</summary>
    public Specification WithoutEnvelope =>
        Envelope is null ? this : this with { Service = Service with { Limits = Service.Limits with { Envelope = null } } };

    /// <summary>The same for far sources, and elements that do not couple.</summary>
    public Specification Idealised =>
        Service is { Coupling: null, Range: null } ? this : this with { Service = Service with { Coupling = null, Range = null } };

    /// <summary>The ceilings that the job wrote down.</summary>
    public IEnumerable<Rule> Ceilings => Rules.Where(rule => rule.Key is not null);

    public IEnumerable<Window> Windows => Outside.Concat(Rules.Select(rule => rule.Window));

    public Sector View => Service.FieldOfView.SeenBy(IsLine);

    /// <summary>Whether the view is a single cut in azimuth.</summary>
    public bool IsCut => View.Elevation == 0;

    public bool IsScanned => !Service.Scan.SeenBy(IsLine).IsPoint;

    public bool HasOneCase => !IsScanned && Service.Band.Fraction == 0 && Service.Range?.Near == Service.Range?.Far;

    /// <summary>The case of the figures that have one value, such as the beamwidths.</summary>
    public Case Nominal => new(Service.Aim(IsLine), Math.Clamp(1, Service.Band.Low, Service.Band.High), Nearnesses[0]);

    /// <summary>Those of the range's ends, farthest first.</summary>
    public double[] Nearnesses => Service.Range?.Ends ?? [0];

    /// <summary>The fast path: every case as one weight W(k) on the array factor.</summary>
    public SidelobeRegion Region =>
        _region.Of(this, self =>
            self.Service.Region(
                self.IsLine,
                self.Service.Map(self.IsLine).Edge is { } edge ? SidelobeRegion.Disc(edge.Nearest) : self.Mainlobe?.Ellipse
            )
        );

    /// <summary>Whether <see cref="Region"/> gives the true levels of an array of this shape.</summary>
    public bool Folds(bool isCurved) => NearlyFolds(isCurved) && Envelope is null && Peaks is null && Service.IsConvex(IsLine);

    /// <summary>Whether it gives them well enough to guide a search, since every sidelobe is the array factor at some k.</summary>
    public bool NearlyFolds(bool isCurved) =>
        !isCurved
        && Service is { Coupling: null, Embedded: null, Range: null, Channels: null }
        && (Mainlobe?.IsAngular != true || Envelope is not null);

    /// <summary>Steerings at most so many radians apart, at each of these frequencies and each end of the range.</summary>
    public Case[] Cases(double step, IEnumerable<double> frequencies) =>
        [
            .. from frequency in frequencies
            from nearness in Nearnesses
            from steering in Service.Steerings(IsLine, step)
            select new Case(steering, frequency, nearness),
        ];

    /// <summary>The same specification for one of its cases, or for one beyond them.</summary>
    public Specification In(Case only) =>
        this with
        {
            Service = Service.At(only.Steering) with
            {
                Band = new(only.Frequency, only.Frequency),
                Range = only.Nearness > 0 ? new(1 / only.Nearness, 1 / only.Nearness) : null,
            },
        };

    /// <summary>The nearest direction that is a pencil beam's sidelobe in this case, or null if there is none near.</summary>
    public Direction? Sidelobe(Observation near)
    {
        near = near with { Direction = View.Nearest(near.Direction) };
        if (Mainlobe?.Holds(near) != true)
            return near.Direction;
        var edge = View.Nearest(Mainlobe.Edge(near));
        return Mainlobe.Holds(near with { Direction = edge }) ? null : edge;
    }

    /// <summary>The power that a case's sidelobes are divided by: its beam's, or that of a gain of 0 dBi.</summary>
    public double Reference(CasePattern pattern) =>
        IsAbsolute ? pattern.DrivePower / Service.Gain.At(pattern.Case.Frequency) : pattern.BeamPower;

    /// <summary>What a sidelobe's field is then multiplied by, to bring its envelope to 1.</summary>
    public double Weight(Observation seen) => Envelope?.Weight((seen.Direction - seen.Case.Steering).Length) ?? 1;

    /// <summary>What searches lower: a sidelobe's power over the beam's, or over its envelope.</summary>
    public double Excess(CasePattern pattern, Direction direction) =>
        Envelope is null
            ? pattern.Level(direction)
            : pattern.Power(direction) / Reference(pattern) * Scalars.Square(Weight(new(direction, pattern.Case)));

    /// <summary>Whether the fields on a grid need no table.</summary>
    public bool IsSeparable(ArrayResponse response) => response.IsSeparable && Service.Range is null;

    public DrivenArray Drive(Layout layout) => Drive(Response(ArrayGeometry.Flat(layout.Positions)), layout.Weights);

    public DrivenArray Drive(ArrayResponse response, Complex[] taper) => new(response, taper) { Peaks = Peaks };

    public ArrayResponse Response(ArrayGeometry geometry) => new(geometry, Service.Elements, Service.Band);
}
