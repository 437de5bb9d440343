namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>
/// Rotational symmetry. Each run of <see cref="Folds"/> elements is one orbit, and an element left over stands at the centre,
/// or is free if that is kept out. Odd orders pay: real weights already mirror the pattern, so they leave 2·Folds times fewer
/// independent sidelobes.
/// </summary>
internal sealed class Symmetry(int folds, Point centre, bool holdsCentre = true)
{
    private readonly Point[] _turns =
    [
        .. Enumerable.Range(0, folds).Select(i => Phasors.Of((double)i / folds)).Select(t => new Point(t.Real, t.Imaginary)),
    ];

    public int Folds => folds;
    public Point Centre => centre;

    public static Symmetry In(Aperture aperture, int folds)
    {
        var centre = Point.Mean(aperture.Outline);
        return new(folds, centre, aperture.Contains(centre));
    }

    /// <summary>The count itself if it makes whole orbits and perhaps a centre, or else the next count that does.</summary>
    public int Completed(int count) => count % folds <= 1 ? count : count + folds - count % folds;

    public IEnumerable<Point> Orbit(Point point) => _turns.Select(turn => centre + (point - centre).Turned(turn));

    /// <summary>The layout whose orbits follow their first elements. Its count must make whole orbits.</summary>
    public Layout Impose(Layout layout) =>
        new(
            [.. layout.Positions.Chunk(folds).SelectMany(orbit => Orbit(orbit[0]))],
            [.. layout.Weights.Chunk(folds).SelectMany(orbit => orbit.Select(_ => orbit.Aggregate(Complex.Add) / folds))]
        );

    /// <summary>Averages a gradient over each orbit, so that a descent keeps the symmetry.</summary>
    public void Restrict(double[] gradient, int count)
    {
        if (folds == 1)
            return;
        var first = 0;
        for (; first + folds <= count; first += folds)
        {
            var (position, weight) = (default(Point), 0.0);
            for (var i = 0; i < folds; i++)
            {
                position += Coordinates.At(gradient, count, first + i).Turned(_turns[(folds - i) % folds]);
                weight += gradient[2 * count + first + i];
            }
            for (var i = 0; i < folds; i++)
            {
                (gradient[first + i], gradient[count + first + i]) = position.Turned(_turns[i]) * (1.0 / folds);
                gradient[2 * count + first + i] = weight / folds;
            }
        }
        for (; holdsCentre && first < count; first++)
            gradient[first] = gradient[count + first] = 0;
    }
}
