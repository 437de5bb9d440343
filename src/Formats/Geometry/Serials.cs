using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Tells columns of serial numbers, which must never be taken for coordinates.</summary>
internal static class Serials
{
    /// <summary>Whether the values are whole, and in some order follow each other.</summary>
    public static bool Counts(double[] values) =>
        values.Length > 2 && AreLabels(values) && values.Max() - values.Min() == values.Length - 1;

    public static bool Counts(TextTable table, int column) => Counts(Values(table, column));

    /// <summary>Whether the values are whole, different and not negative.</summary>
    public static bool AreLabels(double[] values) =>
        values.All(value => value >= 0 && double.IsInteger(value)) && values.Distinct().Count() == values.Length;

    /// <summary>NaN where a cell has a unit or is no number.</summary>
    public static double[] Values(TextTable table, int column) =>
        [
            .. table.Rows.Select(row =>
                Quantities.TryNumber(TextTable.Cell(row, column).Replace(',', '.'), out var value) ? value : double.NaN
            ),
        ];

    /// <summary>Whether a constant other than 0 stands before three more columns, of which the first two vary, as a diameter may.</summary>
    public static bool BeginsWithSize(double[][] columns) =>
        columns is [[> 0, _, _, ..] first, var second, var third, _, ..] && !Varies(first) && Varies(second) && Varies(third);

    /// <summary>
    /// Of columns without headings that would be taken for x, y and z: one that could number the elements instead. Whole numbers
    /// beside constant columns are a line, and numbers with gaps count only in front of two columns with fractions.
    /// </summary>
    public static int? Suspect(double[][] columns)
    {
        for (var i = 0; i < Math.Min(columns.Length, 3); i++)
        {
            var others = columns.Take(4).Where((_, other) => other != i).ToArray();
            var isLabelled =
                i == 0 && others.Length > 1 && columns[0].Length > 2 && AreLabels(columns[0]) && others.Any(c => !c.All(double.IsInteger));
            if (others.Any(Varies) && (Counts(columns[i]) || isLabelled))
                return i;
        }
        return null;
    }

    private static bool Varies(double[] values) => values.Any(value => !(value == values[0]));
}
