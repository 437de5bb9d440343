namespace ClusterOpt.Algorithms.Measurements;

/// <summary>A reference's pattern over |u| ≤ a and |v| ≤ b, with (a, b) the extent.</summary>
internal sealed class Target(Layout reference, Point extent)
{
    /// <summary>The mean of |F|².</summary>
    public double Energy => field > 0 ? field : field = Inner(reference, reference);

    public Overlaps Overlaps(Point[] others) => new(others, extent);

    /// <summary>Eq. 16 of Yang et al., in closed form: the energy of the difference over that of the reference.</summary>
    public double Nmse(Layout layout) => Math.Max(1 + (Inner(layout, layout) - 2 * Inner(layout, reference)) / Energy, 0);

    /// <summary>The real part of two patterns' inner product.</summary>
    private double Inner(Layout a, Layout b)
    {
        var overlaps = Overlaps(b.Positions);
        double[] re = [.. b.Weights.Select(w => w.Real)],
            im = [.. b.Weights.Select(w => w.Imaginary)];
        return a
            .Positions.Zip(a.Weights, (position, w) =>
            {
                overlaps.MoveTo(position);
                var row = overlaps.Value;
                return w.Real * Vectors.Dot(row, re) + w.Imaginary * Vectors.Dot(row, im);
            })
            .Sum();
    }
}
