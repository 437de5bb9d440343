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

    public IEnumerable<Window> Windows => Outside.Concat(Rules.Select(rule => rule.Window));

    public Sector View => Service.FieldOfView.SeenBy(IsLine);

    /// <summary>Whether the view is a single cut in azimuth.</summary>
    public bool IsCut => View.Elevation == 0;

    public bool IsScanned => !Service.Scan.SeenBy(IsLine).IsPoint;

    public bool HasOneCase => !IsScanned && Service.Band.Fraction == 0;

    /// <summary>The case of the figures that have one value, such as the beamwidths.</summary>
    public Case Nominal => new(Service.Aim(IsLine), Math.Clamp(1, Service.Band.Low, Service.Band.High));

    /// <summary>The fast path: every case as one weight W(k) on the array factor.</summary>
    public SidelobeRegion Region => _region.Of(this, self => self.Service.Region(self.IsLine, self.Mainlobe?.Ellipse));

    /// <summary>Whether <see cref="Region"/> gives the true levels of an array of this shape.</summary>
    public bool Folds(bool isCurved) => !isCurved && Service is { Coupling: null, Embedded: null } && Mainlobe?.IsAngular != true;

    /// <summary>Steerings at most so many radians apart, at each of these frequencies.</summary>
    public Case[] Cases(double step, IEnumerable<double> frequencies) =>
        [.. frequencies.SelectMany(s => Service.Steerings(IsLine, step).Select(steering => new Case(steering, s)))];

    /// <summary>The same specification for one of its cases, or for one beyond them.</summary>
    public Specification In(Case only) =>
        this with
        {
            Service = Service.At(only.Steering) with { Band = new(only.Frequency, only.Frequency) },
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

    public ArrayResponse Response(ArrayGeometry geometry) => new(geometry, Service.Elements, Service.Band);
}
