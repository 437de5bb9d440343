namespace ClusterOpt.Algorithms.Patterns;

/// <summary>Directions about broadside: a cone, or a range of azimuth and elevation with u = cos(el)·sin(az) and v = sin(el).</summary>
public sealed record Sector
{
    private Sector(double azimuth, double elevation, bool isCone) =>
        (Azimuth, Elevation, IsCone, Extent) = (
            azimuth,
            elevation,
            isCone,
            new Point(Scalars.SinDegrees(azimuth), Scalars.SinDegrees(elevation))
        );

    /// <summary>The largest |azimuth|, in degrees.</summary>
    public double Azimuth { get; }

    /// <summary>The largest |elevation|, in degrees.</summary>
    public double Elevation { get; }

    /// <summary>Whether the limit is on the angle from broadside.</summary>
    public bool IsCone { get; }

    /// <summary>The largest |u| and |v|.</summary>
    internal Point Extent { get; }

    /// <summary>The half-angle of the widest cone inside.</summary>
    internal double Narrowest(bool isLine) => isLine ? Azimuth : Math.Min(Azimuth, Elevation);

    internal bool IsPoint => Azimuth == 0 && Elevation == 0;
    internal bool IsRound => IsCone || IsPoint || (Azimuth == 90 && Elevation == 90);

    /// <summary>In sine space both forms are an ellipse cut to a strip. This is the ellipse's half-axis along v.</summary>
    private double Height => IsCone ? Extent.Y : 1;

    /// <summary>Every direction within this many degrees of broadside.</summary>
    public static Sector Cone(double halfAngle) => new(halfAngle, halfAngle, isCone: true);

    /// <summary>Every direction up to these many degrees of azimuth and of elevation, on both sides.</summary>
    public static Sector Of(double azimuth, double elevation) => new(azimuth, elevation, isCone: false);

    /// <summary>The limits, as an engineer would say them.</summary>
    public override string ToString() =>
        IsCone || Elevation == 0
            ? FormattableString.Invariant($"{Azimuth:0.###} degrees")
            : FormattableString.Invariant($"{Azimuth:0.###} degrees of azimuth and {Elevation:0.###} of elevation");

    /// <summary>A line is judged in its own plane.</summary>
    internal Sector SeenBy(bool isLine) => isLine ? Of(Azimuth, 0) : this;

    /// <summary>So many degrees wider along each axis that it has, but within another sector's limits.</summary>
    internal Sector Widened(double degrees, Sector within)
    {
        double Wider(double limit, double most) => limit == 0 ? 0 : Math.Max(Math.Min(limit + degrees, most), limit);
        return IsCone
            ? Cone(Wider(Azimuth, within.Narrowest(isLine: within.Elevation == 0)))
            : Of(Wider(Azimuth, within.Azimuth), Wider(Elevation, within.Elevation));
    }

    /// <summary>The largest |u| at this v.</summary>
    internal double HalfWidth(double v) => Math.Sqrt(Math.Max(Height * Height - v * v, 0)) * (IsCone ? 1 : Extent.X);

    internal bool Contains(Point q) => Math.Abs(q.Y) <= Extent.Y + 1e-9 && Math.Abs(q.X) <= HalfWidth(Math.Abs(q.Y) * (1 - 1e-12)) + 1e-9;

    /// <summary>The point that lies farthest along a direction.</summary>
    internal Point Farthest(Point along)
    {
        var stretched = new Point(Extent.X * along.X, Height * along.Y);
        if (stretched == default)
            return default;
        var top = new Point(Extent.X * stretched.X, Height * stretched.Y) * (1 / stretched.Length);
        return Math.Abs(top.Y) <= Extent.Y ? top : new Point(Math.CopySign(HalfWidth(Extent.Y), along.X), Math.CopySign(Extent.Y, along.Y));
    }

    /// <summary>Directions about so many degrees apart, with the edge and its corners among them.</summary>
    internal IEnumerable<Point> Directions(double step)
    {
        double[] Angles(double limit) => Scalars.Spaced(-limit, limit, 2 * (int)Math.Ceiling(limit / step) + 1);
        return IsCone
            ? Angles(Azimuth).SelectMany(theta => Angles(Azimuth > 0 ? 90 : 0).Select(phi => Direction.FromDegrees(theta, phi).Sines))
            : Angles(Azimuth).SelectMany(azimuth => Angles(Elevation).Select(elevation => new Bearing(azimuth, elevation).Sines));
    }

    /// <summary>Whether a unit vector lies inside. Unlike the members in sine space, this and the next hold behind the array too.</summary>
    internal bool Holds(Direction direction) => (Nearest(direction) - direction).Length <= 1e-7;

    internal Direction Nearest(Direction direction)
    {
        if (IsCone)
            return direction.ThetaDegrees <= Azimuth ? direction : Direction.FromDegrees(Azimuth, direction.PhiDegrees);
        var (azimuth, elevation) = Bearing.Of(direction);
        return Math.Abs(azimuth) <= Azimuth && Math.Abs(elevation) <= Elevation
            ? direction
            : new Bearing(Math.Clamp(azimuth, -Azimuth, Azimuth), Math.Clamp(elevation, -Elevation, Elevation)).Direction;
    }

    /// <summary>Directions at most so many radians apart, with the centre, the edge and its corners among them.</summary>
    internal IEnumerable<Direction> Lattice(double step) =>
        IsCone
            ? Across(Azimuth, step).Where(theta => theta >= 0).SelectMany(theta => Ring(theta, step))
            : Across(Azimuth, step).SelectMany(azimuth => Across(Elevation, step).Select(up => new Bearing(azimuth, up).Direction));

    /// <summary>Once round the edge, in steps of at most so many radians.</summary>
    internal IEnumerable<Direction> Rim(double step)
    {
        if (IsCone)
            return Azimuth < 180 ? Ring(Azimuth, step) : [];
        var upwards = Azimuth < 180 ? Across(Elevation, step) : [];
        var across = Elevation is > 0 and < 90 ? Across(Azimuth, step) : [];
        Bearing[] edge =
        [
            .. upwards.Select(elevation => new Bearing(Azimuth, elevation)),
            .. across.Select(azimuth => new Bearing(-azimuth, Elevation)),
            .. upwards.Select(elevation => new Bearing(-Azimuth, -elevation)),
            .. across.Select(azimuth => new Bearing(azimuth, -Elevation)),
        ];
        return edge.Select(bearing => bearing.Direction);
    }

    /// <summary>Angles from −limit to limit in degrees, at most so many radians apart, with 0 among them.</summary>
    internal static double[] Across(double limit, double step) =>
        Scalars.Spaced(-limit, limit, 2 * (int)Math.Ceiling(double.DegreesToRadians(limit) / step) + 1);

    /// <summary>A curve's directions may lie all round it.</summary>
    internal void Check(string key, bool isAllRound = false)
    {
        var widest = isAllRound ? 180 : 90;
        InvalidJobException.Unless(
            Azimuth >= 0 && Azimuth <= widest && Elevation >= 0 && (IsCone || Elevation <= 90),
            key,
            $"must be from 0 to {widest} degrees, not {this}{(isAllRound ? "" : "; only curves and embedded patterns are judged behind")}"
        );
    }

    private static IEnumerable<Direction> Ring(double theta, double step)
    {
        var count = Math.Max(4 * (int)Math.Ceiling(Math.PI / 2 * Scalars.SinDegrees(theta) / step), 1);
        return Enumerable.Range(0, count).Select(i => Direction.FromDegrees(theta, 360.0 * i / count));
    }
}
