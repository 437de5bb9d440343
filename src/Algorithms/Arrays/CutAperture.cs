namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A keep-out: a shape whose origin stands at a centre. Elements may stand on its edge.</summary>
internal sealed class KeepOut(Aperture shape, Point centre)
{
    public Aperture Shape => shape;
    public Point Centre => centre;
    public Edge[] Edges { get; } = [.. shape.Edges.Select(edge => edge.Moved(centre))];
    public Point[] Outline => [.. shape.Outline.Select(corner => corner + centre)];

    public bool Covers(Point point) => Depth(point) > Aperture.Slack / 10;

    /// <summary>How deep a tile cuts in; not positive if it stays out.</summary>
    public double Intrusion(TurnedBox tile)
    {
        var deepest = Depth(tile.Centre) is > 0 and var depth ? depth + Math.Min(tile.Size.X, tile.Size.Y) / 2 : 0;
        foreach (var edge in Edges)
            deepest = Math.Max(deepest, edge.DepthIn(tile));
        return deepest;
    }

    private double Depth(Point point)
    {
        if (shape.Nearest(point - centre) != point - centre)
            return 0;
        var depth = double.PositiveInfinity;
        foreach (var edge in Edges)
            depth = Math.Min(depth, (edge.Foot(point) - point).Length);
        return depth;
    }
}

/// <summary>An aperture without its keep-outs, which may overlap each other and its edge.</summary>
internal sealed class CutAperture(Aperture whole, KeepOut[] keepOuts) : Aperture
{
    internal override Aperture Whole => whole;
    internal override KeepOut[] KeepOuts => keepOuts;
    internal override Box Bounds => whole.Bounds;
    internal override double Area => whole.Area;
    internal override double Perimeter => whole.Perimeter;
    internal override Point[] Outline => whole.Outline;
    internal override Edge[] Edges => field ??= [.. whole.Edges, .. keepOuts.SelectMany(keepOut => keepOut.Edges)];

    /// <summary>The allowed points where the outlines of two shapes cross.</summary>
    private Point[] Corners => field ??= FindCorners();

    internal override void Check() =>
        InvalidJobException.Unless(
            OnEdge(Bounds.Centre) is not null,
            "keep_out",
            "covers the whole aperture; shrink it, or check its units"
        );

    internal override Point Nearest(Point point) => whole.Nearest(point) is var inside && IsFree(inside) ? inside : OnEdge(point) ?? inside;

    internal override double Overhang(TurnedBox tile)
    {
        var worst = whole.Overhang(tile);
        foreach (var keepOut in keepOuts)
            worst = Math.Max(worst, keepOut.Intrusion(tile));
        return worst;
    }

    internal override double Capacity(double spacing) => whole.Capacity(spacing);

    internal override (double Low, double High) Stretch(double x)
    {
        double[] ends = [.. Corners.Select(corner => corner.X).Append(Bounds.Low.X).Append(Bounds.High.X).Order()];
        var open = ends.Zip(ends.Skip(1))
            .Where(span => span.First - Slack <= x && x <= span.Second + Slack)
            .Where(span => IsFree(new Point((span.First + span.Second) / 2, Bounds.Low.Y)))
            .DefaultIfEmpty((First: x, Second: x))
            .ToArray();
        return (open[0].First, open[^1].Second);
    }

    private bool IsFree(Point point)
    {
        foreach (var keepOut in keepOuts)
        {
            if (keepOut.Covers(point))
                return false;
        }
        return true;
    }

    /// <summary>The nearest allowed point is the foot on some edge, or a corner between two.</summary>
    private Point? OnEdge(Point point)
    {
        (Point? At, double Distance) best = (null, double.PositiveInfinity);
        foreach (var edge in Edges)
            Offer(edge.Foot(point));
        foreach (var corner in Corners)
            Offer(corner);
        return best.At;

        void Offer(Point at)
        {
            if ((at - point).LengthSquared < best.Distance && whole.Contains(at) && IsFree(at))
                best = (whole.Nearest(at), (at - point).LengthSquared);
        }
    }

    private Point[] FindCorners()
    {
        Edge[][] shapes = [whole.Edges, .. keepOuts.Select(keepOut => keepOut.Edges)];
        return
        [
            .. shapes
                .SelectMany((edges, i) => shapes.Take(i).SelectMany(others => edges.SelectMany(edge => others.SelectMany(edge.Crossings))))
                .Where(corner => whole.Contains(corner) && IsFree(corner)),
        ];
    }
}
