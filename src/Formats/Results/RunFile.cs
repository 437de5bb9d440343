using System.Text.Json;
using ClusterOpt.Formats.Text;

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
        var sets = InstructionSets(log);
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
                    log.ProcessorSeconds,
                    log.Resumes,
                    UnitsTotal = status.UnitsDone,
                    log.UnitsReused,
                    Workers = log.Workers.Select(pair => Json.Object(new { Name = pair.Key }, pair.Value)),
                    InstructionSets = sets,
                    Warning = Warning(log),
                }
            )
        );
    }

    /// <summary>Why another run of the job may give other bytes, if it may.</summary>
    public static string? Warning(RunLog log) =>
        InstructionSets(log) is [_, _, ..] sets
            ? $"Machines of different instruction sets took part ({string.Join(", ", sets)}), so another run may give other bytes."
        : log.FoldedWith.Union(log.Workers.Values.Select(worker => worker.Maths).OfType<string>()).Count > 1
            ? "Machines with different maths libraries took part, so another run may give other bytes."
        : log.Workers.Values.Any(worker => worker.Build != Node.Build)
            ? "Another build of ClusterOpt took part, so another run may give other bytes."
        : null;

    public string Claim() => Json.Format(Json.Object(new { ResultFiles.Format }, this, new { State = RunPhase.Running }));

    private static string[] InstructionSets(RunLog log) =>
        [.. log.FoldedOn.Union(log.Workers.Values.Select(worker => worker.InstructionSet))];
}
