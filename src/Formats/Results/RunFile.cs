using System.Text.Json;

namespace ClusterOpt.Formats.Results;

/// <summary>run.json: what varies between runs, and the mark by which a folder knows its job.</summary>
internal sealed record RunFile(string Run, string[] JobDigests)
{
    private static readonly JsonSerializerOptions Reading = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null if the text is not a run.json.</summary>
    public static RunFile? Parse(string text)
    {
        try
        {
            return JsonSerializer.Deserialize<RunFile>(text, Reading);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static string Describe(string[] jobDigests, RunStatus status)
    {
        var log = status.Log;
        var sets = log.Workers.Values.Select(worker => worker.InstructionSet).Distinct().Order().ToArray();
        return Json.Format(
            Json.Object(
                new
                {
                    ResultFiles.Format,
                    Run = status.Id,
                    JobDigests = jobDigests,
                    State = status.Phase,
                    status.Reason,
                    Node.Build,
                    log.Started,
                    log.Ended,
                    Seconds = (log.Ended - log.Started)?.TotalSeconds,
                    log.Resumes,
                    UnitsTotal = status.UnitsDone,
                    log.UnitsReused,
                    Workers = log.Workers.Select(pair => Json.Object(new { Name = pair.Key }, pair.Value)),
                    InstructionSets = sets,
                    Warning = sets.Length > 1
                        ? "Workers of different instruction sets took part, so another run may give other bytes."
                        : null,
                }
            )
        );
    }

    public string Claim() => Json.Format(Json.Object(new { ResultFiles.Format }, this, new { State = RunPhase.Running }));
}
