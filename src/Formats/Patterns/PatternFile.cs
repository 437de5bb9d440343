using System.Text.RegularExpressions;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>The one reader of element patterns. A file is known by its content, whatever its name.</summary>
internal static partial class PatternFile
{
    /// <summary>The first line of what <see cref="LargePattern"/> writes.</summary>
    public const string CondensedMark = "# The total field of a larger file";

    /// <summary>An element that is so many dB stronger elsewhere probably does not face broadside.</summary>
    private const double SidewaysDb = 3;

    /// <param name="file">The pattern.</param>
    /// <param name="hertz">The job's frequency.</param>
    /// <param name="boresight">The axis that the element faces in the file. By default +z, or in azimuth and elevation +x.</param>
    /// <param name="columns">What a table's columns hold, in place of its headings.</param>
    /// <param name="rotation">The degrees by which the element is turned about broadside.</param>
    public static (ElementPattern Element, Boresight Boresight, string[] Notes) Read(
        UserFile file,
        double? hertz,
        Boresight? boresight = null,
        string? columns = null,
        double rotation = 0
    )
    {
        var pattern = Parse(file, columns);
        pattern = pattern.Faces == Facing.AzimuthZero ? pattern with { Samples = WithOnePoleValue(pattern.Samples) } : pattern;
        var faces = BoresightOf(file, pattern, boresight);
        double[] frequencies = [.. pattern.Samples.Select(sample => sample.Hertz).Distinct().Order()];
        if (frequencies.Length > 1 && (hertz is null || frequencies[0] <= 0))
            throw file.Error(hertz is null ? "it has several frequencies, so the job needs one; add frequency" : "a frequency is missing");
        var isQuadrant = faces == Boresight.Z && IsQuadrant(pattern.Samples);
        PatternSample Relative(FileSample sample) =>
            new(sample.Theta, sample.Phi, sample.Field, frequencies.Length > 1 ? sample.Hertz / (hertz ?? 1) : 1);
        try
        {
            var axis = pattern.Faces == Facing.AzimuthCut ? Boresight.Z : faces;
            var element = new SampledElement(
                (isQuadrant ? pattern.Samples.SelectMany(Mirrored) : pattern.Samples).Select(Relative),
                axis,
                rotation
            )
            {
                // A table of gains that peaks at 0 dB has been normalised.
                HoldsGain = pattern.NamesGain && Math.Abs(pattern.Samples.Max(sample => sample.Field) - 1) > 0.005,
            };
            string?[] sentences =
            [
                $"Read {Path.GetFileName(file.Name)} as {pattern.Format}: {pattern.Samples.Count} samples{Band(frequencies)}.",
                pattern.Remark,
                pattern.Faces is not null && faces == Boresight.X
                    ? "Azimuth 0 on the horizon is the array's broadside, and the zenith its +y."
                    : null,
                isQuadrant ? "It holds one quadrant of φ, which was mirrored into the other three." : null,
                element.IsCut ? "It holds a single cut, which was turned all round for the directivity."
                : element.IsPartial ? "It stops short of the horizon, and the directivity takes the rest as dark."
                : null,
            ];
            return (element, faces, [string.Join(' ', sentences.OfType<string>()), .. Sideways(file, element, axis)]);
        }
        catch (InvalidJobException error)
        {
            throw file.Error(error.Message);
        }
    }

    public static FilePattern Parse(UserFile file, string? columns = null)
    {
        if (Workbook.Is(file))
            return PatternTable.Read(file, columns);
        var text = file.Text();
        var (lines, start) = (new PatternLines(file, text), text[..Math.Min(text.Length, 2000)]);
        bool Mentions(string words) => start.Contains(words, StringComparison.OrdinalIgnoreCase);
        Func<PatternLines, FilePattern>? solver =
            Mentions(CondensedMark) ? _ => PatternTable.Read(file, null) with { Format = "a solver's far field, condensed to its total" }
            : Mentions("CST Farfield Source") ? SolverPatterns.CstSource
            : Mentions("##File Type") || Mentions("#No. of Theta Samples") ? SolverPatterns.Feko
            : Mentions("NUMERICAL ELECTROMAGNETICS") || text.Contains("RADIATION PATTERNS") ? SolverPatterns.Nec
            : CstHeading().IsMatch(start) ? all => PatternTable.CstText(file, all)
            : HfssHeading().IsMatch(start) || file.Name.EndsWith(".ffd", StringComparison.OrdinalIgnoreCase) ? SolverPatterns.Hfss
            : PlanetHeading().IsMatch(start) ? CutPatterns.Planet
            : GraspHeading().IsMatch(start) ? CutPatterns.Grasp
            : null;
        return solver is null ? PatternTable.Read(file, columns)
            : columns is null ? solver(lines)
            : throw file.Error("this is a solver's own format, whose columns are known; remove the key 'columns'");
    }

    private static Boresight BoresightOf(UserFile file, FilePattern pattern, Boresight? given) =>
        (pattern.Faces, given) switch
        {
            (null, _) => given ?? Boresight.Z,
            (Facing.AzimuthCut, not (null or Boresight.X)) => throw file.Error("a cut in azimuth must face azimuth 0; remove boresight"),
            (Facing.Unknown, null) => throw file.Error(
                "it has no elevation below 0, so the element could face the zenith or the horizon; say which with boresight: z or x"
            ),
            _ => given ?? Boresight.X,
        };

    private static string Band(double[] frequencies) =>
        frequencies switch
        {
            [] or [0] => "",
            [var only] => $" at {Headline.Hertz(only)}, used at every frequency",
            _ => $" from {Headline.Hertz(frequencies[0])} to {Headline.Hertz(frequencies[^1])}",
        };

    /// <summary>A model that multiplies its two cuts has a value at each pole for every azimuth. Their mean stands for them.</summary>
    private static List<FileSample> WithOnePoleValue(List<FileSample> samples)
    {
        var poles = samples
            .Where(sample => sample.Theta is 0 or 180)
            .GroupBy(sample => (sample.Theta, sample.Hertz))
            .ToDictionary(pole => pole.Key, pole => pole.Average(sample => sample.Field));
        return samples.ConvertAll(sample => sample with { Field = poles.GetValueOrDefault((sample.Theta, sample.Hertz), sample.Field) });
    }

    /// <summary>Solvers with two planes of symmetry write φ from 0 to 90 alone.</summary>
    private static bool IsQuadrant(List<FileSample> samples) =>
        samples.TrueForAll(sample => sample is { Theta: >= 0 and <= 180, Phi: >= 0 and <= 90 })
        && samples.Exists(sample => sample.Phi == 0)
        && samples.Exists(sample => sample.Phi == 90);

    private static IEnumerable<FileSample> Mirrored(FileSample sample) =>
        new[] { sample.Phi, 180 - sample.Phi, 180 + sample.Phi, 360 - sample.Phi }.Select(phi => sample with { Phi = phi });

    private static IEnumerable<string> Sideways(UserFile file, SampledElement element, Boresight faces)
    {
        var (towards, aboveDb) = element.Peak;
        if (aboveDb < SidewaysDb)
            yield break;
        (Boresight Axis, double Along)[] axes = [(Boresight.X, towards.U), (Boresight.Y, towards.V), (Boresight.Z, towards.W)];
        var (axis, along) = axes.MaxBy(each => Math.Abs(each.Along));
        var name = axis.ToString().ToLowerInvariant();
        var where = axis == faces && along > 0 ? "off broadside" : $"near {(along > 0 ? '+' : '-')}{name}";
        yield return $"Warning: {Path.GetFileName(file.Name)} peaks {where}, {Headline.Number(Math.Round(aboveDb, 1))} dB above broadside; "
            + (axis != faces && along > 0 ? $"if the element faces there, set boresight: {name}." : "check which way the element faces.");
    }

    [GeneratedRegex(
        @"^\s*(HORIZONTAL|VERTICAL)[ \t]+[0-9]+\s*$",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex PlanetHeading();

    /// <summary>A title, a line of seven numbers that ends with the sort of cut and the count of components, and a shorter row.</summary>
    [GeneratedRegex(
        @"\A[^\n]*\n[ \t]*([-+0-9.eE]+[ \t]+){5}[12][ \t]+[23][ \t]*\n[ \t]*([-+0-9.eE]+[ \t]+){3,5}[-+0-9.eE]+[ \t]*\n",
        RegexOptions.NonBacktracking
    )]
    private static partial Regex GraspHeading();

    /// <summary>A line of bracketed units over a line of dashes.</summary>
    [GeneratedRegex(@"\A(\s*[#%!/][^\n]*\n)*\s*[^\n]*\[deg\.?\s*\][^\n]*\][ \t]*\n\s*-{20,}", RegexOptions.NonBacktracking)]
    private static partial Regex CstHeading();

    /// <summary>Two lines of three numbers, then a frequency or a line of four.</summary>
    [GeneratedRegex(
        @"\A(\s*([-+0-9.eE]+[ \t,;]+){2}[0-9]+[ \t,;]*\n){2}\s*(Frequenc|([-+0-9.eE]+[ \t,;]+){3}[-+0-9.])",
        RegexOptions.NonBacktracking | RegexOptions.IgnoreCase
    )]
    private static partial Regex HfssHeading();
}
