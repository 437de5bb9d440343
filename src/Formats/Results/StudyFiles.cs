using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>A study's table, its report, and each run's own files in a numbered folder.</summary>
internal static class StudyFiles
{
    private const int MostWarnings = 5;

    /// <summary>What a study is most likely to trade against its keys.</summary>
    private static readonly string[] Leading =
    [
        "objective",
        "envelope_margin_db",
        "peak_sidelobe_db",
        "elements",
        "sinr_db",
        "settled_loss_db",
        "nmse",
        "images",
        "relative_error",
        "beamwidth_u_deg",
        "directivity_dbi",
    ];

    /// <summary>The table and the trade-offs alone.</summary>
    public static Presentation Present(Study study, MeasuredRun?[] points) => Present(study, Rows(study, points));

    public static RunResult Render(Job job, Study study, Checkpoint? checkpoint, RunStatus status, string[]? jobDigests)
    {
        var points = Points(study, checkpoint, status);
        var (rows, results) = (Rows(study, points), points.AsParallel().AsOrdered().Select(point => point?.Render()).ToArray());
        var files = results
            .SelectMany((result, i) => (result?.Files ?? []).Select(file => KeyValuePair.Create($"{i}/{file.Key}", file.Value)))
            .ToDictionary();
        var (metrics, presentation) = (Metrics(study, rows), Present(study, rows));
        var (isPartial, values) = (status.Phase != RunPhase.Done, job.ValuesAfter(status.Rounds));
        string[] assumptions =
        [
            .. points
                .Select(point =>
                    point?.Design?.Steerable is { } array ? Assumptions.Of(array.Service, array.Surface) : point?.Design?.Assumptions
                )
                .OfType<string>()
                .Distinct(),
        ];
        string[] warnings =
        [
            .. points
                .SelectMany((point, i) => (point?.Design?.Warnings ?? []).Select(warning => $"Warning for run {i}: {warning}."))
                .Chunk(MostWarnings)
                .Take(2)
                .SelectMany((some, i) => i == 0 ? some : ["Other runs have warnings too, in their own results."]),
        ];
        var heading = $"a study of {rows.Length} {status.Kind} runs{(isPartial ? " (partial: the best designs so far)" : "")}";
        files[FileNames.Study] = Csv.Texts([
            [.. study.Keys, .. metrics, "status", "reason"],
            .. rows.Select(row =>
                (string[])[.. row.Values, .. metrics.Select(metric => row.Metrics[metric]?.ToString() ?? ""), row.Status, row.Reason ?? ""]
            ),
        ]);
        files[FileNames.Report] = HtmlReport.Render(
            job.Bundle.Title ?? $"ClusterOpt: {status.Kind}",
            heading,
            presentation,
            [.. warnings, .. assumptions, .. job.Notes],
            null,
            values
        );
        files[FileNames.Result] = Json.Format(
            Json.Object(
                new
                {
                    ResultFiles.Format,
                    status.Kind,
                    Status = isPartial ? "partial" : "done",
                    Partial = isPartial,
                    Job = values,
                    Varied = study.Keys,
                    Runs = rows,
                }
            )
        );
        files[FileNames.Run] = RunFile.Describe(jobDigests ?? job.Digests, status);
        return new RunResult(
            status.Phase,
            status.Reason,
            null,
            string.Join(
                    '\n',
                    [heading, TextGrid.Aligned(presentation.Grid).TrimEnd('\n'), .. warnings, .. assumptions, RunFile.Warning(status.Log)]
                )
                .TrimEnd() + "\n",
            files
        );
    }

    /// <summary>Null for a point that is impossible.</summary>
    public static MeasuredRun?[] Points(Study study, Checkpoint? checkpoint, RunStatus status)
    {
        var runs = checkpoint?.Draft is { } draft ? Payload.Read<EnsembleState>(draft).Runs : null;
        MeasuredRun Measure(Job point, Checkpoint? run) =>
            new(
                point,
                run,
                status with
                {
                    Method = point.Bundle.Method,
                    Phase =
                        status.Phase == RunPhase.Done || (run is { Tally: null } && !(run.Rounds < status.Rounds))
                            ? RunPhase.Done
                            : status.Phase,
                    UnitsDone = run?.Folded ?? 0,
                    Rounds = point.Bundle.Rounds is null ? null : status.Rounds,
                    // The time was shared, so a point's progress is drawn against its units.
                    Log = status.Log with
                    {
                        ProcessorSeconds = 0,
                    },
                }
            );
        return
        [
            .. study
                .Points.AsParallel()
                .AsOrdered()
                .Select(point => point.Job is { } job ? Measure(job, runs?[Array.IndexOf(study.Jobs, job)]) : null),
        ];
    }

    private static StudyRow[] Rows(Study study, MeasuredRun?[] runs) =>
        [
            .. study.Points.Zip(runs, (point, run) =>
                new StudyRow(point.Values, run?.Verdict ?? "impossible", point.Refusal ?? run?.Shortfall, run?.Design?.Metrics ?? [])
            ),
        ];

    private static string[] Metrics(Study study, StudyRow[] rows) =>
        [
            .. rows.SelectMany(row => row.Metrics)
                .Where(metric => metric.Value is JsonValue)
                .Select(metric => metric.Key)
                .Distinct()
                .Except(study.Keys),
        ];

    private static Presentation Present(Study study, StudyRow[] rows)
    {
        string[] shown = [.. Leading.Intersect(Metrics(study, rows)).Take(4)];
        string[] Cells(StudyRow row, int i) =>
            [
                $"{i}",
                .. row.Values,
                .. shown.Select(metric => row.Metrics[metric] is { } value ? new Headline(metric).Value(value) : ""),
                row.Reason is null ? row.Status : $"{row.Status}: {row.Reason}",
            ];
        return new Presentation([], [])
        {
            Grid =
            [
                ["run", .. study.Keys, .. shown.Select(metric => new Headline(metric).Label), "status"],
                .. rows.Select(Cells),
            ],
            Figures = () => StudyCharts.Of(study.Keys, rows, shown),
        };
    }
}
