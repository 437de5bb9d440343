using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>
/// A chamber's levels with one angle along the rows and another down a column. The row of angles begins with its name, and the next
/// line names the column; or a corner such as "theta\phi" names both. Blocks may follow for each polarisation and frequency.
/// </summary>
internal static class PatternMatrix
{
    private const int FewestAngles = 3;

    /// <summary>Null unless the file is such a matrix.</summary>
    public static FilePattern? Read(UserFile file, TextTable table)
    {
        List<TextRow> rows = [.. table.Above, .. table.Rows];
        int[] starts = [.. Enumerable.Range(0, rows.Count).Where(i => Corner(rows[i]) is not null)];
        if (starts.Length == 0)
            return null;
        var blocks = starts.Select((start, i) => ReadBlock(file, table, rows, start, i + 1 < starts.Length ? starts[i + 1] : rows.Count));
        var byName = blocks
            .GroupBy(block => block.Component, block => block.Pattern)
            .ToDictionary(group => group.Key ?? new(-1, false), Joined);
        return byName.TryGetValue(new(-1, false), out var total)
            ? total
            : byName.ToArray() switch
            {
                [var only] => only.Value with { Remark = "That is one polarisation, which stands for the total field." },
                [var first, var second] when first.Key.Basis == second.Key.Basis => FilePattern.Sum(file, first.Value, second.Value),
                _ => throw file.Error("its blocks are not the two polarisations of one field; keep the total alone"),
            };

        static FilePattern Joined(IEnumerable<FilePattern> parts) =>
            parts.First() with
            {
                Samples = [.. parts.SelectMany(part => part.Samples)],
            };
    }

    /// <summary>The column of a cell that names an angle, and has nothing but numbers after it.</summary>
    private static int? Corner(TextRow row) =>
        row.Numbers >= FewestAngles
        && row.Numbers < row.Cells.Length
        && Array.FindLastIndex(row.Cells, cell => !NumberText.LooksNumeric(cell)) is var last
        && row.Cells.Length - last > FewestAngles
        && new PatternHeading(row.Cells[last]).Angles.Length > 0
            ? last
            : null;

    private static (FieldComponent? Component, FilePattern Pattern) ReadBlock(
        UserFile file,
        TextTable table,
        List<TextRow> rows,
        int start,
        int end
    )
    {
        var (top, corner) = (rows[start], Corner(rows[start]) ?? 0);
        var below = rows[(start + 1)..end];
        var named = new PatternHeading(top.Cells[corner]).Angles;
        var second = below is [{ Numbers: 0 } line, ..] ? line : null;
        var (down, along) =
            named is [var first, var last] ? (first, last)
            : second is not null && new PatternHeading(TextTable.Cell(second, corner)).Angles is [var other] ? (other, named[0])
            : throw file.Error(top.Line, "this looks like a matrix, but only one angle is named; head its corner as 'theta\\phi' is");
        var body = below.FindAll(row => row.Numbers > 0);
        if (body.Find(row => row.Cells.Length != top.Cells.Length) is { } uneven)
            throw file.Error(
                uneven.Line,
                $"this row has {uneven.Cells.Length} of {top.Cells.Length} values; if the file is cut short, export it again"
            );
        if (body.Count == 0)
            throw file.Error(top.Line, "the file is cut short: no rows follow these angles; export it again");

        // The block's title names its polarisation, and the unit of any frequency that stands before the corner.
        var title = rows[..start].LastOrDefault(row => row.Numbers == 0 && row.Cells[0].Length > 0)?.Cells ?? [];
        var frequency = title.FirstOrDefault(cell => new PatternHeading(cell).IsFrequency);
        var hasFrequency = frequency is not null && corner > 0 && NumberText.LooksNumeric(top.Cells[corner - 1]);
        var level = second is null ? "" : TextTable.Cell(second, corner + 1);
        var titled = title.FirstOrDefault(cell => new PatternHeading(cell).IsNamedLevel, "level");
        string[] names = [$"{down}", $"{along}", level.Length > 0 ? level : titled, .. hasFrequency ? [frequency ?? ""] : (string[])[]];
        var width = top.Cells.Length - corner - 1;
        double At(int sample, int column) =>
            column switch
            {
                0 => table.Real(body[sample / width], corner),
                1 => table.Real(top, corner + 1 + sample % width),
                2 => table.Real(body[sample / width], corner + 1 + sample % width),
                _ => table.Real(top, corner - 1),
            };
        var columns = new PatternColumns(file, Array.ConvertAll(names, name => new PatternHeading(name)), body.Count * width, At);
        var format = $"a matrix of {names[0].ToLowerInvariant()} down and {names[1].ToLowerInvariant()} across";
        return (new PatternHeading(title.FirstOrDefault("")).Component, columns.Read(format));
    }
}
