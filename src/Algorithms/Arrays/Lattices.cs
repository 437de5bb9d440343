namespace ClusterOpt.Algorithms.Arrays;

/// <summary>Regular sites in an aperture, as starts for searches and as packings that are known to fit.</summary>
internal static class Lattices
{
    public static readonly Point Hexagonal = new(0.5, Math.Sqrt(3) / 2);
    public static readonly Point Square = new(0, 1);

    /// <summary>The sites origin + i·first + j·second inside the aperture. On a line, only i counts.</summary>
    public static Point[] Sites(Aperture aperture, Point origin, Point first, Point second)
    {
        var area = first.Cross(second);
        var cells = Box.Around([
            .. aperture.Bounds.Corners.Select(c => new Point((c - origin).Cross(second), first.Cross(c - origin)) * (1 / area)),
        ]);
        var sites = new List<Point>();
        for (var j = Math.Ceiling(cells.Low.Y - 1e-9); j <= cells.High.Y + 1e-9; j++)
        {
            for (var i = Math.Ceiling(cells.Low.X - 1e-9); i <= cells.High.X + 1e-9; i++)
            {
                var site = origin + first * i + second * j;
                if (aperture.Contains(site))
                    sites.Add(aperture.Nearest(site));
            }
        }
        return [.. sites];
    }

    /// <summary>The widest square or hexagonal lattice found that has room for the count, thinned to it; null if none has.</summary>
    public static Point[]? Spread(Spacing spacing, int count)
    {
        var (aperture, bounds) = (spacing.Aperture, spacing.Aperture.Bounds);
        if (aperture.IsLine)
            return spacing.Repair([.. Scalars.Spaced(bounds.Low.X, bounds.High.X, count).Select(x => new Point(x, bounds.Low.Y))]);
        var tightest = Math.Max(spacing.Minimum, Math.Sqrt(aperture.Area / count) / 4);
        (double Pitch, Point[]? Sites) best = (0, null);
        foreach (var (along, shape) in (ReadOnlySpan<(Point, Point)>)[(new(1, 0), Square), (new(1, 0), Hexagonal), (new(0, 1), Hexagonal)])
        {
            foreach (var origin in (Point[])[bounds.Low, bounds.Centre, aperture.Outline[0], bounds.Centre + along * (tightest / 2)])
            {
                Point[] At(double pitch) => Sites(aperture, origin, along * pitch, shape.Turned(along) * pitch);
                if (At(tightest).Length < count)
                    continue;
                var pitch = Scalars.Bisect(trial => At(trial).Length >= count, tightest, bounds.Size.Length);
                if (pitch > best.Pitch * (1 + 1e-6))
                    best = (pitch, At(pitch));
            }
        }
        return best.Sites?.OrderBy(site => (site - bounds.Centre).LengthSquared).Take(count).ToArray();
    }
}
