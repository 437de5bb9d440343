using System.Text.Json;
using System.Text.Json.Serialization;

namespace ClusterOpt.Messages;

/// <summary>The bodies of the HTTP API, shared by the coordinator and its clients.</summary>
internal static class Api
{
    public static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };
}

/// <summary>A job file's text, and the files that it names.</summary>
internal sealed record Submission([property: JsonRequired] string Job, IReadOnlyDictionary<string, byte[]>? Files = null);

internal sealed record ApiError(string Error);

internal sealed record RunList(int Workers, int Threads, RunView[] Runs);

internal sealed record RunView(
    string Id,
    string Kind,
    string Method,
    RunPhase State,
    string? Reason,
    string? Stage,
    long UnitsDone,
    long UnitsPlanned,
    long UnitsReused,
    double Progress,
    double? Best,
    int Workers,
    DateTimeOffset Started,
    DateTimeOffset? Ended
)
{
    public static RunView Of(RunStatus run, int workers) =>
        new(
            run.Id,
            run.Kind,
            run.Method,
            run.Phase,
            run.Reason,
            run.Stage,
            run.UnitsDone,
            run.UnitsPlanned,
            run.Log.UnitsReused,
            run.Progress,
            run.Best,
            workers,
            run.Log.Started,
            run.Log.Ended
        );
}
