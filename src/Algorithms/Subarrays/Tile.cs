namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>A grid of equal elements on a rectangular module. Modules may touch, but not overlap.</summary>
internal sealed record Tile(int Columns, int Rows, Point Pitch, Point Footprint)
{
    public int Elements => Columns * Rows;

    public Symmetric2 Covariance => new(Pitch.X * Pitch.X * (Columns * Columns - 1) / 12, 0, Pitch.Y * Pitch.Y * (Rows * Rows - 1) / 12);

    /// <summary>The tile's own amplitude, 1 at broadside. The array's is this times that of the centres.</summary>
    public TileSample Sample(Point direction) =>
        new(direction, Math.Abs(LineFactor(Columns, Pitch.X * direction.X) * LineFactor(Rows, Pitch.Y * direction.Y)));

    public static double LineFactor(int count, double turns) =>
        double.SinPi(turns) is var below && Math.Abs(below) > 1e-9 ? double.SinPi(count * turns) / (count * below) : 1;

    /// <summary>How deep two modules with this offset cut into each other; negative if they are apart.</summary>
    public double Overlap(Point offset) => Math.Min(Footprint.X - Math.Abs(offset.X), Footprint.Y - Math.Abs(offset.Y));

    public Box At(Point centre) => Box.Centred(centre, Footprint);
}
