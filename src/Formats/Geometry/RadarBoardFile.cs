using System.Text;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>A radar's placement file for PCB tools, whose designators tell transmitters (T0, T1, …) from receivers (R0, R1, …).</summary>
internal static partial class RadarBoardFile
{
    /// <summary>Each side as a file, with the other's rows blank so that lines keep their numbers. Null for other files.</summary>
    public static (UserFile Transmit, UserFile Receive)? Sides(UserFile file)
    {
        if (NumberMatrix.IsNpy(file) || Workbook.Is(file) || file.Text() is var text && !Heading().IsMatch(text))
            return null;
        var lines = text.ReplaceLineEndings("\n").Split('\n');
        string[] sides = [.. lines.Select(line => Designator().Match(line).Groups[1].Value.ToUpperInvariant())];
        UserFile Without(string other) =>
            file with
            {
                Bytes = Encoding.UTF8.GetBytes(string.Join('\n', lines.Select((line, i) => sides[i] == other ? "" : line))),
            };
        return sides.Contains("T") && sides.Contains("R") && !lines.Any(OtherDesignator().IsMatch) ? (Without("R"), Without("T")) : null;
    }

    [GeneratedRegex("""^[ "]*designator\b""", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("""^[ "]*([TR])[0-9]+\b""", RegexOptions.IgnoreCase)]
    private static partial Regex Designator();

    [GeneratedRegex("""^[ "]*(?![TR][0-9])[A-Z]+[0-9]+\b""", RegexOptions.IgnoreCase)]
    private static partial Regex OtherDesignator();
}
