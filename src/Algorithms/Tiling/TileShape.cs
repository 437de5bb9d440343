namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Sites that share a channel. A tile may lie in any turn or mirror image that its lattice allows.</summary>
/// <param name="Cells">Each site's column and row.</param>
public sealed record TileShape(IReadOnlyList<(int Column, int Row)> Cells)
{
    /// <summary>Larger tiles interlock so tightly that few covers lie near each other.</summary>
    internal const int MostCells = 8;

    /// <summary>Two neighbours.</summary>
    public static TileShape Domino { get; } = new([(0, 0), (1, 0)]);

    /// <summary>Three sites around a corner.</summary>
    public static TileShape LTromino { get; } = new([(0, 0), (1, 0), (0, 1)]);

    /// <summary>Three in a row, and one beside an end.</summary>
    public static TileShape LTetromino { get; } = new([(0, 0), (1, 0), (2, 0), (0, 1)]);

    /// <summary>Every turn and mirror image, as offsets from one of its cells. Some may be alike.</summary>
    internal IEnumerable<Cell[]> Poses(bool isTriangular)
    {
        Cell[] pose = [.. Cells.Select(cell => new Cell(cell.Column - Cells[0].Column, cell.Row - Cells[0].Row))];
        for (var turn = 0; turn < (isTriangular ? 6 : 4); turn++)
        {
            yield return pose;
            yield return Array.ConvertAll(pose, cell => new Cell(cell.Row, cell.Column));
            pose = Array.ConvertAll(pose, cell => new Cell(-cell.Row, cell.Column + (isTriangular ? cell.Row : 0)));
        }
    }
}
