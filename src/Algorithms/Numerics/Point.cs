using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A position in wavelengths, or a direction (u, v) in sine space.</summary>
/// <param name="X">x, or u.</param>
/// <param name="Y">y, or v.</param>
public readonly record struct Point(double X, double Y)
{
    internal double LengthSquared => X * X + Y * Y;
    internal double Length => Math.Sqrt(LengthSquared);

    /// <summary>The sum of two points.</summary>
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    /// <summary>The difference of two points.</summary>
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    /// <summary>The point scaled about the origin.</summary>
    public static Point operator *(Point a, double scale) => new(a.X * scale, a.Y * scale);

    internal static Point Polar(double radius, double angle) => new(radius * Math.Cos(angle), radius * Math.Sin(angle));

    internal static Point Mean(ReadOnlySpan<Point> points)
    {
        var sum = default(Point);
        foreach (var point in points)
            sum += point;
        return sum * (1.0 / points.Length);
    }

    internal double Dot(Point other) => X * other.X + Y * other.Y;

    internal double Cross(Point other) => X * other.Y - Y * other.X;

    internal Point Perpendicular() => new(-Y, X);

    /// <summary>Rotated by the angle of a unit vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point Turned(Point by) => new(X * by.X - Y * by.Y, X * by.Y + Y * by.X);
}
