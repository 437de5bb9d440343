using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A cone about broadside, or a range of azimuth and elevation with u = cos(el)·sin(az) and v = sin(el).</summary>
public sealed record Sector
{
    /// <summary>The sines of the lower limits, and of the upper ones.</summary>
    private readonly Point _low,
        _high;

    private Sector(AngleRange azimuths, AngleRange elevations, bool isCone)
    {
        (Azimuths, Elevations, IsCone) = (azimuths, elevations, isCone);
        _low = new(Scalars.SinDegrees(azimuths.From), Scalars.SinDegrees(elevations.From));
        _high = new(Scalars.SinDegrees(azimuths.To), Scalars.SinDegrees(elevations.To));
    }

    /// <summary>The largest |azimuth|, in degrees.</summary>
    public double Azimuth => Azimuths.IsSymmetric ? Azimuths.To : Azimuths.Widest;

    /// <summary>The largest |elevation|, in degrees.</summary>
    public double Elevation => Elevations.IsSymmetric ? Elevations.To : Elevations.Widest;

    /// <summary>Whether the limit is on the angle from broadside.</summary>
    public bool IsCone { get; }

    internal AngleRange Azimuths { get; }
    internal AngleRange Elevations { get; }

    /// <summary>The largest |u| and |v|.</summary>
    internal Point Extent => new(Math.Max(-_low.X, _high.X), Math.Max(-_low.Y, _high.Y));

    /// <summary>The sine of its widest angle from broadside, in front.</summary>
    internal double WidestSine =>
        Azimuth >= 90 ? 1
        : IsCone ? Extent.X
        : new Bearing(Azimuth, Elevation).Sines.Length;

    /// <summary>The lowest and the highest v.</summary>
    internal (double Low, double High) Rows => (_low.Y, _high.Y);

    internal bool IsPoint => Azimuth == 0 && Elevation == 0;
    internal bool IsLopsided => !Azimuths.IsSymmetric || !Elevations.IsSymmetric;
    internal bool IsRound => IsCone || IsPoint || (Azimuth == 90 && Elevation == 90 && !IsLopsided);

    /// <summary>Whether it holds one direction alone, at broadside or not.</summary>
    internal bool IsSingle => Azimuths.From == Azimuths.To && Elevations.From == Elevations.To;

    /// <summary>In sine space a line of one azimuth bends towards u = 0, so a sector to one side of that has a hollow edge.</summary>
    internal bool IsConvex => Azimuths.Holds(0) || Elevations.From == Elevations.To;

    /// <summary>In sine space both forms are an ellipse cut to a strip. This is the ellipse's half-axis along v.</summary>
    private double Height => IsCone ? _high.Y : 1;

    /// <summary>Every direction within this many degrees of broadside.</summary>
    public static Sector Cone(double halfAngle) => new(AngleRange.Within(halfAngle), AngleRange.Within(halfAngle), isCone: true);

    /// <summary>Every direction up to these many degrees of azimuth and of elevation, on both sides.</summary>
    public static Sector Of(double azimuth, double elevation) => Between(AngleRange.Within(azimuth), AngleRange.Within(elevation));

    /// <summary>Every direction within these limits, of either sign.</summary>
    public static Sector Between(AngleRange azimuths, AngleRange elevations) => new(azimuths, elevations, isCone: false);

    /// <summary>The limits, as an engineer would say them.</summary>
    public override string ToString()
    {
        static string Say(AngleRange range) =>
            FormattableString.Invariant(
                $"{(range.IsSymmetric ? "" : FormattableString.Invariant($"{range.From:0.###} to "))}{range.To:0.###}"
            );
        return IsCone || Elevation == 0
            ? $"{Say(Azimuths)} degrees"
            : $"{Say(Azimuths)} degrees of azimuth and {Say(Elevations)} of elevation";
    }

    /// <summary>The half-angle of the widest cone inside.</summary>
    internal double Narrowest(bool isLine)
    {
        static double Within(AngleRange range) => Math.Max(Math.Min(-range.From, range.To), 0);
        return isLine ? Within(Azimuths) : Math.Min(Within(Azimuths), Within(Elevations));
    }

    /// <summary>A line is judged in its own plane.</summary>
    internal Sector SeenBy(bool isLine) => isLine ? Between(Azimuths, default) : this;

    /// <summary>So many degrees wider along each axis that it has, but within another sector's limits.</summary>
    internal Sector Widened(double degrees, Sector within)
    {
        AngleRange Wider(AngleRange range, AngleRange most) =>
            range.From == range.To
                ? range
                : new(Math.Min(most.Clamp(range.From - degrees), range.From), Math.Max(most.Clamp(range.To + degrees), range.To));
        return IsCone
            ? Cone(Wider(Azimuths, AngleRange.Within(within.Narrowest(isLine: within.Elevation == 0))).To)
            : Between(Wider(Azimuths, within.Azimuths), Wider(Elevations, within.Elevations));
    }

    /// <summary>The lowest and the highest u at this v.</summary>
    internal (double Left, double Right) Row(double v)
    {
        var half = Math.Sqrt(Math.Max(Height * Height - v * v, 0));
        return IsCone ? (-half, half) : (half * _low.X, half * _high.X);
    }

    internal bool Contains(Point q)
    {
        const double Slack = 1e-9;
        var (left, right) = Row(q.Y * (1 - 1e-12));
        return q.Y >= _low.Y - Slack && q.Y <= _high.Y + Slack && q.X >= left - Slack && q.X <= right + Slack;
    }

    /// <summary>The point that lies farthest along a direction.</summary>
    internal Point Farthest(Point along)
    {
        var isRight = !double.IsNegative(along.X);
        Point End(double v) => new(isRight ? Row(v).Right : Row(v).Left, v);
        var side = isRight ? _high.X : _low.X;
        var stretched = new Point(side * along.X, Height * along.Y);
        if (stretched.X < 0 || stretched == default)
            return new[] { End(_low.Y), End(_high.Y) }.MaxBy(along.Dot);
        var top = new Point(side * stretched.X, Height * stretched.Y) * (1 / stretched.Length);
        return top.Y >= _low.Y && top.Y <= _high.Y ? top : End(Math.Clamp(top.Y, _low.Y, _high.Y));
    }

    /// <summary>Directions about so many degrees apart, with the edge and its corners among them.</summary>
    internal IEnumerable<Point> Directions(double step) =>
        IsCone
            ? Azimuths
                .Steps(step)
                .SelectMany(theta =>
                    AngleRange.Within(Azimuth > 0 ? 90 : 0).Steps(step).Select(phi => Direction.FromDegrees(theta, phi).Sines)
                )
            : Azimuths.Steps(step).SelectMany(azimuth => Elevations.Steps(step).Select(elevation => new Bearing(azimuth, elevation).Sines));

    /// <summary>Whether a unit vector lies inside. Unlike the members in sine space, this and the next hold behind the array too.</summary>
    internal bool Holds(Direction direction) => (Nearest(direction) - direction).Length <= 1e-7;

    internal Direction Nearest(Direction direction)
    {
        if (IsCone)
            return direction.ThetaDegrees <= Azimuth ? direction : Direction.FromDegrees(Azimuth, direction.PhiDegrees);
        var (azimuth, elevation) = Bearing.Of(direction);
        return Azimuths.Holds(azimuth) && Elevations.Holds(elevation)
            ? direction
            : new Bearing(Azimuths.Clamp(azimuth), Elevations.Clamp(elevation)).Direction;
    }

    /// <summary>Directions at most so many radians apart, with the centre, the edge and its corners among them.</summary>
    internal IEnumerable<Direction> Lattice(double step) =>
        IsCone
            ? Across(Azimuths, step).Where(theta => theta >= 0).SelectMany(theta => Ring(theta, step))
            : Across(Azimuths, step).SelectMany(azimuth => Across(Elevations, step).Select(up => new Bearing(azimuth, up).Direction));

    /// <summary>Once round the edge, in steps of at most so many radians.</summary>
    internal IEnumerable<Direction> Rim(double step)
    {
        if (IsCone)
            return Azimuth < 180 ? Ring(Azimuth, step) : [];
        var upwards = Azimuths.To - Azimuths.From < 360 ? Across(Elevations, step) : [];
        double[] Level(double elevation) => Elevation > 0 && Math.Abs(elevation) < 90 ? Across(Azimuths, step) : [];
        Bearing[] edge =
        [
            .. upwards.Select(elevation => new Bearing(Azimuths.To, elevation)),
            .. Level(Elevations.To).Reverse().Select(azimuth => new Bearing(azimuth, Elevations.To)),
            .. upwards.Reverse().Select(elevation => new Bearing(Azimuths.From, elevation)),
            .. Level(Elevations.From).Select(azimuth => new Bearing(azimuth, Elevations.From)),
        ];
        return edge.Select(bearing => bearing.Direction);
    }

    /// <summary>Angles in degrees, at most so many radians apart, with the ends and the middle among them.</summary>
    internal static double[] Across(AngleRange range, double step) => range.Steps(double.RadiansToDegrees(step));

    /// <summary>A curve's directions may lie all round it.</summary>
    internal void Check(string key, bool isAllRound = false)
    {
        var widest = isAllRound ? 180 : 90;
        InvalidJobException.Unless(
            !IsLopsided || (Azimuths.From <= Azimuths.To && Elevations.From <= Elevations.To),
            key,
            "has a reversed pair of limits; write the lower angle first"
        );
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
