namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Tiles side by side: the paper's benchmark layout, and the proof that a job's tiles fit.</summary>
internal static class TilePacking
{
    private const int Offsets = 12,
        StepsPerTile = 12;

    /// <summary>The most compact block that fits, or else the fullest rows. It has fewer tiles than the job's if they do not fit.</summary>
    public static Point[] Compact(SubarrayJob job)
    {
        var footprint = job.Tile.Footprint;
        var block = Enumerable
            .Range(1, job.Count)
            .Select(columns => (Columns: columns, Rows: (job.Count + columns - 1) / columns))
            .OrderBy(shape => (shape.Columns * footprint.X + shape.Rows * footprint.Y) * shape.Columns * shape.Rows)
            .Select(shape => Block(job, shape.Columns, shape.Rows))
            .FirstOrDefault(centres => centres.All(centre => job.Admits([], centre)));
        Point[] fullest = block ?? [];
        for (var attempt = 0; attempt < 2 * (Offsets + 2) && fullest.Length < job.Count; attempt++)
            fullest = InRows(job, attempt / 2, transposed: attempt % 2 == 1) is var rows && rows.Length > fullest.Length ? rows : fullest;
        return fullest;
    }

    private static Point[] Block(SubarrayJob job, int columns, int rows) =>
        [
            .. Enumerable
                .Range(0, job.Count)
                .Select(k =>
                {
                    var (row, column) = Math.DivRem(k, columns);
                    var inRow = Math.Min(columns, job.Count - row * columns);
                    return job.Aperture.Bounds.Centre
                        + new Point((column - (inRow - 1) / 2.0) * job.Tile.Footprint.X, (row - (rows - 1) / 2.0) * job.Tile.Footprint.Y);
                }),
        ];

    /// <summary>Fills each row from the left. The last two offsets centre a row, or a gap between rows, on the aperture.</summary>
    private static Point[] InRows(SubarrayJob job, int offset, bool transposed)
    {
        Point Turn(Point p) => transposed ? new Point(p.Y, p.X) : p;
        bool Fits(double x, double y) => job.Admits([], Turn(new Point(x, y)));
        var tile = Turn(job.Tile.Footprint);
        Point low = Turn(job.Aperture.Bounds.Low) + tile * 0.5,
            high = Turn(job.Aperture.Bounds.High) - tile * 0.5;
        var shift = offset < Offsets ? tile.Y * offset / Offsets : ((high.Y - low.Y) / 2 + (offset - Offsets) * tile.Y / 2) % tile.Y;
        var step = Math.Max(tile.X / StepsPerTile, (high.X - low.X) / 400);
        var centres = new List<Point>();
        for (var y = low.Y + shift; y <= high.Y + Aperture.Slack && centres.Count < job.Count; y += tile.Y)
        {
            for (double free = low.X, x = free; x <= high.X + Aperture.Slack && centres.Count < job.Count; x += step)
            {
                if (!Fits(x, y))
                    continue;
                x = Scalars.Bisect(at => Fits(at, y), x, Math.Max(x - step, free), x > free ? 30 : 0);
                centres.Add(Turn(new Point(x, y)));
                free = x + tile.X;
                x = free - step;
            }
        }
        return [.. centres];
    }
}
