using System.Collections.Immutable;

namespace ClusterOpt.Messages;

internal enum RunPhase
{
    Running = 0,
    Done = 1,
    Failed = 2,
    Cancelled = 3,
}

internal interface IRunEvent : IMessage;

internal sealed record RunOpened(JobBundle Job, DateTimeOffset At) : IRunEvent;

internal sealed record RunResumed(DateTimeOffset At, bool EvenIfCancelled = false) : IRunEvent;

/// <summary>The run is to have this many rounds, and then more until a time, if one is given.</summary>
internal sealed record RunExtended(int Rounds, DateTimeOffset? Until) : IRunEvent;

/// <summary>Outcomes of consecutive units, numbered through the whole run.</summary>
internal sealed record Contribution(WorkerInfo Worker, long FirstUnit, byte[][] Outcomes, double Seconds = 0);

internal sealed record OutcomesRecorded(Contribution[] Contributions) : IRunEvent;

/// <summary>If it rewinds, the run goes back to this checkpoint and forgets all later outcomes.</summary>
internal sealed record RunEnded(RunPhase Phase, string? Reason, Checkpoint? Checkpoint, DateTimeOffset At, bool Rewinds = false)
    : IRunEvent
{
    /// <summary>For a run that is done: how its design misses its job, if a coordinator found that it does.</summary>
    public string? Shortfall { get; init; }
}

internal sealed record WorkerShare(string InstructionSet, int Threads, long Units, string? Build = null, string? Maths = null);

/// <summary>The time that workers had spent when so many units were done.</summary>
internal readonly record struct Effort(long Units, double Seconds);

/// <summary>What differs between two runs of one job.</summary>
internal sealed record RunLog(
    DateTimeOffset Started,
    DateTimeOffset? Ended,
    int Resumes,
    long UnitsReused,
    ImmutableSortedDictionary<string, WorkerShare> Workers
)
{
    public double ProcessorSeconds { get; init; }

    /// <summary>Marks a few percent of processor time apart.</summary>
    public ImmutableList<Effort> Efforts { get; init; } = [];

    /// <summary>The instruction sets of the coordinators that folded the outcomes.</summary>
    public ImmutableSortedSet<string> FoldedOn { get; init; } = [];

    /// <summary>The digests of their C libraries' maths.</summary>
    public ImmutableSortedSet<string> FoldedWith { get; init; } = [];

    /// <summary>The processor time at which so many units were done.</summary>
    public double SecondsAt(long units, long unitsDone)
    {
        Effort[] marks = [new(0, 0), .. Efforts, new(unitsDone, ProcessorSeconds)];
        var next = Array.FindIndex(marks, 1, mark => mark.Units >= units);
        var (from, to) = next < 0 ? (marks[^1], marks[^1]) : (marks[next - 1], marks[next]);
        return double.Lerp(from.Seconds, to.Seconds, (double)(units - from.Units) / Math.Max(to.Units - from.Units, 1));
    }
}

/// <summary>A run's whole stored state: a checkpoint, and the recorded outcomes that lie beyond it.</summary>
internal sealed record RunSnapshot(
    JobBundle Job,
    RunPhase Phase,
    string? Reason,
    Checkpoint? Checkpoint,
    ImmutableSortedDictionary<long, byte[]> Pending,
    RunLog Log
) : IMessage
{
    /// <summary>Rounds are added until then.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>What remained of that time when the run was cancelled or failed.</summary>
    public TimeSpan? TimeLeft { get; init; }

    /// <inheritdoc cref="RunEnded.Shortfall"/>
    public string? Shortfall { get; init; }
}

/// <summary>A run as users see it. Units are done once they are in the journal, and planned once their stage has opened.</summary>
internal sealed record RunStatus(string Id, string Kind, string Method, RunPhase Phase, string? Reason, long UnitsDone, RunLog Log)
{
    public long UnitsPlanned { get; init; }
    public string? Stage { get; init; }
    public double Progress { get; init; }
    public double? Best { get; init; }
    public Objective? Objective { get; init; }
    public string? Title { get; init; }
    public int? Rounds { get; init; }

    /// <summary>The fewest rounds that the run can end with.</summary>
    public int RoundsBegun { get; init; }
    public DateTimeOffset? Until { get; init; }
    public double? SecondsLeft { get; init; }

    /// <inheritdoc cref="RunEnded.Shortfall"/>
    public string? Shortfall { get; init; }
}

/// <summary>A run was submitted, has ended, or goes on again.</summary>
internal sealed record RunListed(RunStatus Status) : IMessage;

internal sealed record RunDeleted(string Id) : IMessage;
