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

    /// <summary>A curve's columns come last, so that every other keeps its place.</summary>
    public static string Elements(Layout layout, double? wavelength, ArrayGeometry? surface = null) =>
        Table(
            $"x,y,w_re,w_im,amplitude,phase_deg{(wavelength is null ? "" : ",x_m,y_m")}"
                + (surface is null ? "" : $",z,nx,ny,nz{(wavelength is null ? "" : ",z_m")}"),
            layout
                .Positions.Index()
                .Zip(layout.Weights, (element, w) =>
                {
                    var (n, p) = element;
                    double[] row =
                    [
                        p.X,
                        p.Y,
                        w.Real,
                        w.Imaginary,
                        w.Magnitude,
                        double.RadiansToDegrees(w.Phase),
                        .. InMetres(wavelength, p.X, p.Y),
                    ];
                    if (surface is null)
                        return row;
                    var (z, normal) = (surface.Positions[n].W, surface.Normals?[n] ?? Direction.Broadside);
                    return [.. row, z, normal.U, normal.V, normal.W, .. InMetres(wavelength, z)];
                })
        );

    private static double[] InMetres(double? wavelength, params double[] lengths) =>
        wavelength is { } metres ? Array.ConvertAll(lengths, length => length * metres) : [];
}
