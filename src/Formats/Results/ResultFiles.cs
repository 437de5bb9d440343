using ClusterOpt.Formats.Jobs;

namespace ClusterOpt.Formats.Results;

/// <summary>Makes a run's files from its job and a checkpoint.</summary>
internal static class ResultFiles
{
    public const int Format = 1;

    public static RunResult Render(Job job, Checkpoint? checkpoint, RunStatus status, string[]? jobDigests = null) =>
        job.Study is { } study
            ? StudyFiles.Render(job, study, checkpoint, status, jobDigests)
            : new MeasuredRun(job, checkpoint, status).Render(jobDigests);
}
