namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// The grid G of Gupta et al.: the sites at which a tile lies wholly inside the aperture. Site s is (s / Rows, s % Rows).
/// </summary>
internal sealed class SiteGrid
{
    private readonly SubarrayJob _job;
    private readonly Point _origin;
    private readonly double[] _coupling;

    public SiteGrid(SubarrayJob job, int columns, int rows)
    {
        var bounds = job.Aperture.Bounds;
        (_job, Pitch) = (job, new Point(bounds.Size.X / columns, bounds.Size.Y / rows));
        // Sites so near the bounds that a tile would stick out are left off.
        int Margin(double footprint, double pitch) => (int)Math.Ceiling((footprint / pitch - 1) / 2 - 1e-9);
        int marginX = Margin(job.Tile.Footprint.X, Pitch.X),
            marginY = Margin(job.Tile.Footprint.Y, Pitch.Y);
        (Columns, Rows) = (Math.Max(columns - 2 * marginX, 0), Math.Max(rows - 2 * marginY, 0));
        _origin = bounds.Low + new Point((marginX + 0.5) * Pitch.X, (marginY + 0.5) * Pitch.Y);
        Reach = ((int)Math.Ceiling(job.Tile.Footprint.X / Pitch.X - 1e-9), (int)Math.Ceiling(job.Tile.Footprint.Y / Pitch.Y - 1e-9));
        IsUsable = [.. Enumerable.Range(0, Count).Select(site => job.Admits([], Position(site)))];
        _coupling = new double[Count];
        Array.Fill(_coupling, double.NaN);
    }

    public int Columns { get; }
    public int Rows { get; }
    public Point Pitch { get; }
    public bool[] IsUsable { get; }

    /// <summary>Two tiles overlap if they are fewer than this many sites apart along both axes.</summary>
    public (int Columns, int Rows) Reach { get; }

    public int Count => Columns * Rows;

    public Point Position(int site) => _origin + new Point(site / Rows * Pitch.X, site % Rows * Pitch.Y);

    /// <summary>
    /// The usable sites nearest to the corner, the middle and halfway between. Mirror images make the other quadrants redundant.
    /// </summary>
    public int[] Roots(bool everyQuadrant)
    {
        int[] Along(int count) => [0, count / 4, (count - 1) / 2, .. everyQuadrant ? [3 * count / 4, count - 1] : (int[])[]];
        var usable = Enumerable.Range(0, Count).Where(site => IsUsable[site]).ToArray();
        return
        [
            .. Along(Columns)
                .SelectMany(i => Along(Rows).Select(j => usable.MinBy(site => (Position(site) - Position(i * Rows + j)).LengthSquared)))
                .Distinct(),
        ];
    }

    /// <summary>ΣΣ sin(2πd)/(2πd) over the elements of tiles on these sites.</summary>
    public double Radiated(ReadOnlySpan<ushort> sites)
    {
        Span<(int Column, int Row)> cells = stackalloc (int, int)[sites.Length];
        var sum = sites.Length * Coupling(0, 0);
        for (var a = 0; a < sites.Length; a++)
        {
            cells[a] = Math.DivRem((int)sites[a], Rows);
            for (var b = 0; b < a; b++)
                sum += 2 * Coupling(Math.Abs(cells[a].Column - cells[b].Column), Math.Abs(cells[a].Row - cells[b].Row));
        }
        return sum;
    }

    /// <summary>The sum between two tiles so many sites apart, kept once computed. Threads that race write the same value.</summary>
    private double Coupling(int columns, int rows)
    {
        ref var known = ref _coupling[columns * Rows + rows];
        if (!double.IsNaN(known))
            return known;
        var (tile, sum) = (_job.Tile, 0.0);
        for (var i = 1 - tile.Columns; i < tile.Columns; i++)
        {
            for (var j = 1 - tile.Rows; j < tile.Rows; j++)
            {
                var gap = new Point(columns * Pitch.X + i * tile.Pitch.X, rows * Pitch.Y + j * tile.Pitch.Y);
                sum += (tile.Columns - Math.Abs(i)) * (tile.Rows - Math.Abs(j)) * Scalars.Sinc(2 * gap.Length);
            }
        }
        return known = sum;
    }
}
