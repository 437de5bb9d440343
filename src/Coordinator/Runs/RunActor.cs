using System.Runtime.Serialization;
using Akka.Persistence;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Storage;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>What a run needs from its host.</summary>
internal sealed record RunServices(IActorRef Dispatcher, RunStore RunStore, OpenSearch Open, Action<Exception> JournalFailed)
{
    /// <summary>Measures a run's last design before it is called done, so that lists can tell whether it meets its job.</summary>
    public Func<JobBundle, Checkpoint, string?>? Shortfall { get; init; }
}

/// <summary>A run's job with the latest checkpoint, which is all that its result files are made from.</summary>
internal sealed record RunReport(JobBundle Detached, byte[] Files, Checkpoint? Checkpoint, RunStatus Status)
{
    public JobBundle Job => Detached.Attach(Files);
}

/// <summary>
/// The persistent shell around <see cref="RunState"/>. It records outcomes, then passes them in order to its <see cref="RunPlanner"/>.
/// </summary>
internal sealed class RunActor : JournalActor
{
    private readonly string _id;
    private readonly RunServices _services;
    private readonly IRunObserver _observer;
    private RunState _state = new();
    private IActorRef? _planner;
    private RunPlanner.Advanced? _position;
    private Pace _pace = new();
    private byte[] _files = [];
    private bool _hasFiles;
    private long _sentToFold;
    private long? _untrimmedSnapshot;
    private bool _isTrimming;

    public RunActor(string id, RunServices services, IRunObserver observer)
        : base(services.JournalFailed)
    {
        (_id, _services, _observer) = (id, services, observer);
        Recover<SnapshotOffer>(offer => _state = new RunState((RunSnapshot)offer.Snapshot));
        Recover<IRunEvent>(happened => _state = _state.Apply(happened));

        CommandAsync<Begin>(OnBegin);
        Command<Record>(OnRecord);
        Command<End>(end => Handle(end, Finish));
        Command<Halt>(halt => _planner?.Tell(halt));
        Command<RunPlanner.Advanced>(OnAdvanced);
        Command<RunPlanner.Exhausted>(OnExhausted);
        CommandAsync<GetReport>(_ => OnGetReport());
        Command<RunPlanner.Saved>(saved => Sender.Tell(Report(saved.Checkpoint)));

        // A snapshot replaces the earlier ones, then the events that it covers. The end of a run is announced after that.
        Command<SaveSnapshotSuccess>(OnSnapshotSaved);
        Command<DeleteSnapshotsSuccess>(deleted => DeleteMessages(deleted.Criteria.MaxSequenceNr + 1));
        Command<DeleteMessagesSuccess>(OnTrimmed);
        Command<SaveSnapshotFailure>(failure => JournalFailed(failure.Cause));
        Command<DeleteSnapshotsFailure>(failure => JournalFailed(failure.Cause));
        Command<DeleteMessagesFailure>(failure => JournalFailed(failure.Cause));
    }

    public override string PersistenceId => PersistenceIdOf(_id);

    public static string PersistenceIdOf(string id) => $"run-{id}";

    public static Props Props(string id, RunServices services, IRunObserver observer) =>
        Akka.Actor.Props.Create<RunActor>(id, services, observer);

    protected override void OnRecoveryFailure(Exception reason, object? message = null)
    {
        if (reason.GetBaseException() is SerializationException or InvalidDataException or System.Text.Json.JsonException)
            _observer.Unreadable(reason.GetBaseException().Message);
        else
            _observer.Unavailable(reason);
    }

    private void Handle(IRunCommand command, Action then)
    {
        var events = _state.Decide(command);
        if (events.Count == 0)
        {
            then();
            return;
        }
        var left = events.Count;
        PersistAll(events, happened =>
        {
            _state = _state.Apply(happened);
            if (--left == 0)
                then();
        });
    }

    /// <summary>Fetches the job's files, or stores them if they are new. Returns whether the run can go on.</summary>
    private async Task<bool> TryKeepFiles(JobBundle job)
    {
        try
        {
            if (!_hasFiles && job.Files.Count > 0)
                await KeepFiles(_files = job.Detach().Files);
            else if (!_hasFiles && job.Attachments.Length > 0)
                _files = await _services.RunStore.LoadFilesAsync(_id);
            // Release 1.0 kept the files in every snapshot.
            if (_state.Stored is { Job.Files.Count: > 0 } run)
                _state = new RunState(run with { Job = run.Job.Detach().Job });
            return _hasFiles = true;
        }
        catch (Exception error)
        {
            _observer.Unavailable(error);
            Context.Stop(Self);
            return false;
        }

        Task KeepFiles(byte[] files) =>
            _state.Stored is null ? _services.RunStore.AdmitAsync(_id, files) : _services.RunStore.SaveFilesAsync(_id, files);
    }

    private async Task OnBegin(Begin begin)
    {
        var asker = Sender;
        if ((_state.Stored?.Job ?? begin.Job) is { } job && !await TryKeepFiles(job))
            return;
        Handle(begin with { Job = begin.Job?.Detach().Job }, () =>
        {
            StartFolding();
            Publish();
            if (begin.Job is null && _state.Stored is { } run)
                asker.Tell(Status(run));
        });
    }

    private void StartFolding()
    {
        if (_state is not { IsRunning: true, Stored: { } run })
            return;
        if (_planner is not null)
        {
            _planner.Tell(new RunExtended(run.Job.Rounds ?? 0, run.Until));
            return;
        }
        _state = _state.FoldingOn(Arithmetic.Own);
        _planner = Context.ActorOf(RunPlanner.Props(run, _files, _services.Open));
        (_sentToFold, _position, _pace) = (_state.Checkpointed, null, new Pace());
        Feed(run, always: true);
    }

    private void OnExhausted(RunPlanner.Exhausted exhausted)
    {
        // If the rounds were changed meanwhile, the planner is about to hear of it.
        if (!Sender.Equals(_planner) || _state.Stored is not { } run || exhausted.Rounds != (run.Job.Rounds ?? 0))
            return;
        if (exhausted.Checkpoint.Rounds > run.Job.Rounds)
            Handle(new RaiseRounds(exhausted.Checkpoint.Rounds), StartFolding);
        else if (exhausted.CanGoOn && DateTimeOffset.UtcNow < run.Until && exhausted.Rounds < MoreRounds.MostRounds)
            Handle(new RaiseRounds(exhausted.Rounds + 1), StartFolding);
        else if (exhausted.Verdict is null && _services.Shortfall is { } shortfall)
            Sender.Tell(new RunPlanner.Judge(exhausted, shortfall));
        else
            Handle(Done(), Finish);

        End Done() => new(RunPhase.Done, null, exhausted.Checkpoint, DateTimeOffset.UtcNow) { Shortfall = exhausted.Verdict?.Shortfall };
    }

    private void OnRecord(Record record)
    {
        Handle(record, () =>
        {
            _services.Dispatcher.Tell(new Dispatcher.Recorded(_id));
            if (_state is not { IsRunning: true, Stored: { } run })
                return;
            Feed(run);
            Publish();
        });
    }

    private void Feed(RunSnapshot run, bool always = false)
    {
        var next = new List<byte[]>();
        for (; run.Pending.TryGetValue(_sentToFold, out var outcome); _sentToFold++)
            next.Add(outcome);
        if (next.Count > 0 || always)
            _planner?.Tell(new RunPlanner.Fold(next));
    }

    private void OnAdvanced(RunPlanner.Advanced advanced)
    {
        if (!Sender.Equals(_planner) || _state is not { IsRunning: true, Stored: { } run })
            return;
        _services.Dispatcher.Tell(
            advanced.Input is { } input
                ? new Dispatcher.Offer(
                    _id,
                    advanced.Stage,
                    input,
                    advanced.Folded,
                    [.. run.Pending.Keys.Where(unit => unit >= advanced.Folded)]
                )
                {
                    Files = _files,
                    Arithmetic = _state.Arithmetic,
                    Programs = run.Job.Programs,
                }
                : new Dispatcher.Folded(_id, advanced.Folded)
        );
        _position = advanced with { Input = null, Checkpoint = null };
        if (advanced.Checkpoint is { } checkpoint)
        {
            _state = _state.With(checkpoint);
            SaveSnapshot(_state.Stored);
        }
        Publish();
    }

    private void OnSnapshotSaved(SaveSnapshotSuccess saved)
    {
        _untrimmedSnapshot = Math.Max(_untrimmedSnapshot ?? 0, saved.Metadata.SequenceNr);
        Trim();
    }

    /// <summary>One at a time, since two deletions of the same rows can deadlock in PostgreSQL.</summary>
    private void Trim()
    {
        if (_isTrimming || _untrimmedSnapshot is not { } sequenceNr)
            return;
        (_isTrimming, _untrimmedSnapshot) = (true, null);
        DeleteSnapshots(new SnapshotSelectionCriteria(sequenceNr - 1));
    }

    private void OnTrimmed(DeleteMessagesSuccess deleted)
    {
        _isTrimming = false;
        if (deleted.ToSequenceNr == LastSequenceNr)
            Publish();
        Trim();
    }

    private void Finish()
    {
        if (_planner is null)
            return;
        _services.Dispatcher.Tell(new Dispatcher.Withdraw(_id));
        _planner.Tell(PoisonPill.Instance);
        _planner = null;
        SaveSnapshot(_state.Stored);
    }

    private async Task OnGetReport()
    {
        if (_state.Stored is { } run && !await TryKeepFiles(run.Job))
            Sender.Tell(
                new Status.Failure(new OperationFailedException("the run's files could not be loaded; the coordinator's log says why"))
            );
        else if (_planner is not null)
            _planner.Forward(new RunPlanner.Save());
        else
            Sender.Tell(Report(null));
    }

    private object Report(Checkpoint? fresh) =>
        _state.Stored is { } run
            ? new RunReport(run.Job, _files, _state.IsRunning ? fresh ?? run.Checkpoint : run.Checkpoint, Status(run))
            : new Status.Failure(new OperationFailedException($"the journal holds nothing of run {_id}"));

    private void Publish()
    {
        if (_state.Stored is { } run)
            _observer.Changed(Status(run));
        else
            _observer.Unreadable("its job is missing");
    }

    private RunStatus Status(RunSnapshot run) =>
        new(_id, run.Job.Kind, run.Job.Method, run.Phase, run.Reason, _state.UnitsDone, run.Log)
        {
            UnitsPlanned = Math.Max(_state.UnitsDone, _position?.Stage.FirstUnit + _position?.Stage.Units ?? 0),
            Stage = _state.IsRunning ? _position?.Stage.Name : null,
            Progress = run.Phase == RunPhase.Done ? 1 : _position?.Progress ?? 0,
            Best = (_state.IsRunning ? _position?.Best : null) ?? (run.Checkpoint?.History is [.., var last] ? last.Score : null),
            Objective = _position?.Objective,
            Title = run.Job.Title,
            Rounds = run.Job.Rounds,
            RoundsBegun = Math.Max(_state.RoundsBegun, _position?.Round ?? 0),
            Until = run.Until,
            Shortfall = run.Shortfall,
            SecondsLeft = _state.IsRunning && _position is { } now ? _pace.SecondsLeft(now.Progress, run.Job.Rounds ?? 0, run.Until) : null,
        };

    /// <summary>Ends the run early, keeping the best design so far.</summary>
    internal sealed record Halt(RunPhase Phase, string? Reason);

    /// <summary>Asks for a <see cref="RunReport"/>.</summary>
    internal sealed record GetReport;
}

/// <summary>Hears what becomes of a run. Calls come from the run's actor, so they must be quick.</summary>
internal interface IRunObserver
{
    void Changed(RunStatus status);

    /// <summary>The stored run is damaged, or from a later release.</summary>
    void Unreadable(string reason);

    /// <summary>The run could not be loaded, or its files not stored. Its journal is untouched, and its actor stops.</summary>
    void Unavailable(Exception cause);
}
