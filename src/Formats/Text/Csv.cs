using System.Globalization;

namespace ClusterOpt.Formats.Text;

/// <summary>Tables, written so that numbers read back exactly and text stays text.</summary>
internal static class Csv
{
    public static string Table(string header, IEnumerable<double[]> rows) =>
        $"{header}\n{string.Concat(rows.Select(row => string.Join(',', row.Select(Cell)) + "\n"))}";

    public static string Texts(IEnumerable<string[]> rows) => string.Concat(rows.Select(row => string.Join(',', row.Select(Cell)) + "\n"));

    /// <summary>A spreadsheet would run a cell that begins like a formula, so that gets an apostrophe.</summary>
    private static string Cell(string text)
    {
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !double.TryParse(text, CultureInfo.InvariantCulture, out _))
            text = $"'{text}";
        return text.Any(",;\"\n\r\t".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static string Cell(double value) => (value + 0).ToString("R", CultureInfo.InvariantCulture);

    public static string Antennas(IEnumerable<Point> positions, double? wavelength) =>
        Table(
            $"x,y,w_re,w_im{(wavelength is null ? "" : ",x_mm,y_mm")}",
            positions.Select(p =>
                (double[])[p.X, p.Y, 1, 0, .. wavelength is { } metres ? [1000 * metres * p.X, 1000 * metres * p.Y] : (double[])[]]
            )
        );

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
