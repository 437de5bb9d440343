namespace ClusterOpt.Formats.Geometry;

/// <summary>Positions on the WGS 84 ellipsoid.</summary>
internal static class Geodesy
{
    private const double Radius = 6_378_137,
        Flattening = 1 / 298.257223563,
        EccentricitySquared = Flattening * (2 - Flattening);

    /// <summary>Metres east, north and up from the middle of places that are given in degrees, with heights in metres.</summary>
    public static Direction[] Local(double[] longitudes, double[] latitudes, double[] heights)
    {
        Direction[] verticals = [.. longitudes.Zip(latitudes, (longitude, latitude) => Direction.FromDegrees(90 - latitude, longitude))];
        Direction[] places =
        [
            .. verticals.Zip(heights, (vertical, height) =>
            {
                var normal = Radius / Math.Sqrt(1 - EccentricitySquared * vertical.W * vertical.W);
                return vertical * (normal + height) - Direction.Broadside * (EccentricitySquared * normal * vertical.W);
            }),
        ];
        var middle = places.Aggregate((sum, place) => sum + place) * (1.0 / places.Length);
        var up = verticals.Aggregate((sum, vertical) => sum + vertical).Unit();
        var east = Direction.FromDegrees(90, up.PhiDegrees + 90);
        return Array.ConvertAll(places, place => new Direction(
            (place - middle).Dot(east),
            (place - middle).Dot(up.Cross(east)),
            (place - middle).Dot(up)
        ));
    }
}
