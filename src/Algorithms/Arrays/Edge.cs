namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A piece of an outline: a straight side, or with a radius, a circle about <see cref="From"/>.</summary>
internal readonly record struct Edge(Point From, Point To, double Radius = 0)
{
    private Point Way => To - From;

    public static Edge[] Around(Point[] corners) =>
        [.. corners.Select((corner, i) => new Edge(corner, corners[(i + 1) % corners.Length])).Where(side => side.From != side.To)];

    public Edge Moved(Point by) => new(From + by, To + by, Radius);

    /// <summary>The point of the edge that is nearest to another.</summary>
    public Point Foot(Point point) =>
        Radius == 0 ? From + Way * Math.Clamp((point - From).Dot(Way) / Way.LengthSquared, 0, 1)
        : point == From ? From + new Point(Radius, 0)
        : From + (point - From) * (Radius / (point - From).Length);

    /// <summary>The shortest move that takes a tile off a side, or out of a circle. It is negative if they are apart.</summary>
    public double DepthIn(TurnedBox tile) => new Edge(tile.Local(From), tile.Local(To), Radius).DepthIn(Box.Centred(default, tile.Size));

    private double DepthIn(Box tile)
    {
        if (Radius > 0)
            return Radius - (tile.Clamp(From) - From).Length;
        Point half = tile.Size * 0.5,
            offset = (From + To) * 0.5 - tile.Centre,
            normal = Way.Perpendicular() * (1 / Way.Length);
        var alongX = half.X + Math.Abs(Way.X) / 2 - Math.Abs(offset.X);
        var alongY = half.Y + Math.Abs(Way.Y) / 2 - Math.Abs(offset.Y);
        var alongNormal = half.X * Math.Abs(normal.X) + half.Y * Math.Abs(normal.Y) - Math.Abs(offset.Dot(normal));
        return Math.Min(alongNormal, Math.Min(alongX, alongY));
    }

    public Point[] Crossings(Edge other)
    {
        if (Radius > 0)
            return other.Radius == 0 ? other.Crossings(this) : OfCircles(other);
        if (other.Radius > 0)
        {
            var nearest = (other.From - From).Dot(Way) / Way.LengthSquared;
            var half = Math.Sqrt((other.Radius * other.Radius - (From + Way * nearest - other.From).LengthSquared) / Way.LengthSquared);
            return [.. At(nearest - half), .. At(nearest + half)];
        }
        var turn = Way.Cross(other.Way);
        return (other.From - From).Cross(Way) / turn is >= 0 and <= 1 ? At((other.From - From).Cross(other.Way) / turn) : [];
    }

    private Point[] At(double share) => share is >= 0 and <= 1 ? [From + Way * share] : [];

    private Point[] OfCircles(Edge other)
    {
        var gap = other.From - From;
        var along = 0.5 + (Radius * Radius - other.Radius * other.Radius) / (2 * gap.LengthSquared);
        var across = Math.Sqrt(Radius * Radius / gap.LengthSquared - along * along);
        return across >= 0 ? [From + gap.Turned(new Point(along, across)), From + gap.Turned(new Point(along, -across))] : [];
    }
}
