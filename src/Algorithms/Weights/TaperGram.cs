namespace ClusterOpt.Algorithms.Weights;

/// <summary>Quadratic forms in a taper, whose variables are its real parts and then any imaginary ones.</summary>
internal static class TaperGram
{
    private const int Strip = 256;

    /// <summary>Two rows that give the real part of scale·Σ fieldsₙ·wₙ, and its imaginary part times a share.</summary>
    public static void WriteRows(Dense<double> matrix, int row, Complex[] fields, Complex scale, bool isReal, double share = 1)
    {
        for (var n = 0; n < fields.Length; n++)
        {
            var phasor = scale * fields[n];
            (matrix[row, n], matrix[row + 1, n]) = (phasor.Real, share * phasor.Imaginary);
            if (!isReal)
                (matrix[row, fields.Length + n], matrix[row + 1, fields.Length + n]) = (-phasor.Imaginary, share * phasor.Real);
        }
    }

    /// <summary>The lower half of the sum of such rows' squares.</summary>
    public static Dense<double> Sum(int count, IEnumerable<(Complex[] Fields, Complex Scale, double Share)> terms, bool isReal)
    {
        var size = count * (isReal ? 1 : 2);
        Dense<double> rows = new(2 * Strip, size),
            part = new(size, size),
            gram = new(size, size);
        foreach (var strip in terms.Chunk(Strip))
        {
            foreach (var (i, (fields, scale, share)) in strip.Index())
                WriteRows(rows, 2 * i, fields, scale, isReal, share);
            Products.LowerGram(rows.View(0, 2 * strip.Length, size), part);
            Add(gram, 1, part);
        }
        return gram;
    }

    /// <summary>gram += scale·part, in the lower half.</summary>
    public static void Add(Dense<double> gram, double scale, Dense<double> part)
    {
        for (var i = 0; i < gram.Rows; i++)
            Vectors.AddScaled(gram.Row(i)[..(i + 1)], scale, part.Row(i));
    }

    /// <summary>The Cholesky factor of that sum plus a ridge. Null if rounding leaves it singular.</summary>
    public static Dense<double>? Factor(Dense<double> gram, double ridge)
    {
        var factor = new Dense<double>(gram.Rows, gram.Rows);
        for (var i = 0; i < gram.Rows; i++)
        {
            gram.Row(i).CopyTo(factor.Row(i));
            factor[i, i] += ridge;
        }
        return Cholesky.Factor(factor) ? factor : null;
    }
}
