using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Tests.Support;

internal static class Numbers
{
    public static double[] Normals(this RandomStream random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Normal())];

    public static Layout Layout(this RandomStream random, int count, double size, bool complex = false) =>
        new(
            [.. Enumerable.Range(0, count).Select(_ => Box.Centred(default, new Point(size, size)).Draw(random))],
            [.. Enumerable.Range(0, count).Select(_ => new Complex(random.Uniform(0.5, 1.5), complex ? random.Uniform(-0.3, 0.3) : 0))]
        );

    /// <summary>The pattern by its definition, sharing no code with the kernels.</summary>
    public static Complex Field(this Layout layout, double u, double v)
    {
        var field = Complex.Zero;
        for (var k = 0; k < layout.Count; k++)
            field +=
                layout.Weights[k] * Complex.FromPolarCoordinates(1, Math.Tau * (layout.Positions[k].X * u + layout.Positions[k].Y * v));
        return field;
    }

    public static Dense<double> ToDense(this Matrix<double> matrix)
    {
        var dense = new Dense<double>(matrix.RowCount, matrix.ColumnCount);
        foreach (var (i, j, value) in matrix.EnumerateIndexed())
            dense[i, j] = value;
        return dense;
    }

    public static Matrix<double> ToMatrix(this Dense<double> dense) =>
        Matrix<double>.Build.Dense(dense.Rows, dense.Columns, (i, j) => dense[i, j]);

    public static void AssertGradient(SmoothCost cost, double[] x, double tolerance = 1e-6, double step = 1e-6)
    {
        double[] gradient = new double[x.Length],
            unused = new double[x.Length];
        cost(x, gradient);
        Assert.Contains(gradient, slope => Math.Abs(slope) > 100 * tolerance);
        for (var i = 0; i < x.Length; i++)
        {
            double[] up = [.. x],
                down = [.. x];
            (up[i], down[i]) = (x[i] + step, x[i] - step);
            Assert.Equal((cost(up, unused) - cost(down, unused)) / (2 * step), gradient[i], tolerance * Math.Max(1, Math.Abs(gradient[i])));
        }
    }
}
