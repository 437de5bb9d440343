using System.Text.RegularExpressions;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>The one reader of element patterns. A file is known by its content, whatever its name.</summary>
internal static partial class PatternFile
{
    /// <param name="file">The pattern.</param>
    /// <param name="hertz">The job's frequency.</param>
    /// <param name="boresight">The axis that the element faces in the file.</param>
    public static (ElementPattern Element, string Note) Read(UserFile file, double? hertz, Boresight boresight = Boresight.Z)
    {
        var (format, samples) = Parse(file);
        double[] frequencies = [.. samples.Select(sample => sample.Hertz).Distinct().Order()];
        if (frequencies.Length > 1 && (hertz is null || frequencies[0] <= 0))
            throw file.Error(hertz is null ? "it has several frequencies, so the job needs one; add frequency" : "a frequency is missing");
        try
        {
            var element = new SampledElement(
                samples.Select(sample => new PatternSample(
                    sample.Theta,
                    sample.Phi,
                    sample.Field,
                    frequencies.Length > 1 ? sample.Hertz / (hertz ?? 1) : 1
                )),
                boresight
            );
            var band = frequencies switch
            {
                [0] => "",
                [var only] => $" at {Headline.Hertz(only)}, used at every frequency",
                _ => $" from {Headline.Hertz(frequencies[0])} to {Headline.Hertz(frequencies[^1])}",
            };
            var gap = element.IsPartial ? " It stops short of the horizon, and the directivity takes the rest as dark." : "";
            return (element, $"Read {Path.GetFileName(file.Name)} as {format}: {samples.Count} samples{band}.{gap}");
        }
        catch (InvalidJobException error)
        {
            throw file.Error(error.Message);
        }
    }

    public static FilePattern Parse(UserFile file)
    {
        if (Workbook.Is(file))
            return PatternTable.Read(file);
        var text = file.Text();
        var (lines, start) = (new PatternLines(file, text), text[..Math.Min(text.Length, 2000)]);
        bool Mentions(string words) => start.Contains(words, StringComparison.OrdinalIgnoreCase);
        return Mentions("CST Farfield Source") ? SolverPatterns.CstSource(lines)
            : Mentions("##File Type") || Mentions("#No. of Theta Samples") ? SolverPatterns.Feko(lines)
            : Mentions("NUMERICAL ELECTROMAGNETICS") || text.Contains("RADIATION PATTERNS") ? SolverPatterns.Nec(lines)
            : CstHeading().IsMatch(start) ? PatternTable.CstText(file, lines)
            : HfssHeading().IsMatch(start) || file.Name.EndsWith(".ffd", StringComparison.OrdinalIgnoreCase) ? SolverPatterns.Hfss(lines)
            : PatternTable.Read(file);
    }

    /// <summary>A line of bracketed units over a line of dashes.</summary>
    [GeneratedRegex(@"\A\s*[^\n]*\[deg\.?\s*\][^\n]*\][ \t]*\n\s*-{20,}", RegexOptions.NonBacktracking)]
    private static partial Regex CstHeading();

    /// <summary>Two lines of three numbers, then a frequency or a line of four.</summary>
    [GeneratedRegex(
        @"\A(\s*([-+0-9.eE]+[ \t,;]+){2}[0-9]+[ \t,;]*\n){2}\s*(Frequenc|([-+0-9.eE]+[ \t,;]+){3}[-+0-9.])",
        RegexOptions.NonBacktracking | RegexOptions.IgnoreCase
    )]
    private static partial Regex HfssHeading();
}
