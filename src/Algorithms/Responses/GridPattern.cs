namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// A planar layout's power on a u-v grid. The grid is separable, so the field is a matrix product. The cosines and sines
/// of v serve for v and −v alike, which halves the work.
/// </summary>
internal static class GridPattern
{
    private const int StripRows = 64;

    /// <summary>The power at (u[i], j·vStep) for j from −vSteps to vSteps, one row at a time. The row's buffer is reused.</summary>
    public static IEnumerable<double[]> Rows(Layout layout, double[] u, double vStep, int vSteps)
    {
        int count = layout.Count,
            half = vSteps + 1,
            padded = Lanes.Pad(half),
            strip = Math.Min(StripRows, u.Length);
        var scratch = new Dense<double>(3, count);
        var steps = Enumerable.Range(0, padded).Select(j => j * vStep).ToArray();
        var alongV = new Dense<double>(count, 2 * padded);
        for (var k = 0; k < count; k++)
        {
            scratch[0, k] = layout.Positions[k].X;
            Phasors.Fill(steps, layout.Positions[k].Y, alongV.Row(k)[..padded], alongV.Row(k)[padded..]);
        }
        var alongU = new Dense<double>(2 * strip, count);
        var sums = new Dense<double>(2 * strip, 2 * padded);
        var power = new double[2 * vSteps + 1];
        for (var first = 0; first < u.Length; first += strip)
        {
            var rows = Math.Min(strip, u.Length - first);
            for (var i = 0; i < rows; i++)
                Weigh(layout.Weights, u[first + i], scratch, alongU.Row(2 * i), alongU.Row(2 * i + 1));
            Products.Multiply(alongU, alongV, sums);
            for (var i = 0; i < rows; i++)
            {
                Unfold(sums.Row(2 * i), sums.Row(2 * i + 1), padded, power);
                yield return power;
            }
        }
    }

    private static void Weigh(Complex[] weights, double u, Dense<double> scratch, Span<double> re, Span<double> im)
    {
        Span<double> cos = scratch.PaddedRow(1),
            sin = scratch.PaddedRow(2);
        Phasors.Fill(scratch.PaddedRow(0), u, cos, sin);
        for (var k = 0; k < weights.Length; k++)
        {
            re[k] = weights[k].Real * cos[k] - weights[k].Imaginary * sin[k];
            im[k] = weights[k].Real * sin[k] + weights[k].Imaginary * cos[k];
        }
    }

    private static void Unfold(Span<double> re, Span<double> im, int sines, double[] power)
    {
        var middle = power.Length / 2;
        for (var j = 0; j <= middle; j++)
        {
            power[middle + j] = Scalars.Square(re[j] - im[sines + j]) + Scalars.Square(im[j] + re[sines + j]);
            power[middle - j] = Scalars.Square(re[j] + im[sines + j]) + Scalars.Square(im[j] - re[sines + j]);
        }
    }
}
