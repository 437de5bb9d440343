namespace ClusterOpt.Algorithms.Numerics.Cones;

/// <summary>|x[Re] + j·x[Im]| ≤ x[Bound].</summary>
internal readonly record struct ModulusBound(int Bound, int Re, int Im);

/// <summary>
/// Minimise ½xᵀPx + cᵀx subject to Ax = b, some modulus bounds, and Mx + h lying in second-order cones of the given sizes.
/// A must have full rank, and every variable must appear in P or in a cone. The costs c and offsets h may change between solves.
/// </summary>
internal sealed class ConeProblem(int variables, int equalities, ModulusBound[] bounds, int[] coneSizes)
{
    public int Variables => variables;
    public ModulusBound[] Bounds => bounds;
    public int[] ConeSizes => coneSizes;
    public Dense<double>? P { get; init; }
    public double[] C { get; } = new double[variables];
    public Dense<double> A { get; } = new(equalities, variables);
    public double[] B { get; } = new double[equalities];
    public Dense<double> M { get; } = new(coneSizes.Sum(), variables);
    public double[] H { get; } = new double[coneSizes.Sum()];

    /// <summary>The cones' entries that x makes, without the offsets: first the modulus bounds, then the rows of M.</summary>
    public void ToCones(double[] x, double[] cones)
    {
        for (var k = 0; k < bounds.Length; k++)
            (cones[3 * k], cones[3 * k + 1], cones[3 * k + 2]) = (x[bounds[k].Bound], x[bounds[k].Re], x[bounds[k].Im]);
        Vectors.Multiply(M, x, cones.AsSpan(3 * bounds.Length));
    }

    /// <summary>Adds the transpose of <see cref="ToCones"/>, scaled.</summary>
    public void AddFromCones(Span<double> x, double scale, double[] cones)
    {
        for (var k = 0; k < bounds.Length; k++)
        {
            x[bounds[k].Bound] += scale * cones[3 * k];
            x[bounds[k].Re] += scale * cones[3 * k + 1];
            x[bounds[k].Im] += scale * cones[3 * k + 2];
        }
        for (var row = 0; row < M.Rows; row++)
            Vectors.AddScaled(x[..variables], scale * cones[3 * bounds.Length + row], M.Row(row));
    }

    /// <summary>Makes equalities row and row + 1 say Σ w·a = 1, for complex weights whose parts begin at these variables.</summary>
    public void RequireUnitGain(int row, int re, int im, Complex[] steering)
    {
        Vectors.WriteComplexRow(A, row, re, im, steering);
        B[row] = 1;
    }
}
