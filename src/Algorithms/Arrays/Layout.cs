namespace ClusterOpt.Algorithms.Arrays;

/// <summary>Isotropic elements in a plane. The pattern is F(u, v) = Σ w·exp(+j2π(xu + yv)), with weights as applied.</summary>
public sealed class Layout
{
    /// <summary>Takes positions in wavelengths and one weight for each.</summary>
    /// <exception cref="ArgumentException">There is no element, the counts differ, or a value is not finite.</exception>
    public Layout(Point[] positions, Complex[] weights)
    {
        if (positions.Length == 0 || positions.Length != weights.Length)
            throw new ArgumentException($"A layout needs one weight per position, not {weights.Length} for {positions.Length}.");
        if (!positions.All(p => double.IsFinite(p.X) && double.IsFinite(p.Y)) || !weights.All(Complex.IsFinite))
            throw new ArgumentException("Positions and weights must be finite.");
        Positions = positions;
        Weights = weights;
    }

    /// <summary>Positions in wavelengths.</summary>
    public Point[] Positions { get; init; }

    /// <summary>Complex weights, as applied.</summary>
    public Complex[] Weights { get; init; }

    /// <summary>The number of elements.</summary>
    public int Count => Positions.Length;

    internal Box Bounds => Box.Around(Positions);

    internal bool IsReal => Weights.All(w => w.Imaginary == 0);

    /// <summary>Whether all weights have one phase, so that no direction is stronger than broadside.</summary>
    internal bool IsCophased => Weights.Aggregate(Complex.Add).Magnitude >= (1 - 1e-12) * Weights.Sum(Complex.Abs);

    /// <summary>Equal weights at the given positions.</summary>
    public static Layout Uniform(params Point[] positions) => new(positions, [.. positions.Select(_ => Complex.One)]);

    /// <summary>A rectangular grid centred on the origin, with the taper along each axis and a largest weight of 1.</summary>
    public static Layout Grid(int columns, int rows, double spacingX, double spacingY, Taper? taper = null)
    {
        taper ??= Taper.Uniform;
        double[] alongX = taper.Weights(columns),
            alongY = taper.Weights(rows);
        var cells = Enumerable.Range(0, checked(columns * rows)).Select(k => Math.DivRem(k, rows)).ToArray();
        return new Layout(
            [.. cells.Select(c => new Point((c.Quotient - (columns - 1) / 2.0) * spacingX, (c.Remainder - (rows - 1) / 2.0) * spacingY))],
            [.. cells.Select(c => (Complex)(alongX[c.Quotient] * alongY[c.Remainder]))]
        );
    }

    /// <summary>The same elements with the phases that move the beam from broadside to the direction (u, v).</summary>
    public Layout Steered(Point direction) => new(Positions, [.. Weights.Zip(Positions, (w, p) => w * Phasors.Of(-p.Dot(direction)))]);

    internal static Layout Real(Point[] positions, IEnumerable<double> weights) => new(positions, [.. weights.Select(w => (Complex)w)]);
}
