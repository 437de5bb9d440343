using System.Globalization;

namespace ClusterOpt.Formats.Results;

/// <summary>Tables of numbers, written so that they read back exactly. No user's text goes into them.</summary>
internal static class Csv
{
    public static string Table(string header, IEnumerable<double[]> rows) =>
        $"{header}\n{string.Concat(rows.Select(row => string.Join(',', row.Select(Cell)) + "\n"))}";

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static string Cell(double value) => (value + 0).ToString("R", CultureInfo.InvariantCulture);

    public static string Elements(Layout layout, double? wavelength) =>
        Table(
            $"x,y,w_re,w_im,amplitude,phase_deg{(wavelength is null ? "" : ",x_m,y_m")}",
            layout.Positions.Zip(layout.Weights, (p, w) =>
                (double[])
                    [
                        p.X,
                        p.Y,
                        w.Real,
                        w.Imaginary,
                        w.Magnitude,
                        double.RadiansToDegrees(w.Phase),
                        .. wavelength is { } metres ? [p.X * metres, p.Y * metres] : (double[])[],
                    ]
            )
        );
}
