namespace ClusterOpt.Algorithms.Arrays;

internal sealed class PolygonAperture : Aperture
{
    private const string Key = "aperture.vertices";

    private readonly Edge[] _sides;

    public PolygonAperture(Point[] vertices)
    {
        // Drawing tools repeat the first vertex to close the outline.
        var corners = vertices.Where((vertex, i) => vertex != vertices[(i + 1) % vertices.Length]).ToArray();
        InvalidJobException.Unless(corners.Length >= 3, Key, $"a polygon needs at least 3 different vertices, not {corners.Length}");
        Outline = corners;
        Bounds = Box.Around(corners);
        _sides = Edge.Around(corners);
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
        foreach (var (from, to, _) in _sides)
        {
            if (from.Y > point.Y != to.Y > point.Y && point.X < from.X + (point.Y - from.Y) / (to.Y - from.Y) * (to.X - from.X))
                inside = !inside;
        }
        if (inside)
            return point;
        var nearest = _sides[0].From;
        foreach (var side in _sides)
        {
            var foot = side.Foot(point);
            if ((foot - point).LengthSquared < (nearest - point).LengthSquared)
                nearest = foot;
        }
        return nearest;
    }

    /// <summary>A notch can cut into a tile whose corners are all inside, so each side's depth in the tile counts too.</summary>
    internal override double Overhang(TurnedBox tile)
    {
        var worst = base.Overhang(tile);
        foreach (var side in _sides)
            worst = Math.Max(worst, side.DepthIn(tile));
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

    private static bool Straddles(Edge line, Edge side) =>
        (line.To - line.From).Cross(side.From - line.From) * (line.To - line.From).Cross(side.To - line.From) < 0;
}
