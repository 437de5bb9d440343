namespace ClusterOpt.Algorithms.Tiling;

/// <summary>
/// Each site's field for a unit drive, in those directions of a set that count in some case. Safe to share between threads.
/// </summary>
internal sealed class SiteRows
{
    private readonly int[] _kept;
    private readonly Point[] _sites;
    private readonly Dense<float> _sines;

    /// <param name="parts">The set, with its weights in each case that uses it.</param>
    /// <param name="response">The sites.</param>
    /// <param name="isTabulated">If not, the sites must be identical, uncoupled elements that see far sources.</param>
    public SiteRows(WeightedSet[] parts, ArrayResponse response, bool isTabulated)
    {
        var set = parts[0].Set;
        _kept = [.. Enumerable.Range(0, set.Directions.Length).Where(i => parts.Any(part => part.Weights[i] > 0))];
        (_sites, _sines) = (response.Geometry.InPlane, new(2, Length));
        Table = isTabulated ? new(response.Count, Length) : null;
        foreach (var (i, direction) in _kept.Select(i => set.Directions[i]).Index())
        {
            Cancellation.Check();
            (_sines[0, i], _sines[1, i]) = ((float)(set.Frequency * direction.U), (float)(set.Frequency * direction.V));
            if (Table is null)
                continue;
            var fields = response.Currents(response.PerCurrent(direction, set.Frequency, set.Nearness).X, set.Frequency);
            for (var site = 0; site < fields.Length; site++)
                Table[site, i] = fields[site];
        }
    }

    public int Length => Lanes.Pad(Math.Max(_kept.Length, 1));

    /// <summary>A row for each site. Without it, <see cref="Write"/> computes them.</summary>
    public ComplexDense<float>? Table { get; }

    /// <summary>What a case multiplies the power by, in each of these directions.</summary>
    public float[] PowerWeights(WeightedSet part) =>
        [.. _kept.Select(i => part.Weights[i] * part.Weights[i]), .. new float[Length - _kept.Length]];

    public void Write(int site, ComplexDense<float> rows, int row)
    {
        var (x, y) = ((float)_sites[site].X, (float)_sites[site].Y);
        Phasors.Fill(_sines.PaddedRow(0), x, _sines.PaddedRow(1), y, rows.Re.PaddedRow(row), rows.Im.PaddedRow(row));
    }
}
