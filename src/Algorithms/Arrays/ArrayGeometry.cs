namespace ClusterOpt.Algorithms.Arrays;

/// <summary>Where elements stand, in wavelengths, and which way they face.</summary>
/// <param name="Positions">Each element's x, y and z.</param>
/// <param name="Normals">Unit vectors, or null if all face +z.</param>
internal sealed record ArrayGeometry(Direction[] Positions, Direction[]? Normals = null)
{
    /// <summary>Heights up to a thousandth of a wavelength shift no phase by more than 0.4°.</summary>
    private const double Negligible = 1e-3;

    public int Count => Positions.Length;

    /// <summary>The positions without their heights.</summary>
    public Point[] InPlane => field ??= Array.ConvertAll(Positions, position => position.Sines);

    /// <summary>The sides of the box around them.</summary>
    public Direction Size { get; } =
        new(Range(Positions, new(1, 0, 0)), Range(Positions, new(0, 1, 0)), Range(Positions, Direction.Broadside));

    /// <summary>Whether the elements have heights, or do not all face +z.</summary>
    public bool IsCurved => Normals is not null || Size.W > Negligible;

    /// <summary>A line along x is judged in its own plane.</summary>
    public bool IsLine => !IsCurved && Size.V == 0;

    /// <summary>A line along y steers in elevation, and is judged over the whole view.</summary>
    public bool IsColumn => !IsCurved && Size is { U: 0, V: > 0 };

    /// <summary>Its extent across and upwards, which sets the width of its lobes.</summary>
    public Point Breadth => new(IsCurved ? double.Hypot(Size.U, Size.W) : Size.U, Size.V);

    /// <summary>The distance between the nearest two, or infinity.</summary>
    public double SmallestSpacing =>
        IsCurved
            ? Positions.SelectMany((a, i) => Positions.Take(i).Select(b => (a - b).Length)).DefaultIfEmpty(double.PositiveInfinity).Min()
            : Spacing.Smallest(InPlane);

    public static ArrayGeometry Flat(IEnumerable<Point> positions) => new([.. positions.Select(p => new Direction(p.X, p.Y, 0))]);

    /// <summary>
    /// Rows of elements that face outwards from the y axis, numbered around the arc first. The arc is centred on +z and holds
    /// a cell for each column, so that 360° closes the circle evenly.
    /// </summary>
    public static ArrayGeometry Cylinder(double radius, int columns, double arcDegrees, int rows, double rowSpacing)
    {
        var normals = new Direction[columns * rows];
        var positions = new Direction[columns * rows];
        for (var n = 0; n < positions.Length; n++)
        {
            var (row, column) = Math.DivRem(n, columns);
            normals[n] = new Bearing((column - (columns - 1) / 2.0) * arcDegrees / columns, 0).Direction;
            positions[n] = normals[n] * radius + new Direction(0, (row - (rows - 1) / 2.0) * rowSpacing, 0);
        }
        return new(positions, normals);
    }

    /// <summary>How far the points reach along a unit vector.</summary>
    public static double Range(IEnumerable<Direction> points, Direction along) => points.Max(along.Dot) - points.Min(along.Dot);

    public ArrayGeometry Among(IReadOnlyList<int> indices) =>
        new([.. indices.Select(i => Positions[i])], Normals is { } normals ? [.. indices.Select(i => normals[i])] : null);
}
