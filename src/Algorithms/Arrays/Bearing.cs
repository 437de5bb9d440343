namespace ClusterOpt.Algorithms.Patterns;

/// <summary>A direction in degrees, with u = cos(el)·sin(az) and v = sin(el).</summary>
/// <param name="Azimuth">From broadside towards +x.</param>
/// <param name="Elevation">Towards +y.</param>
public readonly record struct Bearing(double Azimuth, double Elevation)
{
    internal Point Sines => new(double.CosPi(Elevation / 180) * Scalars.SinDegrees(Azimuth), Scalars.SinDegrees(Elevation));

    /// <summary>Azimuths past ±90 lie behind the array.</summary>
    internal Direction Direction => new(Sines.X, Sines.Y, double.CosPi(Elevation / 180) * double.CosPi(Azimuth / 180));

    internal static Bearing Of(Direction direction) =>
        new(double.RadiansToDegrees(Math.Atan2(direction.U, direction.W)), Scalars.AsinDegrees(direction.V));

    internal static Bearing Of(Point sines) =>
        new(double.RadiansToDegrees(Math.Atan2(sines.X, Direction.FromSines(sines).W)), Scalars.AsinDegrees(sines.Y));
}
