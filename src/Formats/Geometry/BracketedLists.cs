using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Lists of numbers as JSON, Python, NumPy and MATLAB write them.</summary>
internal static partial class BracketedLists
{
    /// <summary>The same numbers with a row on each line, or null if the text is no such list.</summary>
    public static string? AsRows(UserFile file, string text)
    {
        if (Opening().Match(text) is not { Success: true } opening || Stray().IsMatch(text, opening.Length))
            return null;
        var body = text[opening.Length..];
        if (body.AsSpan().Count('[') + body.AsSpan().Count('(') != body.AsSpan().Count(']') + body.AsSpan().Count(')') - Opened(opening))
            throw file.Error("its brackets do not pair up; the file may be cut short");
        GeometryFile.Limit.Check(file, 0, 0, Number().Count(body));
        // An inner list may be wrapped over lines. Without any, a line or a semicolon ends a row.
        var isNested = body.AsSpan().ContainsAny('[', '(');
        string[] rows = [.. body.Split(isNested ? [']', ')'] : [';', '\n']).Select(Numbers).Where(row => row.Length > 0)];
        // A list that is only wrapped, with commas at its line ends, is a single one.
        return !isNested && (rows.Length == 1 || WrappedWithCommas().IsMatch(body))
            ? Numbers(body).Replace(' ', '\n')
            : string.Join('\n', rows);
    }

    private static int Opened(Match opening) => opening.ValueSpan.Count('[') + opening.ValueSpan.Count('(');

    private static string Numbers(string row) =>
        string.Join(' ', row.Split([' ', '\t', '\n', ',', ';', '[', ']', '(', ')'], StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"\A\s*(\w{1,40}\s*=\s*)?((np\.|numpy\.)?array\()?[\[(]")]
    private static partial Regex Opening();

    [GeneratedRegex(@"[^-+0-9.eE,;\s\[\]()nulNa]")]
    private static partial Regex Stray();

    [GeneratedRegex("[0-9.]+")]
    private static partial Regex Number();

    [GeneratedRegex(@",[ \t]*\n")]
    private static partial Regex WrappedWithCommas();
}
