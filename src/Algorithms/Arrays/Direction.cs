namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A vector in space: a unit direction (u, v, w), or a position.</summary>
internal readonly record struct Direction(double U, double V, double W)
{
    public static readonly Direction Broadside = new(0, 0, 1);

    public double Length => Math.Sqrt(Dot(this));
    public Point Sines => new(U, V);
    public double ThetaDegrees => double.RadiansToDegrees(Math.Atan2(Sines.Length, W));
    public double PhiDegrees => Sines.Length < 1e-9 ? 0 : double.RadiansToDegrees(Math.Atan2(V, U));

    public static Direction FromSines(Point sines) => new(sines.X, sines.Y, Math.Sqrt(Math.Max(1 - sines.LengthSquared, 0)));

    public static Direction FromDegrees(double theta, double phi) =>
        new(
            Scalars.SinDegrees(theta) * double.CosPi(phi / 180),
            Scalars.SinDegrees(theta) * Scalars.SinDegrees(phi),
            double.CosPi(theta / 180)
        );

    public static Direction operator +(Direction a, Direction b) => new(a.U + b.U, a.V + b.V, a.W + b.W);

    public static Direction operator -(Direction a, Direction b) => new(a.U - b.U, a.V - b.V, a.W - b.W);

    public static Direction operator *(Direction a, double scale) => new(a.U * scale, a.V * scale, a.W * scale);

    public double Dot(Direction other) => U * other.U + V * other.V + W * other.W;

    public Direction Cross(Direction other) => new(V * other.W - W * other.V, W * other.U - U * other.W, U * other.V - V * other.U);

    public double AngleTo(Direction other) => Math.Atan2(Cross(other).Length, Dot(other));

    public Direction Unit() => this * (1 / Length);

    /// <summary>The direction so many radians along the great circle towards a tangent.</summary>
    public Direction Towards(Direction tangent, double angle) => this * Math.Cos(angle) + tangent * Math.Sin(angle);

    /// <summary>Two unit tangents at right angles, the first as near to +x as it can be. At broadside they are x and y.</summary>
    public (Direction First, Direction Second) Tangents()
    {
        var towardsX = new Direction(1, 0, 0) - this * U;
        var first = towardsX.Length > 1e-6 ? towardsX.Unit() : Broadside;
        return (first, Cross(first));
    }

    /// <summary>The unit tangents along which azimuth and elevation rise. At broadside they too are x and y.</summary>
    public (Direction Across, Direction Upwards) Upright()
    {
        var level = new Direction(W, 0, -U);
        var across = level.Length > 1e-9 ? level.Unit() : new Direction(1, 0, 0);
        return (across, Cross(across));
    }
}
