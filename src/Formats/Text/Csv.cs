using System.Globalization;

namespace ClusterOpt.Formats.Text;

/// <summary>A column that numbers each element's channel, board or tile.</summary>
internal sealed record GroupColumn(string Heading, IReadOnlyList<int> Numbers);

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

    /// <summary>A radar's transmitters or receivers. An element's label is its row, counting from 0.</summary>
    public static string Antennas(IEnumerable<Point> positions, double? wavelength) => Antennas(positions, wavelength, "label", n => [n]);

    /// <summary>Each row names the labels of its transmitter and its receiver.</summary>
    public static string Virtual(IEnumerable<Point> positions, double? wavelength, int receivers) =>
        Antennas(positions, wavelength, "label,tx,rx", n => [n, n / receivers, n % receivers]);

    /// <summary>Scripts read columns by their place, so a new one comes last, and all hold numbers.</summary>
    public static string Elements(Layout layout, double? wavelength, ArrayGeometry? surface = null, GroupColumn? groups = null)
    {
        double[] Curve(int n) =>
            surface is not null && (surface.Positions[n].W, surface.Normals?[n] ?? Direction.Broadside) is var (z, normal)
                ? [z, normal.U, normal.V, normal.W, .. InMetres(wavelength, z)]
                : [];
        double[] Row(Point p, int n)
        {
            var w = layout.Weights[n];
            double[] labels = groups is null ? [n] : [n, groups.Numbers[n]];
            return
            [
                p.X,
                p.Y,
                w.Real,
                w.Imaginary,
                w.Magnitude,
                double.RadiansToDegrees(w.Phase),
                .. InMetres(wavelength, p.X, p.Y),
                .. Curve(n),
                .. labels,
            ];
        }
        return Table(
            $"x,y,w_re,w_im,amplitude,phase_deg{(wavelength is null ? "" : ",x_m,y_m")}"
                + (surface is null ? "" : $",z,nx,ny,nz{(wavelength is null ? "" : ",z_m")}")
                + $",label{(groups is null ? "" : $",{groups.Heading}")}",
            layout.Positions.Select(Row)
        );
    }

    private static string Antennas(IEnumerable<Point> positions, double? wavelength, string headings, Func<int, double[]> labels) =>
        Table(
            $"x,y,w_re,w_im{(wavelength is null ? "" : ",x_mm,y_mm")},{headings}",
            positions.Select((p, n) => (double[])[p.X, p.Y, 1, 0, .. InMetres(1000 * wavelength, p.X, p.Y), .. labels(n)])
        );

    private static double[] InMetres(double? wavelength, params double[] lengths) =>
        wavelength is { } metres ? Array.ConvertAll(lengths, length => length * metres) : [];
}
