using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

/// <summary>How large a table may be. It is counted while it is read, so a file past the limit is never held as cells.</summary>
internal sealed record TableLimit(int Rows, int Columns, int Cells, string Reason)
{
    /// <summary>Titles, headings and notes may stand around the rows.</summary>
    private const int SpareRows = 2000;

    public static readonly TableLimit General = new(1_100_000, 1_100_000, 8_000_000, "1100000 rows or 8000000 values");

    public void Check(UserFile file, long rows, long columns, long cells)
    {
        if (rows > Rows + SpareRows || columns > Columns || cells > Cells)
            throw file.Error($"the table is larger than the limit of {Reason}");
    }
}

/// <summary>A text's lines, with the comments set apart. A line break inside a quoted cell does not end its line.</summary>
internal sealed partial class TextLines
{
    private const int LongestQuote = 2000;

    public TextLines(UserFile file, TableLimit limit)
    {
        var (text, number, values) = (file.Text(), 1, 0L);
        for (int start = 0, end; start < text.Length; number += 1 + text.AsSpan(start..end).Count('\n'), start = end + 1)
        {
            var span = text.AsSpan(start..(end = EndOfLine(text, start)));
            // Decimal commas can double the count, and the exact check comes later.
            var words = (Words(span) + 1) / 2;
            limit.Check(file, Math.Max(Content.Count, Comments.Count / 4), words, values += words);
            if (words > 0)
                Sort(number, span.Trim([' ', '\uFEFF']).ToString().Replace('\n', ' '));
        }
    }

    public List<(int Number, string Text)> Content { get; } = [];

    /// <summary>Without their markers.</summary>
    public List<(int Number, string Text)> Comments { get; } = [];

    /// <summary>The separator that a line such as "sep=;" names.</summary>
    public char? Declared { get; private set; }

    private static int Words(ReadOnlySpan<char> line)
    {
        var (words, inWord) = (0, false);
        foreach (var letter in line)
        {
            var isWord = letter is not (' ' or ',' or ';' or '\t' or '|');
            (words, inWord) = (isWord && !inWord ? words + 1 : words, isWord);
        }
        return words;
    }

    private static int EndOfLine(string text, int start)
    {
        int From(int at) => text.IndexOf('\n', at) is >= 0 and var found ? found : text.Length;
        for (var end = From(start); ;)
        {
            var line = text.AsSpan(start..end);
            var opened = line.Count('"') % 2 == 1 ? line.LastIndexOf('"') : -1;
            // An inch mark or a stray quote opens no cell, and a quote that closes one stands before a separator.
            var closing = opened == 0 || (opened > 0 && line[opened - 1] is ',' or ';' or '\t') ? text.IndexOf('"', end) : -1;
            if (
                closing < 0
                || closing - start > LongestQuote
                || text.AsSpan(closing + 1) is not ([] or [',' or ';' or '\t' or '\n' or '"', ..])
            )
                return end;
            end = From(closing);
        }
    }

    private void Sort(int number, string line)
    {
        var bare = line.TrimStart('"', '\t');
        if (line.Trim('"') is ['s', 'e', 'p', '=', var separator])
            Declared = separator;
        else if (bare is ['#' or '%' or '!', ..] or ['/', '/', ..] && !SpreadsheetError().IsMatch(bare) && !IsNumberSignHeading(bare))
            Comments.Add((number, bare.TrimStart('#', '%', '!', '/').Trim()));
        else if (TrailingComment().Replace(line, "") is var content && !string.IsNullOrWhiteSpace(content))
            Content.Add((number, content));
    }

    /// <summary>In "#,x,y" the sign heads a column of element numbers.</summary>
    private static bool IsNumberSignHeading(string line) => line is ['#', ',' or ';', not (',' or ';'), ..];

    [GeneratedRegex(@"^#(N/A|DIV/0!|NAME\?|NV\b|[A-Z]{3,7}!)")]
    private static partial Regex SpreadsheetError();

    /// <summary>A marker and a space after a number begin a comment. "Antenna #3" and "#N/A" are cells.</summary>
    [GeneratedRegex(@"(?<=[0-9](mm|m|deg|rad)?[,;]?[ \t]{0,40})(#|%|//|!)( |$|(?<=[0-9] +.)[a-z]).*")]
    private static partial Regex TrailingComment();
}
