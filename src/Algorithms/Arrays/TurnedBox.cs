namespace ClusterOpt.Algorithms.Arrays;

/// <summary>How deep one box cuts into another, and the slopes of that in the first one's centre and in each one's angle.</summary>
internal readonly record struct Penetration(double Depth, Point InCentre, double InAngle, double InOtherAngle);

/// <summary>A rectangle at any angle.</summary>
/// <param name="Centre">Its centre.</param>
/// <param name="Size">Its sides, along its own axes.</param>
/// <param name="Axis">The unit vector of its own x.</param>
internal readonly record struct TurnedBox(Point Centre, Point Size, Point Axis)
{
    public TurnedBox(Box box)
        : this(box.Centre, box.Size, new Point(1, 0)) { }

    public Point[] Corners => [At(-0.5, -0.5), At(0.5, -0.5), At(0.5, 0.5), At(-0.5, 0.5)];

    /// <summary>The size of the upright box around it.</summary>
    public Point Extent => new Point(HalfWidth(new Point(1, 0)), HalfWidth(new Point(0, 1))) * 2;

    /// <summary>The point at these shares of its sides from the centre.</summary>
    public Point At(double x, double y) => Centre + new Point(x * Size.X, y * Size.Y).Turned(Axis);

    /// <summary>A point in the box's own axes, from its centre.</summary>
    public Point Local(Point point) => (point - Centre).Turned(new Point(Axis.X, -Axis.Y));

    /// <summary>The shortest move that parts two boxes is along a side's normal. The depth is not positive if they are apart.</summary>
    public Penetration Into(TurnedBox other)
    {
        var own = AlongOwnAxes(other);
        if (own.Depth <= 0)
            return own;
        var others = other.AlongOwnAxes(this);
        return own.Depth <= others.Depth ? own : new(others.Depth, others.InCentre * -1, others.InOtherAngle, others.InAngle);
    }

    private Penetration AlongOwnAxes(TurnedBox other)
    {
        var gap = Centre - other.Centre;
        double Depth(Point way, double side) => side / 2 + other.HalfWidth(way) - Math.Abs(gap.Dot(way));
        var alongX = Depth(Axis, Size.X);
        var alongY = Depth(Axis.Perpendicular(), Size.Y);
        if (alongX <= 0 || alongY <= 0)
            return new(Math.Min(alongX, alongY), default, 0, 0);
        var normal = alongX < alongY ? Axis : Axis.Perpendicular();
        var side = Math.CopySign(1, gap.Dot(normal));
        var widening = other.Widening(normal);
        return new(Math.Min(alongX, alongY), normal * -side, -widening - side * gap.Dot(normal.Perpendicular()), widening);
    }

    private double HalfWidth(Point way) => (Size.X * Math.Abs(Axis.Dot(way)) + Size.Y * Math.Abs(Axis.Cross(way))) / 2;

    /// <summary>The slope of that half width in the box's angle.</summary>
    private double Widening(Point way)
    {
        var (along, across) = (Axis.Dot(way), Axis.Cross(way));
        return (Size.X * Math.Sign(along) * across - Size.Y * Math.Sign(across) * along) / 2;
    }
}
