namespace ClusterOpt.Algorithms.Specifications;

/// <summary>
/// A ceiling against the true angle from the beam. It is straight in the angle's logarithm, as regulators write it, and level after
/// its last point. Sidelobes begin at its first. Two points at one angle make a step, where the lower level holds.
/// </summary>
internal sealed class Envelope
{
    public const int MostPoints = 200;

    private const int TableSteps = 8192;

    private readonly double[] _logs;

    /// <param name="points">Degrees from the beam in rising order, each with a level.</param>
    /// <param name="isAbsolute">Whether the levels are gains in dBi, and not dB relative to the beam.</param>
    public Envelope(Point[] points, bool isAbsolute)
    {
        const string Key = "envelope.off_axis";
        InvalidJobException.Unless(points.All(point => point.X is >= 0.01 and <= 180), Key, "its angles must be from 0.01 to 180 degrees");
        InvalidJobException.Unless(
            points.Zip(points.Skip(1)).All(pair => pair.First.X <= pair.Second.X) && points[0].X < 180,
            Key,
            "its angles must rise; write each row as [degrees, level]"
        );
        InvalidJobException.Unless(
            isAbsolute || points.All(point => point.Y <= 0),
            Key,
            "has a level above the beam; write levels in dB as negative numbers, or for gains set unit: dBi"
        );
        (Points, IsAbsolute, _logs) = (points, isAbsolute, Array.ConvertAll(points, point => Math.Log(point.X)));
    }

    public Point[] Points { get; }
    public bool IsAbsolute { get; }

    /// <summary>In degrees.</summary>
    public double FirstAngle => Points[0].X;

    private float[] Table => field ??= [.. Enumerable.Range(0, TableSteps + 2).Select(i => (float)Weight(2.0 * i / TableSteps))];

    public double LevelDb(double degrees)
    {
        var log = Math.Log(degrees);
        var next = 0;
        while (next < _logs.Length && _logs[next] < log - 1e-9)
            next++;
        if (next == _logs.Length)
            return Points[^1].Y;
        if (next + 1 < _logs.Length && _logs[next + 1] <= log + 1e-9)
            return Math.Min(Points[next].Y, Points[next + 1].Y);
        return next == 0
            ? Points[0].Y
            : double.Lerp(Points[next - 1].Y, Points[next].Y, (log - _logs[next - 1]) / (_logs[next] - _logs[next - 1]));
    }

    /// <summary>
    /// The angles, in radians, at which the ceiling has a step or a sharp valley, which samples so many radians apart would miss. A
    /// lobe's flank comes nearest to the ceiling right on such a circle.
    /// </summary>
    public double[] Valleys(double step)
    {
        const double LeastDepthDb = 0.1;
        const int MostValleys = 8;
        var apart = double.RadiansToDegrees(step);
        double Depth(double at) => (LevelDb(Math.Max(at - apart, FirstAngle)) + LevelDb(at + apart)) / 2 - LevelDb(at);
        var corners = Points.Select(point => point.X).Distinct().Where(at => at > FirstAngle && at < 180 && Depth(at) > LeastDepthDb);
        return [.. corners.OrderByDescending(Depth).Take(MostValleys).Select(double.DegreesToRadians)];
    }

    /// <summary>The angle of a point that lies between these two, or at one of them. All are in radians.</summary>
    public double? CornerBetween(double first, double second)
    {
        foreach (var point in Points)
        {
            var corner = double.DegreesToRadians(point.X);
            if (point.X > FirstAngle && corner > Math.Min(first, second) - 1e-9 && corner < Math.Max(first, second) + 1e-9)
                return corner;
        }
        return null;
    }

    /// <summary>One over the ceiling as a field, for the distance between two unit vectors.</summary>
    public double Weight(double chord) => Scalars.FromAmplitudeDb(-LevelDb(2 * Scalars.AsinDegrees(chord / 2)));

    /// <summary>The same from a table, for sampling.</summary>
    public float RoughWeight(double chord)
    {
        var (table, at) = (Table, (float)(Math.Min(chord, 2) * TableSteps / 2));
        return float.Lerp(table[(int)at], table[(int)at + 1], at - (int)at);
    }

    /// <summary>A ceiling less a field, though by 26 dB at most.</summary>
    public static double Lowered(double levelDb, double field) =>
        levelDb + Scalars.PowerDb(Scalars.Square(Math.Max(1 - field / Scalars.FromAmplitudeDb(levelDb), 0.05)));

    /// <summary>With each ceiling lowered by this field. Points are added, since that bends the lines.</summary>
    public Envelope Less(double field)
    {
        var between = Points
            .Zip(Points.Skip(1))
            .SelectMany(pair => Scalars.Spaced(0, 1, 5)[..^1].Select(share => Between(pair.First, pair.Second, share)));
        return new([.. between.Append(Points[^1]).Distinct().Select(point => point with { Y = Lowered(point.Y, field) })], IsAbsolute);
    }

    private static Point Between(Point from, Point to, double share) =>
        from.X == to.X ? from : new(from.X * Math.Pow(to.X / from.X, share), double.Lerp(from.Y, to.Y, share));
}
