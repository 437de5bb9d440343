namespace ClusterOpt.Algorithms.Arrays;

/// <summary>The minimum spacing and the aperture, as a test, as a penalty and as a repair.</summary>
internal sealed class Spacing(Aperture aperture, double minimum)
{
    public Aperture Aperture => aperture;
    public double Minimum => minimum;

    /// <summary>The distance between the two nearest points, or infinity for a single point.</summary>
    public static double Smallest(IEnumerable<Point> points)
    {
        var sorted = points.OrderBy(p => p.X).ToArray();
        var best = double.PositiveInfinity;
        for (var i = 0; i < sorted.Length; i++)
        {
            for (var j = i + 1; j < sorted.Length && sorted[j].X - sorted[i].X < best; j++)
                best = Math.Min(best, (sorted[j] - sorted[i]).Length);
        }
        return best;
    }

    public bool Holds(Point[] points) => points.All(aperture.Contains) && Smallest(points) >= minimum - Aperture.Slack;

    /// <summary>Whether a point may stand here, given all points but the one at <paramref name="except"/>.</summary>
    public bool Admits(ReadOnlySpan<Point> points, Point candidate, int except = -1)
    {
        var limit = Scalars.Square(Math.Max(minimum - Aperture.Slack, 0));
        for (var k = 0; k < points.Length; k++)
        {
            if (k != except && (points[k] - candidate).LengthSquared < limit)
                return false;
        }
        return true;
    }

    /// <summary>The nearest arrangement that honours both limits, or null if none is found.</summary>
    public Point[]? Repair(Point[] points)
    {
        Point[] inside = [.. points.Select(aperture.Nearest)];
        if (Holds(inside))
            return inside;
        if (aperture.IsLine)
            return RepairLine(inside);
        var penalty = new SpacingPenalty(this, points.Length);
        // A margin lets the descent end in a few steps; a tight packing has no room for one.
        foreach (var margin in (double[])[1e-6, 0])
        {
            var x = Coordinates.Pack(inside);
            Lbfgs.Minimise(
                (at, gradient) =>
                {
                    Array.Clear(gradient);
                    return penalty.Add(at, gradient, 1, margin);
                },
                x,
                600,
                1e-4 * minimum,
                tolerance: 0
            );
            Point[] repaired = [.. Coordinates.Unpack(x, points.Length).Select(aperture.Nearest)];
            if (Holds(repaired))
                return repaired;
        }
        return null;
    }

    private Point[]? RepairLine(Point[] points)
    {
        var order = Enumerable.Range(0, points.Length).OrderBy(i => points[i].X).ToArray();
        double[] pushedRight = [.. order.Select(i => points[i].X)],
            pushedLeft = [.. pushedRight];
        for (var i = 1; i < order.Length; i++)
        {
            pushedRight[i] = Math.Max(pushedRight[i], pushedRight[i - 1] + minimum);
            pushedLeft[^(i + 1)] = Math.Min(pushedLeft[^(i + 1)], pushedLeft[^i] - minimum);
        }
        var repaired = new Point[points.Length];
        for (var i = 0; i < order.Length; i++)
        {
            var first = aperture.Bounds.Low.X + i * minimum;
            var last = aperture.Bounds.High.X - (order.Length - 1 - i) * minimum;
            repaired[order[i]] = points[order[i]] with { X = Math.Min(Math.Max((pushedRight[i] + pushedLeft[i]) / 2, first), last) };
        }
        return Holds(repaired) ? repaired : null;
    }
}
