namespace ClusterOpt.Algorithms.Arrays;

/// <summary>The region where elements may stand, in wavelengths.</summary>
public abstract class Aperture
{
    /// <summary>Rounding may take a design this far past a limit on position or spacing.</summary>
    internal const double Slack = 1e-9;

    private protected Aperture() { }

    internal abstract Box Bounds { get; }
    internal abstract double Area { get; }
    internal abstract double Perimeter { get; }
    internal virtual Point[] Outline => Bounds.Corners;
    internal bool IsLine => Bounds.Size.Y == 0;
    internal virtual Edge[] Edges => Edge.Around(Outline);
    internal virtual KeepOut[] KeepOuts => [];

    /// <summary>This aperture with its keep-outs filled in.</summary>
    internal virtual Aperture Whole => this;

    internal bool IsBox => this is BoxAperture;
    internal bool IsDisc => this is Disc;

    /// <summary>Whether it is known to be its own mirror image in both axes.</summary>
    internal bool IsMirrored => this is BoxAperture or Disc;

    /// <summary>A rectangle centred on the origin.</summary>
    public static Aperture Rectangle(double width, double height) =>
        new BoxAperture(Box.Centred(default, new Point(Positive(width, "width"), Positive(height, "height"))));

    /// <summary>A disc centred on the origin.</summary>
    public static Aperture Circle(double radius) => new Disc(Positive(radius, "radius"));

    /// <summary>A stretch of the x axis centred on the origin.</summary>
    public static Aperture Line(double length) => new BoxAperture(Box.Centred(default, new Point(Positive(length, "length"), 0)));

    /// <summary>A polygon, convex or not, whose sides do not cross.</summary>
    public static Aperture Polygon(params Point[] vertices) => new PolygonAperture(vertices);

    /// <summary>This aperture with a keep-out. Elements may still stand on the keep-out's edge.</summary>
    /// <param name="shape">The keep-out's outline. A line takes a stretch out of a line.</param>
    /// <param name="centre">Where the shape's origin goes.</param>
    /// <exception cref="InvalidJobException">The shape is a line and this is not, or it has keep-outs of its own.</exception>
    public Aperture Without(Aperture shape, Point centre = default)
    {
        InvalidJobException.Unless(IsLine || !shape.IsLine, "keep_out", "a line has no area to keep clear in a plane; use a rectangle");
        InvalidJobException.Unless(shape.KeepOuts.Length == 0, "keep_out", "a keep-out must be a plain shape");
        var solid = shape.IsLine ? Rectangle(shape.Bounds.Size.X, 1e-3) : shape;
        return new CutAperture(Whole, [.. KeepOuts, new KeepOut(solid, centre)]);
    }

    /// <summary>Whether the point lies inside or on the edge.</summary>
    public bool Contains(Point point) => (Nearest(point) - point).LengthSquared <= Slack * Slack;

    /// <summary>The indices of the sites that an aperture holds. Without one, all.</summary>
    internal static int[] Among(IReadOnlyList<Point> sites, Aperture? aperture) =>
        [.. Enumerable.Range(0, sites.Count).Where(site => aperture?.Contains(sites[site]) != false)];

    internal static Aperture Of(Box box) => new BoxAperture(box);

    /// <summary>The nearest point of the aperture, which is the point itself if it lies inside.</summary>
    internal abstract Point Nearest(Point point);

    /// <summary>How far a tile sticks out: zero if it lies wholly inside.</summary>
    internal virtual double Overhang(TurnedBox tile) =>
        Math.Max(
            Math.Max(Outside(tile.At(-0.5, -0.5)), Outside(tile.At(0.5, 0.5))),
            Math.Max(Outside(tile.At(-0.5, 0.5)), Outside(tile.At(0.5, -0.5)))
        );

    internal double Overhang(Box tile) => Overhang(new TurnedBox(tile));

    /// <summary>An upper bound on the points that fit at this spacing: Oler's inequality for a convex region.</summary>
    internal virtual double Capacity(double spacing) =>
        Math.Floor(2 / Math.Sqrt(3) * Area / (spacing * spacing) + Perimeter / (2 * spacing) + 1 + Slack);

    /// <summary>For a line: the ends of the unbroken stretch that holds this x.</summary>
    internal virtual (double Low, double High) Stretch(double x) => (Bounds.Low.X, Bounds.High.X);

    internal virtual void Check() { }

    internal Point Draw(RandomStream random)
    {
        var point = Bounds.Draw(random);
        for (var attempt = 0; attempt < 200 && !Contains(point); attempt++)
            point = Bounds.Draw(random);
        return Nearest(point);
    }

    private double Outside(Point point) => (Nearest(point) - point).Length;

    private static double Positive(double size, string key)
    {
        InvalidJobException.Unless(size > 0 && double.IsFinite(size), $"aperture.{key}", $"{key} must be positive, not {size}");
        return size;
    }

    private sealed class BoxAperture(Box box) : Aperture
    {
        internal override Box Bounds => box;
        internal override double Area => box.Size.X * box.Size.Y;
        internal override double Perimeter => 2 * (box.Size.X + box.Size.Y);

        internal override Point Nearest(Point point) => box.Clamp(point);
    }

    private sealed class Disc(double radius) : Aperture
    {
        internal override Box Bounds => Box.Centred(default, new Point(2 * radius, 2 * radius));
        internal override double Area => Math.PI * radius * radius;
        internal override double Perimeter => Math.Tau * radius;
        internal override Point[] Outline => [.. Enumerable.Range(0, 180).Select(i => Point.Polar(radius, Math.Tau * i / 180))];
        internal override Edge[] Edges => [new(default, default, radius)];

        internal override Point Nearest(Point point) => point.LengthSquared <= radius * radius ? point : point * (radius / point.Length);
    }
}
