namespace ClusterOpt.Algorithms.Weights;

/// <summary>Elements that stand where a few columns cross a few rows.</summary>
/// <param name="Xs">The columns' positions.</param>
/// <param name="Ys">The rows' positions.</param>
/// <param name="Cells">Each element's column and row.</param>
internal sealed record ElementGrid(double[] Xs, double[] Ys, (int Column, int Row)[] Cells)
{
    /// <summary>Null unless sums by rows save time. A triangular grid, which fills half of its crossings, still does.</summary>
    public static ElementGrid? Of(Point[] positions)
    {
        double[] xs = [.. positions.Select(p => p.X).Distinct()],
            ys = [.. positions.Select(p => p.Y).Distinct()];
        if (xs.Length * ys.Length > 2.2 * positions.Length || 4 * (xs.Length + ys.Length) > positions.Length)
            return null;
        return new(xs, ys, Array.ConvertAll(positions, p => (Array.IndexOf(xs, p.X), Array.IndexOf(ys, p.Y))));
    }
}
