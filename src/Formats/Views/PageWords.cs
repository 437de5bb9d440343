using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Views;

/// <summary>Messages name the command line's flags. On the page, they name its fields.</summary>
internal static partial class PageWords
{
    private static readonly Dictionary<string, string> Fields = new()
    {
        ["unit"] = "Unit",
        ["frequency"] = "Frequency",
        ["wave-speed"] = "Wave speed",
        ["steer"] = "Steering",
        ["columns"] = "Columns",
        ["table"] = "Table",
        ["transpose"] = "Each column is an element",
        ["dipole-length"] = "Dipole length",
        ["mainlobe-radius"] = "Main lobe radius",
        ["max-scan"] = "Scan",
        ["service"] = "Specification",
    };

    public static string Of(string message) =>
        Flag()
            .Replace(message, flag => Fields.TryGetValue(flag.Groups[1].Value, out var field) ? $"“{field}”" : flag.Value)
            .Replace("did not come with the job; send it under that name", "is not attached; add it with “Attach files”")
            .Replace("the file of “Specification”", "“Specification”");

    [GeneratedRegex(@"(?<![\w-])--([a-z]+(?:-[a-z]+)?)(?: JOB)?")]
    private static partial Regex Flag();
}
