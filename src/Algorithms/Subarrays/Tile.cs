namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>A grid of equal elements on a rectangular module. Modules may touch, but not overlap.</summary>
/// <param name="Columns">Elements along x.</param>
/// <param name="Rows">Elements along y.</param>
/// <param name="Pitch">Their pitches, in wavelengths.</param>
/// <param name="Footprint">The module's size.</param>
public sealed record Tile(int Columns, int Rows, Point Pitch, Point Footprint)
{
    internal static readonly Tile Single = new(1, 1, new Point(1, 1), new Point(1, 1));

    /// <summary>Elements that stand on no grid, from the module's centre. The grid then only counts them.</summary>
    internal Point[]? Positions { get; private init; }

    internal int Elements => Columns * Rows;

    /// <summary>Each element, from the module's centre.</summary>
    internal Point[] Offsets => Positions ?? Layout.Grid(Columns, Rows, Pitch.X, Pitch.Y).Positions;

    internal static Tile Of(Point[] positions, Point footprint) => new(positions.Length, 1, footprint, footprint) { Positions = positions };

    internal Symmetric2 Covariance => new(Pitch.X * Pitch.X * (Columns * Columns - 1) / 12, 0, Pitch.Y * Pitch.Y * (Rows * Rows - 1) / 12);

    /// <summary>The tile's own amplitude, 1 at broadside. The array's is this times that of the centres.</summary>
    internal double Amplitude(Point direction) =>
        Math.Abs(LineFactor(Columns, Pitch.X * direction.X) * LineFactor(Rows, Pitch.Y * direction.Y));

    internal static double LineFactor(int count, double turns) =>
        double.SinPi(turns) is var below && Math.Abs(below) > 1e-9 ? double.SinPi(count * turns) / (count * below) : 1;

    /// <summary>How deep two modules with this offset cut into each other; negative if they are apart.</summary>
    internal double Overlap(Point offset) => Math.Min(Footprint.X - Math.Abs(offset.X), Footprint.Y - Math.Abs(offset.Y));

    internal TurnedBox At(Point centre) => new(centre, Footprint, new Point(1, 0));

    internal TurnedBox At(Poses poses, int tile) => new(poses.Centres[tile], Footprint, poses.Axis(tile));
}
