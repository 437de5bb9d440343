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

    internal bool IsPoint => Extent == default;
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

    internal void Check(string key) =>
        InvalidJobException.Unless(
            Azimuth is >= 0 and <= 90 && Elevation is >= 0 and <= 90,
            key,
            $"must be from 0 to 90 degrees, not {this}"
        );
}
