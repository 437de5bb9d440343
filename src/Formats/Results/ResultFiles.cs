using ClusterOpt.Formats.Jobs;

namespace ClusterOpt.Formats.Results;

/// <summary>Makes a run's files from its job and a checkpoint.</summary>
internal static class ResultFiles
{
    public const int Format = 1;
    public const string Result = "result.json",
        Elements = "elements.csv",
        Report = "report.html",
        Run = "run.json",
        Images = "images.csv",
        Study = "study.csv",
        Transmit = "transmit.csv",
        Receive = "receive.csv",
        Virtual = "virtual.csv";

    /// <summary>Every file that a run may write, in the order of writing: result.json is there only once the rest is.</summary>
    public static readonly string[] Names = [Elements, Images, Transmit, Receive, Virtual, Study, Report, Result, Run];

    /// <summary>The files that list real elements.</summary>
    public static readonly string[] Arrays = [Elements, Transmit, Receive];

    /// <summary>Whether a run may write this name: one of its own files, or a study's point's.</summary>
    public static bool IsName(string name) =>
        name.Split('/') switch
        {
            [var own] => Names.Contains(own),
            [{ Length: > 0 and < 4 } point, var own] => point.All(char.IsAsciiDigit) && Names.Contains(own),
            _ => false,
        };

    public static RunResult Render(Job job, Checkpoint? checkpoint, RunStatus status, string[]? jobDigests = null) =>
        job.Study is { } study
            ? StudyFiles.Render(job, study, checkpoint, status, jobDigests)
            : new MeasuredRun(job, checkpoint, status).Render(jobDigests);
}
