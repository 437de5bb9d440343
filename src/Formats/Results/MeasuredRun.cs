using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>One job's run at a checkpoint, with its best design measured.</summary>
internal sealed class MeasuredRun(Job job, Checkpoint? checkpoint, RunStatus status)
{
    public Presentation? Design { get; } = checkpoint?.Draft is { } draft ? job.Problem.Present(draft) : null;

    public string? Shortfall =>
        Design is not null ? Design.Shortfall
        : status.Phase == RunPhase.Done ? job.Problem.IfNoDesign
        : null;

    public string Verdict =>
        status.Phase != RunPhase.Done ? "partial"
        : Shortfall is null ? "done"
        : "unmet";

    public Figure? Progress => Charts.Progress(job.Search.Objective, checkpoint?.History ?? [], checkpoint?.Folded ?? 0, status.Log);

    /// <summary>Why a finished run's design misses its job, if it does. A study has no verdict of its own.</summary>
    public static string? ShortfallOf(Job job, Checkpoint checkpoint) =>
        job.Study is not null ? null
        : checkpoint.Draft is { } draft ? job.Problem.Present(draft).Shortfall
        : job.Problem.IfNoDesign;

    /// <summary>Its CSV files, by name.</summary>
    public Dictionary<string, string> Tables() =>
        Design?.Elements is { } layout
            ? new(Design.Tables) { [FileNames.Elements] = Csv.Elements(layout, job.Wavelength, Design.Surface, Design.Groups) }
            : Design?.Tables ?? [];

    public RunResult Render(string[]? jobDigests = null)
    {
        var (design, shortfall, isPartial) = (Design, Shortfall, status.Phase != RunPhase.Done);
        var files = new Dictionary<string, string>(Tables())
        {
            [FileNames.Run] = RunFile.Describe(jobDigests ?? job.Digests, status),
        };
        var heading = $"{status.Kind} by {status.Method}{(isPartial ? " (partial: the best design so far)" : "")}";
        if (design is null)
            return new RunResult(status.Phase, status.Reason, shortfall, isPartial ? "There is no design yet.\n" : "", files);
        if (RunBeside.ElementFiles(job) is { } elementFiles)
            files[FileNames.ElementFiles] = elementFiles;
        files[FileNames.Result] = Json.Format(
            Json.Object(
                new
                {
                    ResultFiles.Format,
                    status.Kind,
                    Status = Verdict,
                    Partial = isPartial,
                    Shortfall = shortfall,
                    design.Notes,
                    design.Warnings,
                    design.Assumptions,
                    Job = job.ValuesAfter(status.Rounds),
                    design.Metrics,
                    Design = design.Details,
                },
                design.Requirements.Length == 0 ? null : new { Compliance = design.Requirements },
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
            .. design.Remarks,
            design.Assumptions,
            .. job.Notes,
        ];
        var remarks = design.Remarks.Append(design.Assumptions).Append(RunFile.Warning(status.Log)).OfType<string>();
        files[FileNames.Report] = HtmlReport.Render(
            (string?)job.Values["title"] ?? $"ClusterOpt: {status.Kind}",
            heading,
            design,
            notes,
            Progress,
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
