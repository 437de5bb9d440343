namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A = L·Lᵀ for a symmetric positive definite matrix, in place on its lower triangle.</summary>
internal static class Cholesky
{
    /// <summary>Returns false, leaving the matrix spoilt, if it is not positive definite.</summary>
    public static bool Factor(Dense<double> a)
    {
        for (var j = 0; j < a.Rows; j++)
        {
            var known = a.Row(j)[..j];
            var pivot = a[j, j] - Vectors.Dot<double>(known, known);
            if (!(pivot > 0))
                return false;
            a[j, j] = Math.Sqrt(pivot);
            var scale = 1 / a[j, j];
            // Column by column, the dot products are independent and overlap in the processor's pipeline.
            for (var i = j + 1; i < a.Rows; i++)
                a[i, j] = (a[i, j] - Vectors.Dot<double>(known, a.Row(i))) * scale;
        }
        return true;
    }

    /// <summary>b = A⁻¹b.</summary>
    public static void Solve(Dense<double> factor, Span<double> b)
    {
        for (var i = 0; i < factor.Rows; i++)
            b[i] = (b[i] - Vectors.Dot<double>(b[..i], factor.Row(i))) / factor[i, i];
        for (var i = factor.Rows - 1; i >= 0; i--)
        {
            b[i] /= factor[i, i];
            Vectors.AddScaled(b[..i], -b[i], factor.Row(i));
        }
    }

    /// <summary>L⁻¹.</summary>
    public static Dense<double> InvertFactor(Dense<double> factor)
    {
        var inverse = new Dense<double>(factor.Rows, factor.Rows);
        for (var i = 0; i < factor.Rows; i++)
        {
            var scale = 1 / factor[i, i];
            for (var k = 0; k < i; k++)
                Vectors.AddScaled(inverse.PaddedRow(i)[..Lanes.Pad(k + 1)], -factor[i, k] * scale, inverse.PaddedRow(k));
            inverse[i, i] = scale;
        }
        return inverse;
    }

    /// <summary>A⁻¹.</summary>
    public static Dense<double> Invert(Dense<double> factor)
    {
        var half = InvertFactor(factor);
        var inverse = new Dense<double>(factor.Rows, factor.Rows);
        Products.MultiplyTransposed(half, half, inverse);
        return inverse;
    }
}
