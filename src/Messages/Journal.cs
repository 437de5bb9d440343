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

internal sealed record RunResumed(DateTimeOffset At) : IRunEvent;

/// <summary>Outcomes of consecutive units, numbered through the whole run.</summary>
internal sealed record Contribution(WorkerInfo Worker, long FirstUnit, byte[][] Outcomes);

internal sealed record OutcomesRecorded(Contribution[] Contributions) : IRunEvent;

internal sealed record RunEnded(RunPhase Phase, string? Reason, Checkpoint? Checkpoint, DateTimeOffset At) : IRunEvent;

internal sealed record WorkerShare(string InstructionSet, int Threads, long Units);

/// <summary>What differs between two runs of one job.</summary>
internal sealed record RunLog(
    DateTimeOffset Started,
    DateTimeOffset? Ended,
    int Resumes,
    long UnitsReused,
    ImmutableSortedDictionary<string, WorkerShare> Workers
);

/// <summary>A run's whole stored state: a checkpoint, and the recorded outcomes that lie beyond it.</summary>
internal sealed record RunSnapshot(
    JobBundle Job,
    RunPhase Phase,
    string? Reason,
    Checkpoint? Checkpoint,
    ImmutableSortedDictionary<long, byte[]> Pending,
    RunLog Log
) : IMessage;

/// <summary>A run as users see it. Units are done once they are in the journal, and planned once their stage has opened.</summary>
internal sealed record RunStatus(string Id, string Kind, string Method, RunPhase Phase, string? Reason, long UnitsDone, RunLog Log)
{
    public long UnitsPlanned { get; init; }
    public string? Stage { get; init; }
    public double Progress { get; init; }
    public double? Best { get; init; }
    public Objective? Objective { get; init; }
}

/// <summary>The catalogue's only event: a run was submitted, or has ended.</summary>
internal sealed record RunListed(RunStatus Status) : IMessage;
