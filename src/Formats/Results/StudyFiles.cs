using System.Text.Json;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;

namespace ClusterOpt.Formats.Results;

/// <summary>How one point of a study turned out: done, unmet, partial or impossible.</summary>
internal sealed record StudyRow(string[] Values, string Status, string? Reason, JsonObject Metrics)
{
    public double? Number(string metric) => Metrics[metric]?.GetValueKind() == JsonValueKind.Number ? (double)Metrics[metric]! : null;
}

/// <summary>A study's table, its report, and each run's own files in a numbered folder.</summary>
internal static class StudyFiles
{
    /// <summary>What a study is most likely to trade against its keys.</summary>
    private static readonly string[] Leading =
    [
        "peak_sidelobe_db", "elements", "sinr_db", "settled_loss_db", "nmse", "images", "relative_error", "beamwidth_u_deg", "directivity_dbi",
    ];

    public static RunResult Render(Job job, Study study, Checkpoint? checkpoint, RunStatus status, string[]? jobDigests)
    {
        var runs = checkpoint?.Draft is { } draft ? Payload.Read<EnsembleState>(draft).Runs : null;
        RunResult? Own(Job? point) => point is null ? null : RenderPoint(point, runs?[Array.IndexOf(study.Jobs, point)], status);
        RunResult?[] results = [.. study.Points.AsParallel().AsOrdered().Select(point => Own(point.Job))];
        StudyRow[] rows = [.. study.Points.Zip(results, Row)];
        var files = results
            .SelectMany((result, i) => (result?.Files ?? []).Select(file => KeyValuePair.Create($"{i}/{file.Key}", file.Value)))
            .ToDictionary();
        string[] metrics = [.. rows.SelectMany(row => row.Metrics).Where(metric => metric.Value is JsonValue).Select(metric => metric.Key).Distinct().Except(study.Keys)];
        string[] shown = [.. Leading.Intersect(metrics).Take(4)];
        string[][] table =
        [
            ["run", .. study.Keys, .. shown.Select(metric => new Headline(metric).Label), "status"],
            .. rows.Select((row, i) => (string[])
                [
                    $"{i}",
                    .. row.Values,
                    .. shown.Select(metric => row.Metrics[metric] is { } value ? new Headline(metric).Value(value) : ""),
                    row.Reason is null ? row.Status : $"{row.Status}: {row.Reason}",
                ]
            ),
        ];
        var (isPartial, values) = (status.Phase != RunPhase.Done, job.ValuesAfter(status.Rounds));
        var heading = $"a study of {rows.Length} {status.Kind} runs{(isPartial ? " (partial: the best designs so far)" : "")}";
        files[ResultFiles.Study] = Csv.Texts([
            [.. study.Keys, .. metrics, "status", "reason"],
            .. rows.Select(row => (string[])[.. row.Values, .. metrics.Select(metric => row.Metrics[metric]?.ToString() ?? ""), row.Status, row.Reason ?? ""]),
        ]);
        var presentation = new Presentation([], []) { Grid = table, Figures = () => StudyCharts.Of(study.Keys, rows, shown) };
        files[ResultFiles.Report] = HtmlReport.Render(job.Bundle.Title ?? $"ClusterOpt: {status.Kind}", heading, presentation, job.Notes, null, values);
        files[ResultFiles.Result] = Json.Format(
            Json.Object(new { ResultFiles.Format, status.Kind, Status = isPartial ? "partial" : "done", Partial = isPartial, Job = values, Varied = study.Keys, Runs = rows })
        );
        files[ResultFiles.Run] = RunFile.Describe(jobDigests ?? job.Digests, status);
        return new RunResult(status.Phase, status.Reason, null, $"{heading}\n{Aligned(table)}{RunFile.Warning(status.Log)}".TrimEnd() + "\n", files);
    }

    private static RunResult RenderPoint(Job point, Checkpoint? run, RunStatus study) =>
        ResultFiles.Render(
            point,
            run,
            study with
            {
                Method = point.Bundle.Method,
                Phase = study.Phase == RunPhase.Done || (run is { Tally: null } && !(run.Rounds < study.Rounds)) ? RunPhase.Done : study.Phase,
                UnitsDone = run?.Folded ?? 0,
                Rounds = point.Bundle.Rounds is null ? null : study.Rounds,
                // The time was shared, so a point's progress is drawn against its units.
                Log = study.Log with { ProcessorSeconds = 0 },
            }
        );

    private static StudyRow Row(StudyPoint point, RunResult? result) =>
        new(
            point.Values,
            result switch
            {
                null => "impossible",
                { State: not RunPhase.Done } => "partial",
                { Shortfall: not null } => "unmet",
                _ => "done",
            },
            point.Refusal ?? result?.Shortfall,
            result?.Files.GetValueOrDefault(ResultFiles.Result) is { } text ? JsonNode.Parse(text)?["metrics"]?.AsObject() ?? [] : []
        );

    private static string Aligned(string[][] table) =>
        string.Concat(table.Select(row => $"  {string.Join("  ", row.Select((cell, i) => cell.PadRight(table.Max(other => other[i].Length))))}".TrimEnd() + "\n"));
}
