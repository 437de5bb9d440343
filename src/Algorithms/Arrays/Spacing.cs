namespace ClusterOpt.Algorithms.Arrays;

/// <summary>The minimum spacing, the aperture and the pins, as a test, as a penalty and as a repair.</summary>
internal sealed class Spacing(Aperture aperture, double minimum, Pins? pins = null)
{
    public Aperture Aperture => aperture;
    public double Minimum => minimum;
    public Pins Pins { get; } = pins ?? Pins.None;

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

    public void CheckPins(int count) =>
        Pins.Check(aperture, count, (region, pin) => region.Contains(pin), gap =>
            gap.Length < minimum - Aperture.Slack ? $"are {gap.Length:0.####} apart, which is less than min_spacing" : null
        );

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

    /// <summary>The nearest arrangement that honours every limit, or null if none is found.</summary>
    public Point[]? Repair(Point[] points)
    {
        Point[] inside = Pins.Apply([.. points.Select(aperture.Nearest)]);
        if (Holds(inside))
            return inside;
        if (aperture.IsLine)
            return RepairLine(inside);
        var penalty = new SpacingPenalty(this, points.Length);
        double Crowding(double[] x, double[] gradient, double margin)
        {
            Array.Clear(gradient);
            var cost = penalty.Add(x, gradient, 1, margin);
            Pins.Hold(gradient, points.Length);
            return cost;
        }
        return Relax(inside, Crowding, moved => Pins.Apply([.. moved.Select(aperture.Nearest)]), Holds, 1e-4 * minimum);
    }

    /// <summary>
    /// Descends a penalty, which takes a margin, until the points hold once they are brought inside. Null if they never do.
    /// </summary>
    public static Point[]? Relax(
        Point[] points,
        Func<double[], double[], double, double> penalty,
        Func<Point[], Point[]> inside,
        Func<Point[], bool> holds,
        double firstStep
    )
    {
        if (holds(points))
            return points;
        // A margin lets the descent end in a few steps; a tight packing has no room for one.
        foreach (var margin in (double[])[1e-6, 0])
        {
            var x = Coordinates.Pack(points);
            Lbfgs.Minimise((at, gradient) => penalty(at, gradient, margin), x, 600, firstStep, tolerance: 0);
            if (inside(Coordinates.Unpack(x, points.Length)) is var repaired && holds(repaired))
                return repaired;
        }
        return null;
    }

    /// <summary>The order stays, and each point stays on its own stretch of the line.</summary>
    private Point[]? RepairLine(Point[] points)
    {
        var order = Enumerable.Range(0, points.Length).OrderBy(i => points[i].X).ToArray();
        var room = Array.ConvertAll(order, i => i < Pins.Count ? (Low: points[i].X, High: points[i].X) : aperture.Stretch(points[i].X));
        double[] pushedRight = [.. order.Select(i => points[i].X)],
            pushedLeft = [.. pushedRight];
        for (var i = 1; i < order.Length; i++)
        {
            pushedRight[i] = Math.Max(pushedRight[i], pushedRight[i - 1] + minimum);
            pushedLeft[^(i + 1)] = Math.Min(pushedLeft[^(i + 1)], pushedLeft[^i] - minimum);
            room[i].Low = Math.Max(room[i].Low, room[i - 1].Low + minimum);
            room[^(i + 1)].High = Math.Min(room[^(i + 1)].High, room[^i].High - minimum);
        }
        Point[] repaired = [.. points];
        foreach (var (i, element) in order.Index().Where(place => place.Item >= Pins.Count))
        {
            var x = Math.Min(Math.Max((pushedRight[i] + pushedLeft[i]) / 2, room[i].Low), room[i].High);
            repaired[element] = points[element] with { X = x };
        }
        return Holds(repaired) ? repaired : null;
    }
}
