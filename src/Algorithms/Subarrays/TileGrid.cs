namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// Half of the u-v plane in blocks of one u by 16 v, sorted by the tile's own pattern. That pattern bounds the array's, so a
/// scan in this order can stop as soon as it falls below the peak found so far.
/// </summary>
internal sealed class TileGrid
{
    public const int Block = Lanes.Padding;

    /// <summary>Five samples per lobe width, which is the step of 0.01 on a 20-wavelength aperture.</summary>
    private const double Oversampling = 5;

    public TileGrid(SubarrayJob job)
    {
        var size = job.Aperture.Bounds.Size;
        var step = new Point(1 / (Oversampling * Math.Max(size.X, 8)), 1 / (Oversampling * Math.Max(size.Y, 8)));
        var (seen, extent) = (job.Seen, job.Seen.Reach.Extent);
        var half = (int)(extent.X / step.X + 1e-9);
        U = [.. Enumerable.Range(-half, Lanes.Pad(2 * half + 1)).Select(i => (float)(i * step.X))];
        V = [.. Enumerable.Range(0, Lanes.Pad((int)(extent.Y / step.Y) + 1)).Select(j => (float)(j * step.Y))];
        double[] alongU = [.. U.Select(u => Tile.LineFactor(job.Tile.Columns, job.Tile.Pitch.X * u))];
        double[] alongV = [.. V.Select(v => Tile.LineFactor(job.Tile.Rows, job.Tile.Pitch.Y * v))];
        float Envelope(int i, int j) => (float)Scalars.Square(alongU[i] * alongV[j] * seen.EvenWeight(new Point(U[i], V[j])));
        Blocks =
        [
            .. Enumerable
                .Range(0, U.Length)
                .SelectMany(i =>
                    Enumerable
                        .Range(0, V.Length / Block)
                        .Select(b => (Ceiling: Enumerable.Range(b * Block, Block).Max(j => Envelope(i, j)), U: i, V: b * Block))
                )
                .Where(block => block.Ceiling > 0)
                .OrderByDescending(block => block.Ceiling),
        ];
        Envelopes =
        [
            .. Blocks.SelectMany(block => Enumerable.Range(block.V, Block).Select(j => Envelope(block.U, j) / (job.Count * job.Count))),
        ];
    }

    public float[] U { get; }
    public float[] V { get; }
    public (float Ceiling, int U, int V)[] Blocks { get; }

    /// <summary>Each block's tile powers over the squared tile count, and zero outside the region.</summary>
    public float[] Envelopes { get; }
}
