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

/// <summary>A job file's text, the files that it names, and for how long rounds are to be added.</summary>
internal sealed record Submission(
    [property: JsonRequired] string Job,
    IReadOnlyDictionary<string, byte[]>? Files = null,
    double? ForSeconds = null
)
{
    /// <summary>What the user wrote, if the job is its plain form.</summary>
    public string? Typed { get; init; }
}

/// <summary>A run's job and its files, ready to be submitted again.</summary>
internal sealed record JobView(string Job, IReadOnlyDictionary<string, byte[]> Files, bool AsTyped);

/// <summary>The new total of rounds, or for how long to add them, or both.</summary>
internal sealed record MoreRounds(int? Rounds = null, double? ForSeconds = null)
{
    public const int MostRounds = 1_000_000;
    public static readonly TimeSpan Longest = TimeSpan.FromDays(365);
}

/// <summary>A worker process, with the units that failed on it.</summary>
internal sealed record WorkerView(
    string Name,
    string InstructionSet,
    int Threads,
    int BusyThreads,
    long UnitsDone,
    int Faults,
    string? LastFault,
    string? Maths = null,
    string[]? Programs = null
);

internal sealed record WorkerList(WorkerView[] Workers);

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
    public string? Title { get; init; }
    public int? Rounds { get; init; }
    public int RoundsBegun { get; init; }
    public double ProcessorSeconds { get; init; }
    public double? SecondsLeft { get; init; }

    /// <summary>Why some or all workers take no part.</summary>
    public string? Warning { get; init; }

    /// <summary>The state, but "unmet" for a run that is done and whose design misses its job.</summary>
    public string Status => StatusOf(State, Shortfall);

    /// <summary>By how much it does.</summary>
    public string? Shortfall { get; init; }

    /// <summary>What <see cref="Best"/> is.</summary>
    public string? BestName { get; init; }

    public string? BestUnit { get; init; }

    public static string StatusOf(RunPhase phase, string? shortfall) =>
        phase == RunPhase.Done && shortfall is not null ? "unmet" : phase.ToString().ToLowerInvariant();

    public static RunView Of(RunStatus run, int workers, string? warning) =>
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
        )
        {
            Title = run.Title,
            Rounds = run.Rounds,
            RoundsBegun = run.RoundsBegun,
            ProcessorSeconds = run.Log.ProcessorSeconds,
            SecondsLeft = run.SecondsLeft,
            Warning = warning,
            Shortfall = run.Shortfall,
            BestName = run.Objective?.Name,
            BestUnit = run.Objective?.Unit,
        };
}
