using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Arrays;

internal enum ArrayShape
{
    Line,
    Plane,

    /// <summary>A plane with small heights, which are kept. Like a plane, it is judged over the front hemisphere.</summary>
    NearlyPlane,

    Volume,
}

/// <summary>Elements anywhere in space, in wavelengths, turned so that a line runs along x and a plane faces +z.</summary>
/// <param name="Layout">The x and y of each element, and its weight.</param>
/// <param name="Heights">Each element's z, unless all are zero.</param>
/// <param name="Shape">What the elements fill.</param>
/// <param name="Axis">In the original axes: the line's direction, or the plane's normal.</param>
internal sealed record SpatialArray(Layout Layout, double[]? Heights, ArrayShape Shape, Direction Axis)
{
    /// <summary>Departures below this many wavelengths change no figure that is reported.</summary>
    private const double Negligible = 1e-5;

    /// <summary>The RMS height over the RMS width below which an array counts as a plane, and the tilt from which it is turned.</summary>
    private const double Thin = 0.03;

    public double Extent => Layout.Bounds.Size.Length + (Heights is null ? 0 : Heights.Max() - Heights.Min());

    /// <summary>The positions with their heights, in this array's axes.</summary>
    public Direction[] InSpace => [.. Layout.Positions.Select((p, k) => new Direction(p.X, p.Y, Heights?[k] ?? 0))];

    /// <summary>Heights up to a thousandth of a wavelength shift no phase by more than 0.4°.</summary>
    public bool IsFlat => !(Heights?.Max(Math.Abs) > 1e-3);

    public bool IsTurned => Axis != (Shape == ArrayShape.Line ? new Direction(1, 0, 0) : Direction.Broadside);

    /// <summary>Whether the elements follow one convex curve in a plane that holds the z axis, as a row of a cylinder does.</summary>
    public bool IsUprightArc
    {
        get
        {
            if (Shape is not (ArrayShape.Plane or ArrayShape.NearlyPlane) || Math.Abs(Axis.W) > Thin || Layout.Count < 5)
                return false;
            var centre = Point.Mean(Layout.Positions);
            Point[] around = [.. Layout.Positions.OrderBy(p => Math.Atan2(p.Y - centre.Y, p.X - centre.X))];
            Point Side(int i) => around[(i + 1) % around.Length] - around[i % around.Length];
            return Enumerable.Range(0, around.Length).All(i => Side(i).Cross(Side(i + 1)) > 1e-4 * Side(i).Length * Side(i + 1).Length);
        }
    }

    public static SpatialArray Of(Direction[] points, Complex[] weights)
    {
        var mean = points.Aggregate((sum, point) => sum + point) * (1.0 / points.Length);
        var offsets = Array.ConvertAll(points, point => point - mean);
        bool Within(Func<Direction, double> distance) => offsets.All(offset => Math.Abs(distance(offset)) <= Negligible);
        if (Within(offset => offset.V) && Within(offset => offset.W))
            return new(
                new Layout([.. points.Select(point => new Point(point.U, points[0].V))], weights),
                null,
                ArrayShape.Line,
                new Direction(1, 0, 0)
            );
        var (spreads, axes) = PrincipalAxes(offsets);
        if (Within(offset => offset.Cross(axes[2]).Length))
            return new(
                new Layout([.. offsets.Select(offset => new Point(offset.Dot(axes[2]), 0))], weights),
                null,
                ArrayShape.Line,
                axes[2]
            );
        var isThin = spreads[0] <= Thin * spreads[1];
        var normal =
            !Within(offset => offset.W) && isThin && (axes[0].Sines.Length > Thin || Within(axes[0].Dot)) ? axes[0] : Direction.Broadside;
        var (first, second) = normal.Tangents();
        var layout = new Layout(
            [.. (normal == Direction.Broadside ? points : offsets).Select(point => new Point(point.Dot(first), point.Dot(second)))],
            weights
        );
        return Within(normal.Dot)
            ? new(layout, null, ArrayShape.Plane, normal)
            : new(layout, [.. offsets.Select(normal.Dot)], isThin ? ArrayShape.NearlyPlane : ArrayShape.Volume, normal);
    }

    /// <summary>A direction in this array's axes. For a line, the angles are in the original axes; for a plane, from its normal.</summary>
    public Direction Towards(double theta, double phi)
    {
        var direction = Direction.FromDegrees(theta, phi);
        return Shape == ArrayShape.Line ? Direction.FromSines(new Point(direction.Dot(Axis), 0)) : direction;
    }

    /// <summary>
    /// The way back from <see cref="Towards"/>. A turned line's beam is a cone, so its direction nearest to another is given.
    /// </summary>
    public Direction AsGiven(Direction beam, Direction near)
    {
        if (Shape != ArrayShape.Line || !IsTurned)
            return beam;
        var across = near - Axis * near.Dot(Axis);
        return Axis * beam.U + (across.Length > 1e-9 ? across.Unit() : Axis.Tangents().First) * beam.W;
    }

    /// <summary>RMS spreads in rising order, and their axes, each with its last non-zero component positive.</summary>
    private static (double[] Spreads, Direction[] Axes) PrincipalAxes(Direction[] offsets)
    {
        var points = CreateMatrix.DenseOfRowArrays(offsets.Select(offset => new[] { offset.U, offset.V, offset.W }));
        var evd = (points.TransposeThisAndMultiply(points) / offsets.Length).Evd(Symmetricity.Symmetric);
        return (
            [.. evd.EigenValues.Select(value => Math.Sqrt(Math.Max(value.Real, 0)))],
            [
                .. evd
                    .EigenVectors.EnumerateColumns()
                    .Select(axis => new Direction(axis[0], axis[1], axis[2]) * Math.Sign(axis.Last(part => Math.Abs(part) > 1e-9))),
            ]
        );
    }
}
