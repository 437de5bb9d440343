using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;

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

    /// <summary>Whether a run may write this name: one of its own files, or a study's point's.</summary>
    public static bool IsName(string name) =>
        name.Split('/') switch
        {
            [var own] => Names.Contains(own),
            [{ Length: > 0 and < 4 } point, var own] => point.All(char.IsAsciiDigit) && Names.Contains(own),
            _ => false,
        };

    public static RunResult Render(Job job, Checkpoint? checkpoint, RunStatus status, string[]? jobDigests = null)
    {
        if (job.Study is { } study)
            return StudyFiles.Render(job, study, checkpoint, status, jobDigests);
        var isPartial = status.Phase != RunPhase.Done;
        var design = checkpoint?.Draft is { } draft ? job.Problem.Present(draft) : null;
        var shortfall =
            design is not null ? design.Shortfall
            : isPartial ? null
            : job.Problem.IfNoDesign;
        var files = new Dictionary<string, string>(design?.Tables ?? []) { [Run] = RunFile.Describe(jobDigests ?? job.Digests, status) };
        var heading = $"{status.Kind} by {status.Method}{(isPartial ? " (partial: the best design so far)" : "")}";
        if (design is null)
            return new RunResult(status.Phase, status.Reason, shortfall, isPartial ? "There is no design yet.\n" : "", files);
        if (design.Elements is { } layout)
            files[Elements] = Csv.Elements(layout, job.Wavelength);
        files[Result] = Json.Format(
            Json.Object(
                new
                {
                    Format,
                    status.Kind,
                    Status = isPartial ? "partial"
                    : shortfall is null ? "done"
                    : "unmet",
                    Partial = isPartial,
                    Shortfall = shortfall,
                    design.Notes,
                    Job = job.ValuesAfter(status.Rounds),
                    design.Metrics,
                    Design = design.Details,
                },
                design.Region is not { } region
                    ? null
                    : new
                    {
                        SidelobeRegion = new
                        {
                            region.Radius,
                            Beam = region.Beam + (region.Map?.Service.Steer ?? default),
                            Mainlobe = region.Mainlobe is var (xx, xy, yy) ? new[] { xx, xy, yy } : null,
                        },
                    }
            )
        );
        string[] notes =
        [
            .. shortfall is null ? (string[])[] : [$"This design misses the job: {shortfall}."],
            .. design.Notes,
            .. job.Notes,
        ];
        var remarks = design.Notes.Append(RunFile.Warning(status.Log)).OfType<string>();
        files[Report] = HtmlReport.Render(
            (string?)job.Values["title"] ?? $"ClusterOpt: {status.Kind}",
            heading,
            design,
            notes,
            Charts.Progress(job.Problem.Search.Objective, checkpoint?.History ?? [], checkpoint?.Folded ?? 0, status.Log),
            job.ValuesAfter(status.Rounds)
        );
        return new RunResult(
            status.Phase,
            status.Reason,
            shortfall,
            $"{heading}\n{design.Table()}{string.Concat(remarks.Select(note => note + "\n"))}",
            files
        );
    }
}
