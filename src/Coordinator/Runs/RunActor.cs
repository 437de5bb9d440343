using System.Runtime.Serialization;
using Akka.Persistence;
using ClusterOpt.Coordinator.Dispatch;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>What a run needs from its host.</summary>
internal sealed record RunServices(IActorRef Dispatcher, OpenSearch Open, Action<Exception> JournalFailed);

/// <summary>A run's job with the latest checkpoint, which is all that its result files are made from.</summary>
internal sealed record RunReport(JobBundle Job, Checkpoint? Checkpoint, RunStatus Status);

/// <summary>
/// The persistent shell around <see cref="RunState"/>. It records outcomes, then passes them in order to its <see cref="Folder"/>.
/// </summary>
internal sealed class RunActor : JournalActor
{
    private readonly string _id;
    private readonly RunServices _services;
    private readonly IRunObserver _observer;
    private RunState _state = new();
    private IActorRef? _folder;
    private Folder.Advanced? _position;
    private long _sentToFold;

    public RunActor(string id, RunServices services, IRunObserver observer)
        : base(services.JournalFailed)
    {
        (_id, _services, _observer) = (id, services, observer);
        Recover<SnapshotOffer>(offer => _state = new RunState((RunSnapshot)offer.Snapshot));
        Recover<IRunEvent>(happened => _state = _state.Apply(happened));

        Command<Begin>(begin => Handle(begin, StartFolding));
        Command<Record>(OnRecord);
        Command<End>(end => Handle(end, Finish));
        Command<Halt>(halt => _folder?.Tell(halt));
        Command<Folder.Advanced>(OnAdvanced);
        Command<GetReport>(_ => OnGetReport());
        Command<Folder.Saved>(saved => Sender.Tell(Report(saved.Checkpoint)));

        // A snapshot replaces the earlier ones, then the events that it covers. The end of a run is announced after that.
        Command<SaveSnapshotSuccess>(saved => DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1)));
        Command<DeleteSnapshotsSuccess>(deleted => DeleteMessages(deleted.Criteria.MaxSequenceNr + 1));
        Command<DeleteMessagesSuccess>(_ => Publish(), deleted => deleted.ToSequenceNr == LastSequenceNr);
        Command<SaveSnapshotFailure>(failure => JournalFailed(failure.Cause));
        Command<DeleteSnapshotsFailure>(failure => JournalFailed(failure.Cause));
        Command<DeleteMessagesFailure>(failure => JournalFailed(failure.Cause));
    }

    public override string PersistenceId => $"run-{_id}";

    public static Props Props(string id, RunServices services, IRunObserver observer) =>
        Akka.Actor.Props.Create<RunActor>(id, services, observer);

    protected override void OnRecoveryFailure(Exception reason, object? message = null)
    {
        if (reason.GetBaseException() is not (SerializationException or InvalidDataException or System.Text.Json.JsonException))
        {
            base.OnRecoveryFailure(reason, message);
            return;
        }
        _observer.Unreadable(reason.GetBaseException().Message);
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

    private void StartFolding()
    {
        if (_state is { IsRunning: true, Stored: { } run })
        {
            _folder = Context.ActorOf(Folder.Props(run.Job, run.Checkpoint, _services.Open));
            _sentToFold = _state.Checkpointed;
            Feed(run, always: true);
        }
        Publish();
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
            _folder?.Tell(new Folder.Fold(next));
    }

    private void OnAdvanced(Folder.Advanced advanced)
    {
        if (_state is not { IsRunning: true, Stored: { } run })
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

    private void Finish()
    {
        if (_folder is null)
            return;
        _services.Dispatcher.Tell(new Dispatcher.Withdraw(_id));
        _folder.Tell(PoisonPill.Instance);
        _folder = null;
        SaveSnapshot(_state.Stored);
    }

    private void OnGetReport()
    {
        if (_folder is not null)
            _folder.Forward(new Folder.Save());
        else
            Sender.Tell(Report(null));
    }

    private object Report(Checkpoint? fresh) =>
        _state.Stored is { } run
            ? new RunReport(run.Job, _state.IsRunning ? fresh ?? run.Checkpoint : run.Checkpoint, Status(run))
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
}
