namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A symmetric 2×2 matrix: a covariance, a Hessian or an ellipse.</summary>
internal readonly record struct Symmetric2(double Xx, double Xy, double Yy)
{
    public double Trace => Xx + Yy;
    public double Determinant => Xx * Yy - Xy * Xy;
    public double Larger => Trace / 2 + HalfGap;
    public double Smaller => Trace / 2 - HalfGap;

    /// <summary>The eigenvector of the larger eigenvalue.</summary>
    public Point MajorAxis => Point.Polar(1, Math.Atan2(2 * Xy, Xx - Yy) / 2);

    private double HalfGap => Math.Sqrt(Scalars.Square((Xx - Yy) / 2) + Xy * Xy);

    public static Symmetric2 Outer(Point p) => new(p.X * p.X, p.X * p.Y, p.Y * p.Y);

    public static Symmetric2 Covariance(ReadOnlySpan<Point> points)
    {
        var mean = Point.Mean(points);
        var sum = default(Symmetric2);
        foreach (var point in points)
            sum += Outer(point - mean);
        return sum * (1.0 / points.Length);
    }

    public static Symmetric2 operator +(Symmetric2 a, Symmetric2 b) => new(a.Xx + b.Xx, a.Xy + b.Xy, a.Yy + b.Yy);

    public static Symmetric2 operator *(Symmetric2 a, double scale) => new(a.Xx * scale, a.Xy * scale, a.Yy * scale);

    public Symmetric2 Inverse() => new Symmetric2(Yy, -Xy, Xx) * (1 / Determinant);

    /// <summary>pᵀAp.</summary>
    public double Form(Point p) => Xx * p.X * p.X + 2 * Xy * p.X * p.Y + Yy * p.Y * p.Y;

    /// <summary>V|Λ|⁻¹Vᵀg: Newton's step at a maximum, and still uphill where this Hessian is not concave.</summary>
    public Point Ascent(Point gradient)
    {
        var floor = 1e-9 * (Math.Abs(Larger) + Math.Abs(Smaller)) + 1e-300;
        var major = MajorAxis;
        var minor = major.Perpendicular();
        return major * (major.Dot(gradient) / Math.Max(Math.Abs(Larger), floor))
            + minor * (minor.Dot(gradient) / Math.Max(Math.Abs(Smaller), floor));
    }
}
