namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The differences or the sums of an array's sites. A hole is a lattice point in their convex hull that no pair gives.</summary>
internal sealed class Coarray
{
    /// <summary>These keep the count to a fraction of a second.</summary>
    private const double MostCells = 4e6,
        MostCellsTimesElements = 4e9;

    /// <summary>A sparse array's smallest gap may be several pitches, and a loose fit would then find a grid under any layout.</summary>
    private const int MostPitchesInGap = 6;
    private const double Tolerance = 0.01;

    private readonly bool _isSum;
    private readonly int _columns;
    private readonly Cell _corner;
    private readonly byte[] _filled;

    /// <summary>The hull's first and last column in each row.</summary>
    private readonly (int First, int Last)[] _hull;

    public Coarray(SiteLattice lattice, bool isSum = false)
    {
        (Lattice, _isSum) = (lattice, isSum);
        var (low, size) = Extent(lattice.Cells);
        (_columns, _corner) = (2 * size.Column + 1, isSum ? new(2 * low.Column, 2 * low.Row) : new(-size.Column, -size.Row));

        // Rows are laid end to end in one set of bits, so that a shift adds an element to all the others at once.
        var places = Array.ConvertAll(lattice.Cells, cell => (cell.Row - low.Row) * _columns + cell.Column - low.Column);
        var (last, bytes) = (size.Row * _columns + size.Column, new byte[places.Max() / 8 + 1]);
        foreach (var place in places)
            bytes[place / 8] |= (byte)(1 << (place % 8));
        var (sites, lags) = (new BigInteger(bytes, isUnsigned: true), BigInteger.Zero);
        foreach (var place in places)
        {
            Cancellation.Check();
            lags |= sites << (isSum ? place : last - place);
        }
        _filled = new byte[2 * last / 8 + 1];
        lags.TryWriteBytes(_filled, out _, isUnsigned: true);
        Lags = _filled.Sum(bits => BitOperations.PopCount(bits));

        var rows = Enumerable.Range(0, 2 * size.Row + 1).ToArray();
        int? Outermost(int row, int sign) =>
            Enumerable.Range(0, _columns).Where(column => Has(column, row)).Max(column => (int?)(sign * column));
        var (left, right) = (Envelope([.. rows.Select(row => Outermost(row, -1))]), Envelope([.. rows.Select(row => Outermost(row, 1))]));
        _hull = [.. rows.Select(row => (-left[row], right[row]))];
        Holes = _hull.Sum(row => row.Last - row.First + 1) - Lags;
    }

    public SiteLattice Lattice { get; }

    /// <summary>The distinct lags. Differences count with both signs, and with zero.</summary>
    public int Lags { get; }

    public int Holes { get; }

    public bool IsLine => _hull.Length == 1;

    /// <summary>Pairs for each lag. For a hole-free line's differences this is Moffet's N(N − 1)/2L.</summary>
    public double Redundancy =>
        Lattice.Cells.Length * (_isSum ? (Lattice.Cells.Length + 1.0) / (2 * Lags) : (Lattice.Cells.Length - 1.0) / (Lags - 1));

    /// <summary>For a line's differences, the last lag before the first hole.</summary>
    public int? Contiguous =>
        IsLine && !_isSum ? Enumerable.Range(_columns / 2 + 1, _columns / 2).TakeWhile(column => Has(column, 0)).Count() : null;

    /// <summary>The differences of the elements that are on. Null if they stand on no grid, or on one that is too large.</summary>
    public static Coarray? Of(Layout layout)
    {
        Point[] sites = [.. layout.Positions.Where((_, n) => layout.Weights[n] != 0).Distinct()];
        if (sites.Length < 2 || SiteLattice.Find(sites, Tolerance, MostPitchesInGap) is not { } lattice)
            return null;
        var size = Extent(lattice.Cells).Size;
        var cells = (2.0 * size.Column + 1) * (2.0 * size.Row + 1);
        return cells <= MostCells && cells * sites.Length <= MostCellsTimesElements ? new(lattice) : null;
    }

    /// <summary>Every lattice point of the hull, in wavelengths.</summary>
    public IEnumerable<(Point At, bool IsHole)> Points() =>
        from row in Enumerable.Range(0, _hull.Length)
        from column in Enumerable.Range(_hull[row].First, _hull[row].Last - _hull[row].First + 1)
        let y = row + _corner.Row
        let x = column + _corner.Column + (Lattice.IsTriangular ? y / 2.0 : 0)
        select (new Point(x * Lattice.Pitch.X, y * Lattice.Pitch.Y) + Lattice.Origin * (_isSum ? 2 : 0), !Has(column, row));

    private static (Cell Low, Cell Size) Extent(Cell[] cells)
    {
        var low = new Cell(cells.Min(cell => cell.Column), cells.Min(cell => cell.Row));
        return (low, new(cells.Max(cell => cell.Column) - low.Column, cells.Max(cell => cell.Row) - low.Row));
    }

    /// <summary>The least concave function over the values, rounded down, by Andrew's monotone chain. Both ends have a value.</summary>
    private static int[] Envelope(int?[] values)
    {
        var chain = new List<Point>();
        for (var row = 0; row < values.Length; row++)
        {
            if (values[row] is not { } value)
                continue;
            var point = new Point(row, value);
            while (chain.Count > 1 && (chain[^1] - chain[^2]).Cross(point - chain[^1]) >= 0)
                chain.RemoveAt(chain.Count - 1);
            chain.Add(point);
        }
        var envelope = new List<int> { (int)chain[0].Y };
        foreach (var (from, to) in chain.Zip(chain.Skip(1)))
        {
            for (var row = from.X + 1; row <= to.X; row++)
                envelope.Add((int)(from.Y + Math.Floor((to.Y - from.Y) * (row - from.X) / (to.X - from.X))));
        }
        return [.. envelope];
    }

    private bool Has(int column, int row)
    {
        var (index, bit) = Math.DivRem(row * _columns + column, 8);
        return ((_filled[index] >> bit) & 1) == 1;
    }
}
