namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A direction in front of the array, in degrees, with u = cos(el)·sin(az) and v = sin(el).</summary>
/// <param name="Azimuth">From broadside towards +x.</param>
/// <param name="Elevation">Towards +y.</param>
public readonly record struct Bearing(double Azimuth, double Elevation)
{
    internal Point Sines => new(double.CosPi(Elevation / 180) * Scalars.SinDegrees(Azimuth), Scalars.SinDegrees(Elevation));

    internal static Bearing Of(Point sines) =>
        new(double.RadiansToDegrees(Math.Atan2(sines.X, Direction.FromSines(sines).W)), Scalars.AsinDegrees(sines.Y));
}
