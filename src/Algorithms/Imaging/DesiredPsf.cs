namespace ClusterOpt.Algorithms.Imaging;

/// <summary>The point spread function to realise: its value in some directions and, if it is a taper, the co-array that has it.</summary>
internal sealed record DesiredPsf(Point[] Directions, Complex[] Values, Layout? Coarray = null)
{
    /// <summary>The taper on the half-wave sum co-array with largest weight 1, at angles spread evenly over ±90°, ends included.</summary>
    public static DesiredPsf Tapered(Point[] transmit, Point[] receive, Taper taper, (int X, int Y) angles)
    {
        var (columns, rows) = CoarraySize(transmit, receive);
        var corner = Box.Around(transmit).Low + Box.Around(receive).Low + new Point(columns - 1, rows - 1) * 0.25;
        var grid = Layout.Grid(columns, rows, 0.5, 0.5, taper);
        var coarray = new Layout([.. grid.Positions.Select(position => position + corner)], grid.Weights);
        double[] Sines(int count) => count == 1 ? [0] : [.. Scalars.Spaced(-90, 90, count).Select(Scalars.SinDegrees)];
        return Sampled(coarray, Sines(angles.X), Sines(angles.Y));
    }

    /// <summary>The same taper at its DFT's directions, where the error in the function is the error in the co-array's weights.</summary>
    public DesiredPsf? AtDftPoints()
    {
        static double[] Sines(double span) =>
            Scalars.Spaced(-2 * span / (2 * span + 1), 2 * span / (2 * span + 1), (int)Math.Round(2 * span + 1));
        return Coarray is null ? null : Sampled(Coarray, Sines(Coarray.Bounds.Size.X), Sines(Coarray.Bounds.Size.Y));
    }

    private static DesiredPsf Sampled(Layout coarray, double[] us, double[] vs)
    {
        Point[] directions = [.. us.SelectMany(u => vs.Select(v => new Point(u, v)))];
        var pattern = new Pattern(coarray);
        return new DesiredPsf(directions, [.. directions.Select(q => pattern.Field(q.X, q.Y))], coarray);
    }

    public static (int Columns, int Rows) CoarraySize(Point[] transmit, Point[] receive)
    {
        var span = Box.Around(transmit).Size + Box.Around(receive).Size;
        return ((int)Math.Ceiling(2 * span.X + 0.5), (int)Math.Ceiling(2 * span.Y + 0.5));
    }
}
