namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// Every site's phasors, on a grid of directions and in a list of further ones. On the grid they are kept along u for each
/// distinct x and along v for each distinct y, so a lattice of any size needs only small tables. Safe to share between threads.
/// </summary>
internal sealed class SiteTables : ISiteModel
{
    /// <summary>A list whose table has more entries than this is slower than a grid.</summary>
    public const int LargestList = 300_000;

    private const int MostEdgeEntries = 3_000_000;

    /// <param name="sites">Orbit by orbit.</param>
    /// <param name="folds">The sites in an orbit, which are occupied together.</param>
    /// <param name="grid">The grid, or null for the list alone.</param>
    /// <param name="list">Further directions.</param>
    /// <param name="always">Sites that stay occupied. They come after the orbits, as one more.</param>
    public SiteTables(Point[] sites, int folds, IDirectionGrid? grid, Sample[] list, Point[] always)
    {
        (Orbits, Folds, Shortlist) = (sites.Length / folds, folds, grid is null ? 3 : 1);
        Point[] all = [.. sites, .. always];
        var scratch = new Dense<float>(4, list.Length);
        (Listed, ListMask) = (new(Orbits + 1, 2 * scratch.Width), new float[scratch.Width]);
        foreach (var (i, (direction, weight)) in list.Index())
            (scratch[0, i], scratch[1, i], ListMask[i]) = ((float)direction.X, (float)direction.Y, (float)(weight * weight));
        foreach (var (k, (x, y)) in all.Index())
        {
            Phasors.Fill(scratch.PaddedRow(0), (float)x, scratch.PaddedRow(1), (float)y, scratch.PaddedRow(2), scratch.PaddedRow(3));
            var row = Listed.Row(Math.Min(k / folds, Orbits));
            Vectors.AddScaled(row[..scratch.Width], 1, scratch.PaddedRow(2));
            Vectors.AddScaled(row[scratch.Width..], 1, scratch.PaddedRow(3));
        }
        (Columns, AlongU) = Tabulate(all.Select(site => grid?.Coordinates(site).X ?? 0), grid?.U ?? []);
        (Rows, AlongV) = Tabulate(all.Select(site => grid?.Coordinates(site).Y ?? 0), grid?.V ?? []);
        GridMask = new Dense<float>(AlongU.Columns, AlongV.Columns / 2);
        foreach (var (i, row) in (grid?.Mask ?? []).Index())
            Array.ConvertAll(row, weight => weight * weight).CopyTo(GridMask.Row(i));
    }

    public int Orbits { get; }
    public int Folds { get; }

    /// <summary>A row for each orbit: real parts, then imaginary parts.</summary>
    public Dense<float> Listed { get; }

    /// <summary>A row for each distinct x or y: cosines, then sines.</summary>
    public Dense<float> AlongU { get; }

    /// <inheritdoc cref="AlongU"/>
    public Dense<float> AlongV { get; }

    /// <summary>Each site's row in those tables.</summary>
    public int[] Columns { get; }

    /// <inheritdoc cref="Columns"/>
    public int[] Rows { get; }

    /// <summary>The squared weights of the directions.</summary>
    public float[] ListMask { get; }

    /// <inheritdoc cref="ListMask"/>
    public Dense<float> GridMask { get; }

    /// <summary>A try on a whole grid costs as much as a step.</summary>
    public int Shortlist { get; init; }

    public double Work =>
        0.6
        + Listed.Columns * (8e-4 + Orbits * (Orbits * Listed.Columns > LargestList ? 7e-5 : 4e-5))
        + AlongU.Columns * AlongV.Columns * (1.2e-3 + AlongU.Rows * 4e-5 + (Shortlist - 1) * 5e-4)
        + Columns.Length * (0.008 + AlongV.Columns * 5e-5);

    /// <summary>The modelled microseconds of trying one orbit.</summary>
    public double WorkOfTry => 0.2 + Listed.Columns * 6e-4 + AlongU.Columns * AlongV.Columns * 9e-4;

    public ISiteCost Cost(int power) => SiteFields.Create(this, power);

    /// <summary>For sites that are sampled like any array: in one list if that is small, and else on the grid.</summary>
    public static SiteTables Of(Point[] sites, int folds, SidelobeSamples samples, Point[] always, int? mostSites = null)
    {
        var count = mostSites ?? sites.Length / folds;
        return (long)samples.U.Length * samples.V.Length * 2 * count <= LargestList
            ? new(sites, folds, null, [.. samples.Edges, .. samples.OnGrid()], always)
            : new(sites, folds, samples, [.. samples.Edges.Take(MostEdgeEntries / count)], always);
    }

    private static (int[] Indices, Dense<float> Table) Tabulate(IEnumerable<double> coordinates, double[] axis)
    {
        var distinct = new Dictionary<double, int>();
        int[] indices =
        [
            .. coordinates
                .Select(at => Math.Round(at, 5) + 0)
                .Select(at => distinct.TryAdd(at, distinct.Count) ? distinct.Count - 1 : distinct[at]),
        ];
        var table = new Dense<float>(distinct.Count, 2 * axis.Length);
        foreach (var (at, row) in distinct)
        {
            for (var i = 0; i < axis.Length; i++)
            {
                var phasor = Phasors.Of(at * axis[i]);
                (table[row, i], table[row, axis.Length + i]) = ((float)phasor.Real, (float)phasor.Imaginary);
            }
        }
        return (indices, table);
    }
}
