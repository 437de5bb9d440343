namespace ClusterOpt.Algorithms.Specifications;

/// <summary>A convex part of sine space around the origin: all the offsets from the beam that a service brings into view.</summary>
internal abstract class Reach
{
    /// <summary>The largest |u| and |v|.</summary>
    public abstract Point Extent { get; }

    /// <summary>The distance of the farthest point.</summary>
    public abstract double Radius { get; }

    public abstract double Perimeter { get; }
    public virtual Point[] Corners => [];
    public bool IsRound => this is Circle;

    public static Reach Disc(double radius) => new Circle(radius);

    /// <summary>
    /// The field of view holds the beam, so the highest frequency sees all that the others do: the view less the scan, scaled.
    /// If either is not convex, this is the hull of that.
    /// </summary>
    /// <param name="service">The service.</param>
    /// <param name="isLine">Whether only v = 0 counts.</param>
    /// <param name="isRough">For a reach that is read once: a tenth of the sides.</param>
    public static Reach Of(Service service, bool isLine, bool isRough = false)
    {
        var sag = isRough ? 1e-5 : 1e-7;
        var (scan, view, scale) = (service.Scan, service.FieldOfView, service.Band.High);
        var isLopsided = scan.SeenBy(isLine).IsLopsided || view.SeenBy(isLine).IsLopsided;
        if (service.Steer == default && !isLopsided && (isLine || (scan.IsRound && view.IsRound)))
            return new Circle(scale * (view.Extent.X + scan.Extent.X));
        if (isLopsided)
        {
            // A beam on the very edge of the view would leave the origin on the rim. A line has no extent along v, so any will do.
            var spare = new Point(1e-9, isLine ? 1 : 1e-9);
            Point Spare(Point along) => new(Math.CopySign(spare.X, along.X), Math.CopySign(spare.Y, along.Y));
            (scan, view) = (scan.SeenBy(isLine), view.SeenBy(isLine));
            return new Polygon(along => (view.Farthest(along) - scan.Farthest(along * -1) - service.Steer + Spare(along)) * scale, sag);
        }
        view = isLine ? Sector.Cone(view.Azimuth) : view;
        var steer = view.Contains(service.Steer * (1 + 1e-5)) ? service.Steer : service.Steer * (1 - 1e-5);
        return new Polygon(along => (view.Farthest(along) + scan.Farthest(along) - steer) * scale, sag);
    }

    /// <summary>A point's distance from the origin over that of the rim behind it.</summary>
    public abstract double Depth(Point k);

    /// <summary>Once round the rim at an even pace as the angle goes from 0 to 2π.</summary>
    public abstract Point Rim(double angle);

    public virtual bool Contains(Point k) => Depth(k) <= 1 + 1e-10;

    /// <summary>How far the rim is from a point inside, along a unit vector.</summary>
    public virtual double Exit(Point from, Point way) => Scalars.Bisect(t => Contains(from + way * t), 0, 2.1 * Radius, 50);

    /// <summary>An angle from 0 to 4 that grows with the true one, measured along a diamond, which needs no arctangent.</summary>
    public static double Quarters(Point k) =>
        (k.Y / (Math.Abs(k.X) + Math.Abs(k.Y) + 1e-300)) switch
        {
            var rise when k.X < 0 => 2 - rise,
            < 0 and var rise => 4 + rise,
            var rise => rise,
        };

    private sealed class Circle(double radius) : Reach
    {
        public override Point Extent => new(radius, radius);
        public override double Radius => radius;
        public override double Perimeter => Math.Tau * radius;

        public override double Depth(Point k) => k.Length / radius;

        public override Point Rim(double angle) => Point.Polar(radius, angle);

        public override bool Contains(Point k) => k.LengthSquared <= radius * radius * (1 + 1e-12);

        public override double Exit(Point from, Point way) =>
            Math.Sqrt(Math.Max(Scalars.Square(from.Dot(way)) + radius * radius - from.LengthSquared, 0)) - from.Dot(way);
    }

    /// <summary>Its vertices are the farthest points in many directions, so corners and straight sides are exact.</summary>
    private sealed class Polygon : Reach
    {
        private readonly Point[] _vertices;
        private readonly double[] _quarters,
            _walked;

        /// <summary>For equal steps of the angle, the side at that angle. A curved rim has thousands of sides.</summary>
        private readonly int[] _sideAt;

        /// <param name="farthest">The point of the rim that lies farthest along a unit vector.</param>
        /// <param name="sag">How far the rim may lie outside a side.</param>
        public Polygon(Func<Point, Point> farthest, double sag)
        {
            var found = new List<Point>();
            for (var eighth = 0; eighth < 8; eighth++)
                Trace((eighth + 0.01) * Math.Tau / 8, (eighth + 1.01) * Math.Tau / 8);
            Point[] sorted = [.. found.OrderBy(Quarters)];
            _vertices = [sorted[^1], .. sorted, sorted[0]];
            _quarters = [Quarters(sorted[^1]) - 4, .. sorted.Select(Quarters), Quarters(sorted[0]) + 4];
            _sideAt = [.. Scalars.Spaced(0, 4, sorted.Length + 1).Select(angle => Scalars.Interval(_quarters, angle))];
            _walked = new double[_vertices.Length];
            for (var i = 1; i < _walked.Length; i++)
                _walked[i] = _walked[i - 1] + Side(i - 1).Length;
            Extent = new Point(sorted.Max(k => Math.Abs(k.X)), sorted.Max(k => Math.Abs(k.Y)));
            Radius = sorted.Max(k => k.Length);
            Corners = [.. sorted.Where((_, i) => Side(i).Dot(Side(i + 1)) < 0.995 * Side(i).Length * Side(i + 1).Length)];

            // The rim between two of its points lies inside the triangle that their tangents make with the chord.
            void Trace(double from, double to)
            {
                var (start, end) = (farthest(Point.Polar(1, from)), farthest(Point.Polar(1, to)));
                if ((end - start).Length * (to - from) > 4 * sag)
                {
                    Trace(from, (from + to) / 2);
                    Trace((from + to) / 2, to);
                }
                else if ((end - start).Length > 1e-12)
                {
                    found.Add(end);
                }
            }
        }

        public override Point Extent { get; }
        public override double Radius { get; }
        public override double Perimeter => _walked[^2];
        public override Point[] Corners { get; }

        public override double Depth(Point k)
        {
            var angle = Quarters(k);
            var i = _sideAt[(int)(angle / 4 * (_sideAt.Length - 1))];
            while (i < _quarters.Length - 2 && _quarters[i + 1] <= angle)
                i++;
            return k.Cross(Side(i)) / _vertices[i].Cross(Side(i));
        }

        public override Point Rim(double angle)
        {
            var distance = _walked[1] + angle / Math.Tau * Perimeter;
            var i = Scalars.Interval(_walked, distance);
            return _vertices[i] + Side(i) * ((distance - _walked[i]) / (_walked[i + 1] - _walked[i]));
        }

        private Point Side(int i) => _vertices[i + 1] - _vertices[i];
    }
}
