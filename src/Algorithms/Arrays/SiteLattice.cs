namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A site's column and row. On a triangular lattice, each row begins half a pitch to the right of the one below.</summary>
internal readonly record struct Cell(int Column, int Row);

/// <summary>Sites as the cells of a rectangular or a triangular lattice whose rows run along x.</summary>
internal sealed record SiteLattice(Cell[] Cells, bool IsTriangular, Point Origin, Point Pitch)
{
    /// <summary>A site may stand this share of a pitch from its place, as rounded coordinates do.</summary>
    private const double Tolerance = 0.05;

    /// <exception cref="InvalidJobException">The sites stand on no such lattice, which is a fault of the given key.</exception>
    public static SiteLattice Of(IReadOnlyList<Point> sites, string key) =>
        Find(sites, Tolerance, 1)
        ?? throw new InvalidJobException(
            key,
            "the elements must stand on a rectangular or a triangular grid whose rows run along x, and these do not; "
                + "check their positions"
        );

    /// <summary>The coarsest lattice that has up to so many pitches in the smallest gap along each axis, or null.</summary>
    public static SiteLattice? Find(IReadOnlyList<Point> sites, double tolerance, int mostPitches)
    {
        var (low, least) = (Box.Around([.. sites]).Low, tolerance * Spacing.Smallest(sites));
        (int[] Counts, double Step)? Along(double[] distances) =>
            Enumerable
                .Range(1, mostPitches)
                .Select(pitches => Steps(distances, least, tolerance, pitches))
                .FirstOrDefault(fit => fit.HasValue);
        if (
            Along([.. sites.Select(site => site.X - low.X)]) is not var (columns, across)
            || Along([.. sites.Select(site => site.Y - low.Y)]) is not var (rows, upwards)
        )
            return null;
        var parity = (columns[0] + rows[0]) % 2;
        if (across == 0 || upwards == 0 || columns.Zip(rows).Any(cell => (cell.First + cell.Second) % 2 != parity))
        {
            var pitch = new Point(across > 0 ? across : upwards, upwards > 0 ? upwards : across);
            return new([.. columns.Zip(rows, (column, row) => new Cell(column, row))], false, low, pitch);
        }
        Cell[] slanted = [.. columns.Zip(rows, (column, row) => new Cell((column - row - parity) / 2, row))];
        return new(slanted, true, low + new Point(parity * across, 0), new(2 * across, upwards));
    }

    public SiteLattice Among(IEnumerable<int> sites) => this with { Cells = [.. sites.Select(site => Cells[site])] };

    /// <summary>For each site, the number of its block of so many columns and rows. Blocks at the edge may be short of sites.</summary>
    public int[] Blocks(int columns, int rows)
    {
        int Column(Cell cell) => cell.Column + (IsTriangular ? cell.Row / 2 : 0);
        var (left, bottom, numbers) = (Cells.Min(Column), Cells.Min(cell => cell.Row), new Dictionary<Cell, int>());
        return Array.ConvertAll(Cells, cell =>
        {
            var block = new Cell((Column(cell) - left) / columns, (cell.Row - bottom) / rows);
            numbers.TryAdd(block, numbers.Count);
            return numbers[block];
        });
    }

    /// <summary>The closed paths around these sites' cells, each of which is a pitch wide and a pitch high.</summary>
    public IEnumerable<Point[]> Outlines(IEnumerable<int> sites)
    {
        // In half pitches, anticlockwise. The long sides are split, since a triangular lattice lays its cells like bricks.
        (int X, int Y)[] around = [(-1, -1), (0, -1), (1, -1), (1, 1), (0, 1), (-1, 1), (-1, -1)];
        var edges = new List<(Point From, Point To)>();
        foreach (var (column, row) in sites.Select(site => Cells[site]))
        {
            var corners = Array.ConvertAll(around, to => new Point(2 * column + (IsTriangular ? row : 0) + to.X, 2 * row + to.Y));
            foreach (var (from, to) in corners.Zip(corners.Skip(1)))
            {
                if (!edges.Remove((to, from)))
                    edges.Add((from, to));
            }
        }
        while (edges.Count > 0)
        {
            var path = new List<Point>();
            for (var next = 0; next >= 0; next = edges.FindIndex(edge => edge.From == path[^1]))
            {
                path.Add(edges[next].To);
                edges.RemoveAt(next);
            }
            var turns = path.Where((at, i) => (at - path[(i + path.Count - 1) % path.Count]).Cross(path[(i + 1) % path.Count] - at) != 0);
            yield return [.. turns.Select(at => Origin + new Point(at.X * Pitch.X, at.Y * Pitch.Y) * 0.5)];
        }
    }

    /// <summary>Distances as whole steps, so many to their smallest gap. The step is 0 if they are all one.</summary>
    private static (int[] Counts, double Step)? Steps(double[] distances, double least, double tolerance, int pitches)
    {
        double[] sorted = [.. distances.Order()];
        double[] gaps = [.. sorted.Zip(sorted.Skip(1), (a, b) => b - a).Where(gap => gap > least)];
        if (gaps.Length == 0)
            return sorted[^1] <= least ? (new int[distances.Length], 0) : null;
        var smallest = gaps.Min() / pitches;
        var step = sorted[^1] / gaps.Sum(gap => Math.Round(gap / smallest));
        var counts = Array.ConvertAll(distances, distance => (int)Math.Round(distance / step));
        return distances.Zip(counts).All(site => Math.Abs(site.First / step - site.Second) <= tolerance) ? (counts, step) : null;
    }
}
