namespace ClusterOpt.Algorithms.Arrays;

/// <summary>Points as an optimiser's variables: every x, then every y, then whatever else it needs.</summary>
internal static class Coordinates
{
    public static double[] Pack(Point[] points) => [.. points.Select(p => p.X), .. points.Select(p => p.Y)];

    public static Point[] Unpack(double[] x, int count) => [.. Enumerable.Range(0, count).Select(i => At(x, count, i))];

    public static Point At(double[] x, int count, int index) => new(x[index], x[count + index]);

    public static void Add(double[] x, int count, int index, Point amount)
    {
        x[index] += amount.X;
        x[count + index] += amount.Y;
    }
}
