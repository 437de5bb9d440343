using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Configuration files that hold an array among their other settings.</summary>
internal static partial class DeviceConfigurations
{
    /// <summary>Null unless the text is one of them.</summary>
    public static GeometrySource? Read(UserFile file, string text, GeometryOptions options)
    {
        var source =
            text.Contains("mics", StringComparison.Ordinal) && OdasMicrophones().IsMatch(text) ? Odas(file, text)
            : text.Contains("antGeometry", StringComparison.Ordinal) || text.Contains("channelCfg", StringComparison.Ordinal)
                ? MmWave(file, text)
            : null;
        return source is null || (options is { Columns: null, Table: null, Transpose: false })
            ? source
            : throw file.Error($"this is {source.Format}, which has no table; leave out {options.Name("columns")} and the like");
    }

    /// <summary>Each microphone has its position in metres as mu = (x, y, z).</summary>
    private static GeometrySource Odas(UserFile file, string text)
    {
        var settings = Comment().Replace(text, "");
        double[][] positions = [.. OdasPosition().Matches(settings).Select(match => Numbers(file, match.Groups[1].Value, "mu"))];
        if (positions.Length == 0 || positions.Any(position => position.Length != 3) || settings.Count('(') != settings.Count(')'))
            throw file.Error("each microphone of an ODAS configuration needs mu = (x, y, z); if the file is cut short, save it again");
        return new(
            "an ODAS configuration",
            new(file, GeometryTable.Named("x (m),y (m),z (m)"), positions.Length, (row, axis) => positions[row][axis])
        )
        {
            Remark = "The microphones' directions and gains were not used.",
        };
    }

    /// <summary>Two commands list each virtual antenna's place in azimuth and in elevation, in half wavelengths.</summary>
    private static GeometrySource MmWave(UserFile file, string text)
    {
        var commands = MmWaveGeometry().Matches(text).ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value);
        double[] Places(string axis) => commands[axis].ToArray() is [var only] ? Numbers(file, only, $"antGeometry{axis}") : [];
        var (across, upwards) = (Places("0"), Places("1"));
        if (across.Length == 0 || across.Length != upwards.Length)
        {
            throw file.Error(
                "this is a TI mmWave configuration, which needs one antGeometry0 and one antGeometry1 of equal length to give an array; "
                    + "otherwise list the antennas in a table"
            );
        }
        var names = GeometryTable.Named("x (wavelengths),y (wavelengths)");
        return new("a TI mmWave configuration", new(file, names, across.Length, (row, axis) => (axis == 0 ? across : upwards)[row] / 2))
        {
            Remark = "They are the virtual antennas, on half wavelengths. Any antPhaseRot is taken as corrected.",
        };
    }

    private static double[] Numbers(UserFile file, string list, string name) =>
        Array.ConvertAll(list.Split([',', ' ', '\t', '\n'], StringSplitOptions.RemoveEmptyEntries), cell =>
            Quantities.TryNumber(cell, out var value) ? value : throw file.Error($"{name} has {Quantities.Quote(cell)}; write a number")
        );

    [GeneratedRegex(@"\bmics\s*[=:]\s*\(", RegexOptions.NonBacktracking)]
    private static partial Regex OdasMicrophones();

    [GeneratedRegex(@"\bmu\s*[=:]\s*[(\[]([^)\]]*)[)\]]", RegexOptions.NonBacktracking)]
    private static partial Regex OdasPosition();

    [GeneratedRegex(@"(#|//)[^\n]*|/\*([^*]|\*+[^*/])*\*+/", RegexOptions.NonBacktracking)]
    private static partial Regex Comment();

    [GeneratedRegex(@"^[ \t]*antGeometry([01])[ \t]+([^\s%][^\n%]*)", RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex MmWaveGeometry();
}
