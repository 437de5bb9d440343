namespace ClusterOpt.Algorithms.Arrays;

internal sealed class PolygonAperture : Aperture
{
    private const string Key = "aperture.vertices";

    private readonly (Point From, Point To)[] _sides;

    public PolygonAperture(Point[] vertices)
    {
        // Drawing tools repeat the first vertex to close the outline.
        var corners = vertices.Where((vertex, i) => vertex != vertices[(i + 1) % vertices.Length]).ToArray();
        InvalidJobException.Unless(corners.Length >= 3, Key, $"a polygon needs at least 3 different vertices, not {corners.Length}");
        Outline = corners;
        Bounds = Box.Around(corners);
        _sides = [.. corners.Select((corner, i) => (corner, corners[(i + 1) % corners.Length]))];
        for (var i = 0; i < _sides.Length; i++)
        {
            for (var j = i + 2; j < _sides.Length; j++)
            {
                InvalidJobException.Unless(
                    !Straddles(_sides[i], _sides[j]) || !Straddles(_sides[j], _sides[i]),
                    Key,
                    $"the sides from vertices {i} and {j} cross; list the vertices in order around the outline"
                );
            }
        }
        Area = Math.Abs(_sides.Sum(side => side.From.Cross(side.To))) / 2;
        Perimeter = _sides.Sum(side => (side.To - side.From).Length);
        InvalidJobException.Unless(Area > 1e-9, Key, "the vertices enclose no area; use shape: line for a line");
    }

    internal override Box Bounds { get; }
    internal override double Area { get; }
    internal override double Perimeter { get; }
    internal override Point[] Outline { get; }

    internal override Point Nearest(Point point)
    {
        var inside = false;
        foreach (var (from, to) in _sides)
        {
            if (from.Y > point.Y != to.Y > point.Y && point.X < from.X + (point.Y - from.Y) / (to.Y - from.Y) * (to.X - from.X))
                inside = !inside;
        }
        if (inside)
            return point;
        var nearest = _sides[0].From;
        foreach (var (from, to) in _sides)
        {
            var foot = from + (to - from) * Math.Clamp((point - from).Dot(to - from) / (to - from).LengthSquared, 0, 1);
            if ((foot - point).LengthSquared < (nearest - point).LengthSquared)
                nearest = foot;
        }
        return nearest;
    }

    /// <summary>A notch can cut into a tile whose corners are all inside, so each side's depth in the tile counts too.</summary>
    internal override double Overhang(Box tile)
    {
        var worst = base.Overhang(tile);
        var half = tile.Size * 0.5;
        foreach (var (from, to) in _sides)
        {
            var offset = (from + to) * 0.5 - tile.Centre;
            var reach = (to - from) * 0.5;
            var normal = reach.Perpendicular() * (1 / reach.Length);
            var alongX = half.X + Math.Abs(reach.X) - Math.Abs(offset.X);
            var alongY = half.Y + Math.Abs(reach.Y) - Math.Abs(offset.Y);
            var alongNormal = half.X * Math.Abs(normal.X) + half.Y * Math.Abs(normal.Y) - Math.Abs(offset.Dot(normal));
            worst = Math.Max(worst, Math.Min(alongNormal, Math.Min(alongX, alongY)));
        }
        return worst;
    }

    /// <summary>
    /// Oler's bound for the polygon if it is convex; otherwise for its box, or the area that discs around the points need.
    /// </summary>
    internal override double Capacity(double spacing)
    {
        var turns = _sides.Select((side, i) => (side.To - side.From).Cross(_sides[(i + 1) % _sides.Length].To - side.To)).ToArray();
        if (turns.All(turn => turn >= 0) || turns.All(turn => turn <= 0))
            return base.Capacity(spacing);
        var disc = Math.PI * spacing * spacing / 4;
        return Math.Min(Of(Bounds).Capacity(spacing), Math.Floor((Area + Perimeter * spacing / 2) / disc + 1));
    }

    private static bool Straddles((Point From, Point To) line, (Point From, Point To) side) =>
        (line.To - line.From).Cross(side.From - line.From) * (line.To - line.From).Cross(side.To - line.From) < 0;
}
