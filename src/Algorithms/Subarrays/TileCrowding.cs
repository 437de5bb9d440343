namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The penalty on tiles that overlap or stick out: the sum of the squared depths. For one thread.</summary>
internal sealed class TileCrowding(SubarrayJob job)
{
    private const double Difference = 1e-7;

    private static readonly Point Nudge = Point.Polar(1, Difference);

    /// <summary>Tiles are clamped into a rectangle afterwards, so it needs no margin, and may be exactly as high as they are.</summary>
    private readonly bool _isRectangle = job.Aperture.IsBox;

    /// <summary>Adds its slopes in the centres' <see cref="Coordinates"/> and in the angles. Tiles count as larger by the margin.</summary>
    public double Add(Point[] centres, Point[] axes, double stiffness, double margin, double[] inCentres, double[] inAngles)
    {
        var (count, sum) = (centres.Length, 0.0);
        var size = job.Tile.Footprint + new Point(margin, margin);
        var againstEdges = _isRectangle ? job.Tile.Footprint : size + new Point(margin, margin);
        for (var k = 0; k < count; k++)
        {
            var tile = new TurnedBox(centres[k], size, axes[k]);
            if (Overhang(tile with { Size = againstEdges }) is { Depth: > 0 } outside)
                Push(k, outside);
            for (var other = 0; other < k; other++)
            {
                if ((centres[k] - centres[other]).LengthSquared >= size.LengthSquared)
                    continue;
                if (tile.Into(new TurnedBox(centres[other], size, axes[other])) is not { Depth: > 0 } overlap)
                    continue;
                var force = Push(k, overlap);
                Coordinates.Add(inCentres, count, other, overlap.InCentre * -force);
                inAngles[other] += overlap.InOtherAngle * force;
            }
        }
        return stiffness * sum;

        double Push(int tile, Penetration penetration)
        {
            var force = 2 * stiffness * penetration.Depth;
            sum += penetration.Depth * penetration.Depth;
            Coordinates.Add(inCentres, count, tile, penetration.InCentre * force);
            inAngles[tile] += penetration.InAngle * force;
            return force;
        }
    }

    private Penetration Overhang(TurnedBox tile)
    {
        var depth = job.Aperture.Overhang(tile);
        if (depth <= 0)
            return default;
        double Slope(TurnedBox moved) => (job.Aperture.Overhang(moved) - depth) / Difference;
        var alongX = Slope(tile with { Centre = tile.Centre + new Point(Difference, 0) });
        var alongY = Slope(tile with { Centre = tile.Centre + new Point(0, Difference) });
        return new(depth, new Point(alongX, alongY), job.MayTurn ? Slope(tile with { Axis = tile.Axis.Turned(Nudge) }) : 0, 0);
    }
}
