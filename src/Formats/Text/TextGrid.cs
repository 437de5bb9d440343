namespace ClusterOpt.Formats.Text;

/// <summary>Tables for a terminal.</summary>
internal static class TextGrid
{
    public static string Aligned(string[][] table) =>
        string.Concat(
            table.Select(row =>
                $"  {string.Join("  ", row.Select((cell, i) => cell.PadRight(table.Max(other => other[i].Length))))}".TrimEnd() + "\n"
            )
        );
}
