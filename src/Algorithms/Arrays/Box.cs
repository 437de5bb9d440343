namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A rectangle with sides along the axes.</summary>
internal readonly record struct Box(Point Low, Point High)
{
    public Point Size => High - Low;
    public Point Centre => (Low + High) * 0.5;
    public double LongerSide => Math.Max(Size.X, Size.Y);
    public Point[] Corners => [Low, new(High.X, Low.Y), High, new(Low.X, High.Y)];

    public static Box Around(IReadOnlyCollection<Point> points) =>
        new(new Point(points.Min(p => p.X), points.Min(p => p.Y)), new Point(points.Max(p => p.X), points.Max(p => p.Y)));

    public static Box Centred(Point centre, Point size) => new(centre - size * 0.5, centre + size * 0.5);

    public Point Clamp(Point p) => new(Math.Clamp(p.X, Low.X, High.X), Math.Clamp(p.Y, Low.Y, High.Y));

    public Point Draw(RandomStream random) => new(random.Uniform(Low.X, High.X), random.Uniform(Low.Y, High.Y));

    /// <summary>The shortest move that parts two boxes of this size whose centres are so far apart, or zero if they are clear.</summary>
    public static Point Overlap(Point gap, Point size) =>
        (size.X - Math.Abs(gap.X), size.Y - Math.Abs(gap.Y)) switch
        {
            ( <= 0, _) or (_, <= 0) => default,
            var (x, y) => x < y ? new Point(Math.CopySign(x, gap.X), 0) : new Point(0, Math.CopySign(y, gap.Y)),
        };
}
