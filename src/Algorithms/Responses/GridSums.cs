namespace ClusterOpt.Algorithms.Responses;

/// <summary>The directions (±U[i], V[j]), in axes of the grid's own. Real weights give the other half of the plane.</summary>
internal interface IDirectionGrid
{
    /// <summary>Midpoints of equal steps from zero.</summary>
    double[] U { get; }

    /// <summary>The same, and as many as fill whole registers.</summary>
    double[] V { get; }

    /// <summary>The weights, and zero outside the region: a row for each U, then one for each −U.</summary>
    float[][] Mask { get; }

    /// <summary>A position in the grid's axes.</summary>
    Point Coordinates(Point position);
}

/// <summary>
/// The four sums Σw·(cos or sin of 2πxu)·(cos or sin of 2πyv) on a grid, with the cosines first along either side. With real
/// weights they give the field at (u, v) and at (−u, v). For one thread.
/// </summary>
internal abstract class GridSums<T>
    where T : unmanaged, INumber<T>
{
    protected const int X = 0,
        Y = 1,
        Weight = 2;

    /// <summary>From rows of x, y and weight.</summary>
    public abstract void Compute(Dense<T> elements, Dense<T> sums);

    /// <summary>From the adjoints of the last sums: rows of slopes in x and y, both but for 2πw, and in the weights.</summary>
    public abstract void Slopes(Dense<T> adjoints, Dense<T> slopes);
}
