namespace ClusterOpt.Algorithms.Imaging;

/// <summary>The point spread function to realise.</summary>
/// <param name="Directions">Where it is given, as (u, v).</param>
/// <param name="Values">Its value in each.</param>
public sealed record DesiredPsf(Point[] Directions, Complex[] Values)
{
    /// <summary>For a taper, the co-array that has it.</summary>
    internal Layout? Coarray { get; private init; }

    /// <summary>A taper on the half-wave sum co-array, with largest weight 1.</summary>
    /// <param name="transmit">The transmitters.</param>
    /// <param name="receive">The receivers.</param>
    /// <param name="taper">The taper.</param>
    /// <param name="angles">Angles along each axis, spread evenly over ±90° with the ends. By default, enough for the co-array.</param>
    public static DesiredPsf Tapered(Point[] transmit, Point[] receive, Taper taper, (int X, int Y)? angles = null)
    {
        var (columns, rows) = CoarraySize(transmit, receive);
        var (alongU, alongV) = angles ?? EnoughAngles(transmit, receive);
        var corner = Box.Around(transmit).Low + Box.Around(receive).Low + new Point(columns - 1, rows - 1) * 0.25;
        var grid = Layout.Grid(columns, rows, 0.5, 0.5, taper);
        var coarray = new Layout([.. grid.Positions.Select(position => position + corner)], grid.Weights);
        double[] Sines(int count) => count == 1 ? [0] : [.. Scalars.Spaced(-90, 90, count).Select(Scalars.SinDegrees)];
        return Sampled(coarray, Sines(alongU), Sines(alongV));
    }

    /// <summary>The same taper at its DFT's directions, where the error in the function is the error in the co-array's weights.</summary>
    internal DesiredPsf? AtDftPoints()
    {
        static double[] Sines(double span) =>
            Scalars.Spaced(-2 * span / (2 * span + 1), 2 * span / (2 * span + 1), (int)Math.Round(2 * span + 1));
        return Coarray is null ? null : Sampled(Coarray, Sines(Coarray.Bounds.Size.X), Sines(Coarray.Bounds.Size.Y));
    }

    private static DesiredPsf Sampled(Layout coarray, double[] us, double[] vs)
    {
        Point[] directions = [.. us.SelectMany(u => vs.Select(v => new Point(u, v)))];
        var pattern = new Pattern(coarray);
        return new DesiredPsf(directions, [.. directions.Select(q => pattern.Field(q.X, q.Y))]) { Coarray = coarray };
    }

    internal static (int Columns, int Rows) CoarraySize(Point[] transmit, Point[] receive)
    {
        var span = Box.Around(transmit).Size + Box.Around(receive).Size;
        return ((int)Math.Ceiling(2 * span.X + 0.5), (int)Math.Ceiling(2 * span.Y + 0.5));
    }

    /// <summary>At broadside, even angles are π/2 times further apart than even sines, and must still pin the co-array down.</summary>
    internal static (int X, int Y) EnoughAngles(Point[] transmit, Point[] receive)
    {
        var (columns, rows) = CoarraySize(transmit, receive);
        return ImagingJob.LieOnALine(transmit, receive)
            ? (Math.Clamp(2 * columns + 1, 99, ImagingJob.MostDirections), 1)
            : ((int)(1.6 * columns) | 1, (int)(1.6 * rows) | 1);
    }
}
