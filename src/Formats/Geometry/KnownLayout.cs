using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>A program's own kind of table, which fixes its columns or its unit.</summary>
internal sealed record KnownLayout(string Name, ColumnName[]? Columns, LengthUnit? Unit)
{
    public static KnownLayout? Of(string fileName, string preamble, TextTable table, ColumnName[]? headings)
    {
        bool Says(string words) => preamble.Replace(" ", "").Contains(words, StringComparison.OrdinalIgnoreCase);
        var (name, numeric) = (fileName.ToLowerInvariant(), table.NumericColumns());
        KnownLayout Telescope(string title, string axes = "x,y,z")
        {
            var named = GeometryTable.Named(axes);
            ColumnName Column(int i) => named.ElementAtOrDefault(Array.IndexOf(numeric, i)) ?? ColumnName.Unnamed;
            return new(title, headings ?? [.. Enumerable.Range(0, table.Width).Select(Column)], LengthUnit.Metre);
        }
        return name.EndsWith(".cfg", StringComparison.Ordinal) || Says("coordsys")
                ? Telescope("a CASA configuration", Says("coordsys=WGS84") ? "lon,lat,z" : "x,y,z")
            : name == "layout.txt" || name.Contains("oskar", StringComparison.Ordinal) ? Telescope("an OSKAR layout")
            : name.EndsWith(".config", StringComparison.Ordinal) && Says("diameter_m") ? Telescope("a friendlyVRI configuration")
            : table.IsCounted && numeric.Length == 5 && table.Width == 5 && !table.Above.Exists(row => row.Cells.Length == 5)
                ? new("an HFSS array definition", GeometryTable.Named("x,y,z,amplitude,phase (rad)"), null)
            : Says("designfrequency") && Says("unit:meters") && table.Width == 9
                ? new(
                    "a CST array table",
                    GeometryTable.Named("name,x,y,z,amplitude,phase (deg),normal phi,normal theta,gamma"),
                    LengthUnit.Metre
                )
            : headings?.Select(column => column.Text).Take(4).SequenceEqual(["x", "y", "w_re", "w_im"]) == true
                ? new("ClusterOpt's elements", null, LengthUnit.Wavelength)
            : null;
    }
}
