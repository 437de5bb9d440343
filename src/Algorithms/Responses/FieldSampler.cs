namespace ClusterOpt.Algorithms.Responses;

/// <summary>Directions at one frequency: a list, or the rows of a grid end to end. Safe to share between threads.</summary>
internal sealed class DirectionSet(Direction[] directions, double frequency)
{
    public Direction[] Directions => directions;
    public double Frequency => frequency;

    /// <inheritdoc cref="Case.Nearness"/>
    public double Nearness { get; init; }

    /// <summary>The length of a row. A list is one row.</summary>
    public int Columns { get; init; } = directions.Length;

    /// <summary>For a grid in sine space: the positive u, whose negatives come first, and every v.</summary>
    public (double[] U, double[] V)? Axes { get; private init; }

    /// <summary>The midpoints of about so many cells to a unit of u and of v. Rows fill whole registers.</summary>
    public static DirectionSet InSineSpace(Point extent, Point density, double frequency, double nearness = 0)
    {
        var rows = (int)Math.Ceiling(extent.X * density.X);
        var columns = Lanes.Pad((int)(1.9 * extent.Y * density.Y) + 1);
        var us = Scalars.Midpoints(extent.X, rows);
        double[] vs = [.. Enumerable.Range(0, columns).Select(j => ((2.0 * j + 1) / columns - 1) * extent.Y)];
        var everyU = us.Reverse().Select(u => -u).Concat(us);
        return new([.. everyU.SelectMany(u => vs.Select(v => Direction.FromSines(new(u, v))))], frequency)
        {
            Columns = columns,
            Nearness = nearness,
            Axes = (us, vs),
        };
    }
}

/// <summary>For adjoints Qᵢ of the fields: Σ Qᵢ·∂Fᵢ/∂Iₙ, and perhaps how that changes as element n moves along x and y.</summary>
internal sealed class Sensitivities(int count, bool withPositions)
{
    public Complex[] ToCurrent { get; } = new Complex[count];
    public Complex[] AlongX { get; } = new Complex[withPositions ? count : 0];
    public Complex[] AlongY { get; } = new Complex[withPositions ? count : 0];
    public bool HasPositions => withPositions;

    public void Clear()
    {
        Array.Clear(ToCurrent);
        Array.Clear(AlongX);
        Array.Clear(AlongY);
    }
}

/// <summary>The linear map from an array's currents to its fields in a set of directions, and the adjoint of that map.</summary>
internal abstract class FieldSampler
{
    /// <summary>Writes a row of fields for each polarisation, without the factor that all elements share.</summary>
    public abstract void Radiate(ReadOnlySpan<Complex> currents, ComplexDense<float> fields);

    /// <summary>Adds what the adjoints in the first row make of each element.</summary>
    public abstract void Backproject(ComplexDense<float> adjoints, Sensitivities sums);
}

/// <summary>Any response, from a table of each element's field in each direction. Safe to share between threads.</summary>
internal sealed class TableSampler : FieldSampler
{
    private readonly ComplexDense<float>[] _tables;

    public TableSampler(DirectionSet set, ArrayResponse response)
    {
        var polarisations = response.Elements.Embedded is null ? 1 : 2;
        _tables = [.. Enumerable.Range(0, polarisations).Select(_ => new ComplexDense<float>(response.Count, set.Directions.Length))];
        foreach (var (i, direction) in set.Directions.Index())
        {
            Cancellation.Check();
            var (x, y) = response.PerCurrent(direction, set.Frequency, set.Nearness);
            for (var n = 0; n < x.Length; n++)
                _tables[0][n, i] = x[n];
            for (var n = 0; n < y.Length; n++)
                _tables[1][n, i] = y[n];
        }
    }

    public override void Radiate(ReadOnlySpan<Complex> currents, ComplexDense<float> fields)
    {
        for (var row = 0; row < _tables.Length; row++)
            Sum(_tables[row], currents, fields, row);
    }

    public override void Backproject(ComplexDense<float> adjoints, Sensitivities sums)
    {
        for (var n = 0; n < sums.ToCurrent.Length; n++)
            sums.ToCurrent[n] += _tables[0].Dot(n, adjoints, 0);
    }

    /// <summary>A row of fields becomes the sum of the table's rows, each times its current.</summary>
    public static void Sum(ComplexDense<float> table, ReadOnlySpan<Complex> currents, ComplexDense<float> fields, int row)
    {
        fields.Clear(row);
        // A few rows at a time are read in order, which a table that is larger than the cache needs.
        const int RowsAtOnce = 8;
        for (var first = 0; first < currents.Length; first += RowsAtOnce)
            fields.AddRows(row, currents[first..Math.Min(first + RowsAtOnce, currents.Length)], table, first);
    }
}
