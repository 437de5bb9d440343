namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A = L·Lᵀ for a symmetric positive definite matrix, in place on its lower triangle.</summary>
internal static class Cholesky
{
    private const int Panel = 48;

    /// <summary>Returns false, leaving the matrix spoilt, if it is not positive definite.</summary>
    public static bool Factor(Dense<double> a)
    {
        if (a.Rows <= 2 * Panel)
            return FactorPanel(a, 0, a.Rows);
        Dense<double> transposed = new(a.Rows, Panel),
            update = new(a.Rows, Panel);
        for (var first = 0; first < a.Rows; first += Panel)
        {
            // What all earlier columns take from this panel is one matrix product.
            int width = Math.Min(Panel, a.Rows - first),
                below = a.Rows - first;
            a.View(first, width, first).TransposeTo(transposed);
            Products.Multiply(a.View(first, below, first), transposed.View(0, first, width), update.View(0, below, width));
            for (var i = 0; i < below; i++)
                Vectors.AddScaled(a.Row(first + i).Slice(first, width), -1, update.Row(i));
            if (!FactorPanel(a, first, first + width))
                return false;
        }
        return true;
    }

    private static bool FactorPanel(Dense<double> a, int first, int end)
    {
        for (var j = first; j < end; j++)
        {
            var known = a.Row(j)[first..j];
            var pivot = a[j, j] - Vectors.Dot<double>(known, known);
            if (!(pivot > 0))
                return false;
            a[j, j] = Math.Sqrt(pivot);
            var scale = 1 / a[j, j];
            // Column by column, the dot products are independent and overlap in the processor's pipeline.
            for (var i = j + 1; i < a.Rows; i++)
                a[i, j] = (a[i, j] - Vectors.Dot<double>(known, a.Row(i)[first..])) * scale;
        }
        return true;
    }

    /// <summary>b = A⁻¹b.</summary>
    public static void Solve(Dense<double> factor, Span<double> b)
    {
        SolveLower(factor, b);
        SolveUpper(factor, b);
    }

    /// <summary>b = L⁻¹b.</summary>
    public static void SolveLower(Dense<double> factor, Span<double> b)
    {
        for (var i = 0; i < factor.Rows; i++)
            b[i] = (b[i] - Vectors.Dot<double>(b[..i], factor.Row(i))) / factor[i, i];
    }

    /// <summary>b = L⁻ᵀb.</summary>
    public static void SolveUpper(Dense<double> factor, Span<double> b)
    {
        for (var i = factor.Rows - 1; i >= 0; i--)
        {
            b[i] /= factor[i, i];
            Vectors.AddScaled(b[..i], -b[i], factor.Row(i));
        }
    }

    private static Dense<double> InvertFactor(Dense<double> factor)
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
