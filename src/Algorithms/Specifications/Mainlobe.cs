namespace ClusterOpt.Algorithms.Specifications;

/// <summary>Where sidelobes begin: an ellipse of offsets from the beam.</summary>
/// <param name="Ellipse">The main lobe is where its quadratic form is below 1.</param>
/// <param name="IsAngular">Whether offsets are true angles in radians. Otherwise they are k = s·(q − q₀) in sine space.</param>
internal sealed record Mainlobe(Symmetric2 Ellipse, bool IsAngular = false)
{
    /// <summary>The radius along u of a line along y, whose main lobe is a strip across all of sine space.</summary>
    public const double Strip = 400;

    public const string GivenTwice = "says where sidelobes begin, and so does the envelope's first angle; remove this key";

    private readonly double _smaller = Ellipse.Smaller;

    public Symmetric2 Ellipse { get; } = Ellipse;

    public static Mainlobe InSineSpace(Point radii) => new(SidelobeRegion.Ellipse(radii));

    /// <summary>The angles are in degrees, across and upwards.</summary>
    public static Mainlobe OfAngles(Point angles) => new(SidelobeRegion.Ellipse(angles * (Math.PI / 180)), IsAngular: true);

    /// <summary>
    /// The half-angles in degrees that suit a curve: 1.3 over the sides that its elements show to the beam, as for a plane. Elements
    /// that face the beam only obliquely add little, so they do not count.
    /// </summary>
    public static Point DefaultAngles(ArrayGeometry geometry, Direction beam)
    {
        var facing = geometry.Normals is { } normals ? Array.ConvertAll(normals, beam.Dot) : new double[geometry.Count];
        var best = facing.Max();
        Direction[] lit = [.. geometry.Positions.Where((_, n) => facing[n] >= Math.Min(0.3 * best, best))];
        double Angle(Direction along) =>
            Math.Round(Math.Min(double.RadiansToDegrees(1.3 / Math.Max(ArrayGeometry.Range(lit, along), 1e-9)), 180), 2);
        var (across, upwards) = beam.Upright();
        return new(Angle(across), Angle(upwards));
    }

    /// <summary>A chord is shorter than its angle, and tells most directions apart much more quickly.</summary>
    public bool Holds(Observation seen) =>
        (IsAngular ? 2 * (1 - seen.Direction.Dot(seen.Case.Steering)) * _smaller < 1.001 : seen.Direction.W >= 0)
        && Ellipse.Form(Offset(seen)) < 1 - 1e-9;

    /// <summary>No direction in it is further from the beam along u than this.</summary>
    public double ReachAlongU(double frequency) => 1 / Math.Sqrt(Math.Max(_smaller, 0)) / (IsAngular ? 1 : frequency);

    /// <summary>Where the ray from the beam through a direction meets the edge.</summary>
    public Direction Edge(Observation through) =>
        Offset(through) is var offset && offset != default ? Edge(through.Case, offset) : Edge(through.Case, new(1, 0));

    /// <summary>Once round the edge, in steps of about so many radians or units of sine.</summary>
    public IEnumerable<Direction> Edges(Case inCase, double step, bool isCut)
    {
        if (isCut)
            return [Edge(inCase, new(1, 0)), Edge(inCase, new(-1, 0))];
        var narrow = Ellipse.MajorAxis * (1 / Math.Sqrt(Ellipse.Larger));
        var wide = Ellipse.MajorAxis.Perpendicular() * Math.Min(1 / Math.Sqrt(Math.Max(Ellipse.Smaller, 0)), Math.PI);
        var count = Lanes.Pad((int)Math.Min(Math.PI * (narrow.Length + wide.Length) / step, 4000) + 8);
        return Enumerable
            .Range(0, count)
            .Select(i => Point.Polar(1, Math.Tau * i / count))
            .Select(turn => Edge(inCase, narrow * turn.X + wide * turn.Y));
    }

    private Point Offset(Observation seen)
    {
        if (!IsAngular)
            return seen.Offset.Sines;
        var (across, upwards) = seen.Case.Steering.Upright();
        var aside = new Point(seen.Direction.Dot(across), seen.Direction.Dot(upwards));
        var angle = Math.Atan2(aside.Length, seen.Direction.Dot(seen.Case.Steering));
        return aside.Length > 1e-12 ? aside * (angle / aside.Length) : new Point(angle, 0);
    }

    /// <summary>An edge beyond the horizon gives way to the horizon.</summary>
    private Direction Edge(Case inCase, Point way)
    {
        var offset = way * (1 / Math.Sqrt(Ellipse.Form(way)));
        if (!IsAngular)
            return Direction.FromSines(inCase.Steering.Sines + offset * (1 / inCase.Frequency)).Unit();
        var (across, upwards) = inCase.Steering.Upright();
        return inCase.Steering.Towards((across * offset.X + upwards * offset.Y).Unit(), offset.Length);
    }
}
