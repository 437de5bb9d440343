using System.Text.Json;

namespace ClusterOpt.Formats.Reports;

/// <summary>How one point of a study turned out: done, unmet, partial or impossible.</summary>
internal sealed record StudyRow(string[] Values, string Status, string? Reason, JsonObject Metrics)
{
    public double? Number(string metric) => Metrics[metric]?.GetValueKind() == JsonValueKind.Number ? (double)Metrics[metric]! : null;
}
