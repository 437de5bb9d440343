using System.Text;
using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

/// <summary>Finds what separates a table's cells, and splits its lines. A space stands for any run of white space.</summary>
internal static partial class Separators
{
    public static string Name(char separator) =>
        separator switch
        {
            ',' => "commas",
            ';' => "semicolons",
            '\t' => "tabs",
            '|' => "bars",
            _ => "spaces",
        };

    /// <summary>The separator that yields the most cells that are numbers, and the fewest that are run-together numbers.</summary>
    public static char Find(IReadOnlyList<string> lines)
    {
        var sample = lines
            .Where(line => line.Any(char.IsAsciiDigit))
            .TakeLast(200)
            .Select(line => line[..Math.Min(line.Length, 2000)])
            .ToArray();
        // Commas come last, because they may be decimal marks between any of the others.
        foreach (var separator in ";\t| ")
        {
            var rows = sample.Select(line => Split(line, separator)).ToArray();
            if (2 * rows.Count(cells => cells.Length > 1 && cells.Any(NumberText.LooksNumeric) && !cells.Any(HidesNumbers)) > rows.Length)
                return separator;
        }
        return 2 * sample.Count(line => line.Contains(';', StringComparison.Ordinal)) > sample.Length ? ';'
            : sample.Any(line => line.Contains(',', StringComparison.Ordinal)) ? ','
            : ' ';
    }

    /// <summary>Trimmed cells, without their quotes and without empty ones at the end.</summary>
    public static string[] Split(string line, char separator)
    {
        var (cells, cell, quoted) = (new List<string>(), new StringBuilder(), false);
        foreach (var c in line)
        {
            if (c == '"')
                quoted = !quoted;
            else if (!quoted && (separator == ' ' ? char.IsWhiteSpace(c) : c == separator))
                EndCell();
            else
                cell.Append(c);
        }
        EndCell();
        return [.. cells.Take(cells.FindLastIndex(text => text.Length > 0) + 1)];

        void EndCell()
        {
            var text = cell.ToString().Trim();
            cell.Clear();
            if (separator is ';' or ',' && text.Contains(' ', StringComparison.Ordinal) && SpacedThousands().IsMatch(text))
                text = text.Replace(" ", "");
            if (separator == ' ' && cells.Count > 0 && text.Length > 0 && Continues(cells[^1], text))
                cells[^1] += $" {text}";
            else if (separator != ' ' || text.Length > 0)
                cells.Add(text);
        }
    }

    /// <summary>Between spaces, "x (m)" is one heading, and "1 + 2i" and "20 mm" are single values. A lone V is a polarisation.</summary>
    private static bool Continues(string cell, string next) =>
        next is ['(' or '[', not (>= '0' and <= '9' or '-' or '+'), ..] or "+" or "-"
        || cell is [.., ' ', '+' or '-']
        || (next is not ("V" or "W") && NumberText.WithoutUnit($"0 {next}").Number == "0" && NumberText.LooksNumeric(cell));

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}( [0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex SpacedThousands();

    /// <summary>Whether a cell shows that the line has another separator, as "1.5,", "2 3" and "mm,3" do.</summary>
    private static bool HidesNumbers(string cell) =>
        cell is [.., ',']
        || (
            !NumberText.LooksNumeric(cell)
            && cell.Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Count(NumberText.LooksNumeric)
                > (cell.Contains(',') && !cell.Contains(' ') && char.IsLetter(cell[0]) ? 0 : 1)
        );
}
