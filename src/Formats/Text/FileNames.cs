namespace ClusterOpt.Formats.Text;

/// <summary>The names of a run's files.</summary>
internal static class FileNames
{
    public const string Result = "result.json",
        Elements = "elements.csv",
        Report = "report.html",
        Run = "run.json",
        Images = "images.csv",
        Study = "study.csv",
        Codebook = "codebook.csv",
        Transmit = "transmit.csv",
        Receive = "receive.csv",
        Virtual = "virtual.csv",
        ElementFiles = "element-files.json";

    /// <summary>Every file that a run may write, in the order of writing: result.json is there only once the rest is.</summary>
    public static readonly string[] All =
    [
        Elements,
        Codebook,
        Images,
        Transmit,
        Receive,
        Virtual,
        ElementFiles,
        Study,
        Report,
        Result,
        Run,
    ];

    /// <summary>The files that list real elements.</summary>
    public static readonly string[] Arrays = [Elements, Transmit, Receive];

    /// <summary>Whether a run may write this name: one of its own files, or a study's point's.</summary>
    public static bool IsName(string name) =>
        name.Split('/') switch
        {
            [var own] => All.Contains(own),
            [{ Length: > 0 and < 4 } point, var own] => point.All(char.IsAsciiDigit) && All.Contains(own),
            _ => false,
        };
}
