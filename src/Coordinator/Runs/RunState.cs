using System.Collections.Immutable;

namespace ClusterOpt.Coordinator.Runs;

internal interface IRunCommand;

/// <summary>Opens the run with this job, or resumes the one that is stored. Either way it may be given other rounds, or time.</summary>
internal sealed record Begin(
    JobBundle? Job,
    DateTimeOffset At,
    int? Rounds = null,
    DateTimeOffset? Until = null,
    bool EvenIfCancelled = false
) : IRunCommand;

/// <summary>Raises the rounds of a run that has time left, or that had begun another when it was told to stop short of it.</summary>
internal sealed record RaiseRounds(int Rounds) : IRunCommand;

internal sealed record Record(Contribution[] Contributions) : IRunCommand;

internal sealed record End(RunPhase Phase, string? Reason, Checkpoint? Checkpoint, DateTimeOffset At, bool Rewinds = false) : IRunCommand
{
    public string? Shortfall { get; init; }
}

/// <summary>The rules of a run, free of actors and clocks. <see cref="Stored"/> is null until the run is opened.</summary>
internal sealed record RunState(RunSnapshot? Stored = null)
{
    private const int MostWorkersListed = 1000;
    private const double EffortStep = 1.05;

    public bool IsRunning => Stored?.Phase == RunPhase.Running;

    public long Checkpointed => Stored?.Checkpoint?.Folded ?? 0;

    /// <summary>As far as the journal knows. A run that is done has had them all.</summary>
    public int RoundsBegun => (Stored?.Phase == RunPhase.Done ? Stored.Job.Rounds : Stored?.Checkpoint?.Rounds) ?? 0;

    public long UnitsDone => Checkpointed + (Stored?.Pending.Count ?? 0);

    public IReadOnlyList<IRunEvent> Decide(IRunCommand command) =>
        command switch
        {
            Begin { Job: { } job } begin when Stored is null => [new RunOpened(job, begin.At), .. Extension(job, begin)],
            Begin begin when Stored is { } run => [new RunResumed(begin.At, begin.EvenIfCancelled), .. Extension(run.Job, begin)],
            RaiseRounds raise when Stored is { Phase: RunPhase.Running } run => [new RunExtended(raise.Rounds, run.Until)],
            Record record when IsRunning && record.Contributions.Where(AddsAnOutcome).ToArray() is [_, ..] fresh =>
            [
                new OutcomesRecorded(fresh),
            ],
            End end when IsRunning =>
            [
                new RunEnded(end.Phase, end.Reason, end.Checkpoint, end.At, end.Rewinds) { Shortfall = end.Shortfall },
            ],
            _ => [],
        };

    public RunState Apply(IRunEvent happened) =>
        new(
            (happened, Stored) switch
            {
                (RunOpened opened, _) => new RunSnapshot(
                    opened.Job,
                    RunPhase.Running,
                    null,
                    null,
                    ImmutableSortedDictionary<long, byte[]>.Empty,
                    new RunLog(opened.At, null, 0, 0, ImmutableSortedDictionary<string, WorkerShare>.Empty)
                ),
                (RunResumed resumed, { } run) => Resumed(run, resumed),
                (RunExtended extended, { } run) => Reopened(run) with
                {
                    Job = run.Job with { Rounds = extended.Rounds },
                    Until = extended.Until,
                    TimeLeft = null,
                },
                (OutcomesRecorded recorded, { } run) => recorded.Contributions.Aggregate(run, Including),
                (RunEnded ended, { } run) => (ended.Rewinds ? Rewound(run, ended.Checkpoint) : At(run, ended.Checkpoint)) with
                {
                    Phase = ended.Phase,
                    Reason = ended.Reason,
                    Shortfall = ended.Shortfall,
                    Until = null,
                    TimeLeft = ended.Phase != RunPhase.Done && run.Until > ended.At ? run.Until - ended.At : null,
                    Log = run.Log with { Ended = ended.At },
                },
                _ => throw new InvalidDataException("the journal does not begin with the run's job"),
            }
        );

    /// <summary>A checkpoint follows from the recorded outcomes, so it needs no event: it lets a snapshot drop them.</summary>
    public RunState With(Checkpoint checkpoint) => Stored is null ? this : new(At(Stored, checkpoint));

    /// <summary>Notes the arithmetic that folds the outcomes from now on.</summary>
    public RunState FoldingOn(Arithmetic own) =>
        Stored is { Log: var log }
            ? new(
                Stored with
                {
                    Log = log with { FoldedOn = log.FoldedOn.Add(own.InstructionSet), FoldedWith = log.FoldedWith.Add(own.Maths ?? "") },
                }
            )
            : this;

    /// <summary>That of this build's workers so far. The same bytes are not promised across builds.</summary>
    public Arithmetic? Arithmetic =>
        Stored?.Log.Workers.Values.Where(share => share.Build == Node.Build).MaxBy(share => share.Units) is { } most
            ? new(most.InstructionSet, most.Maths)
            : null;

    /// <summary>
    /// A run that is begun with its job is bound by this command's time, and no longer by an earlier one's. Rounds that have
    /// not been begun can be taken back.
    /// </summary>
    private IRunEvent[] Extension(JobBundle job, Begin begin)
    {
        if ((job.Rounds ?? (begin.Job?.Rounds is null ? null : 0)) is not { } rounds)
            return [];
        var wanted = begin.Rounds ?? rounds;
        var total = wanted < rounds && begin.Job is not null && begin.Until is not null ? rounds : Math.Max(wanted, RoundsBegun);
        var hadTime = Stored is { Until: not null } or { TimeLeft: not null };
        var endsTime = hadTime && (begin.Job is not null || begin.Rounds is not null);
        return total != rounds || begin.Until is not null || endsTime ? [new RunExtended(total, begin.Until)] : [];
    }

    private static RunSnapshot Reopened(RunSnapshot run) =>
        run with
        {
            Phase = RunPhase.Running,
            Reason = null,
            Shortfall = null,
            Log = run.Log with { Ended = null },
        };

    private static RunSnapshot Rewound(RunSnapshot run, Checkpoint? checkpoint) =>
        run with
        {
            Checkpoint = checkpoint,
            Pending = run.Pending.Clear(),
        };

    private static RunSnapshot At(RunSnapshot run, Checkpoint? checkpoint) =>
        checkpoint is null || checkpoint.Folded < run.Checkpoint?.Folded
            ? run
            : run with
            {
                Checkpoint = checkpoint,
                Pending = run.Pending.RemoveRange(run.Pending.Keys.TakeWhile(unit => unit < checkpoint.Folded)),
            };

    /// <summary>A failed run gets another try, since the cause may have been the machine's.</summary>
    private RunSnapshot Resumed(RunSnapshot run, RunResumed how)
    {
        var resumed = run with { Log = run.Log with { Resumes = run.Log.Resumes + 1, UnitsReused = UnitsDone } };
        return run.Phase == RunPhase.Failed || (run.Phase == RunPhase.Cancelled && how.EvenIfCancelled)
            ? Reopened(resumed) with
            {
                Until = how.At + run.TimeLeft,
                TimeLeft = null,
            }
            : resumed;
    }

    private bool AddsAnOutcome(Contribution contribution) =>
        Enumerable
            .Range(0, contribution.Outcomes.Length)
            .Any(i => contribution.FirstUnit + i >= Checkpointed && Stored?.Pending.ContainsKey(contribution.FirstUnit + i) == false);

    private RunSnapshot Including(RunSnapshot run, Contribution contribution)
    {
        var pending = run.Pending.ToBuilder();
        for (var i = (int)Math.Clamp(Checkpointed - contribution.FirstUnit, 0, int.MaxValue); i < contribution.Outcomes.Length; i++)
            pending.TryAdd(contribution.FirstUnit + i, contribution.Outcomes[i]);
        var (worker, workers) = (contribution.Worker, run.Log.Workers);
        var name =
            workers.Count < MostWorkersListed || workers.ContainsKey(worker.Name) ? worker.Name : $"others on {worker.InstructionSet}";
        var units = (workers.GetValueOrDefault(name)?.Units ?? 0) + pending.Count - run.Pending.Count;
        var (seconds, efforts) = (run.Log.ProcessorSeconds + contribution.Seconds, run.Log.Efforts);
        return run with
        {
            Pending = pending.ToImmutable(),
            Log = run.Log with
            {
                Workers = workers.SetItem(name, new WorkerShare(worker.InstructionSet, worker.Threads, units, worker.Build, worker.Maths)),
                ProcessorSeconds = seconds,
                Efforts =
                    seconds > EffortStep * efforts.LastOrDefault().Seconds + 0.1
                        ? efforts.Add(new(Checkpointed + pending.Count, seconds))
                        : efforts,
            },
        };
    }
}
