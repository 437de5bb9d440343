using System.Collections.Immutable;
using System.Security.Cryptography;
using Akka.Persistence;
using ClusterOpt.Coordinator.Storage;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>
/// The persistent list of a coordinator's runs. It keeps an actor for each unfinished run, and wakes an ended one to be read.
/// </summary>
internal sealed class Catalogue : JournalActor, IWithTimers
{
    private const int MostLoadFailures = 3;
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(30),
        LoadPause = TimeSpan.FromSeconds(3);

    private readonly RunServices _services;
    private readonly int _mostUnfinished;
    private readonly Dictionary<string, RunStatus> _runs = [];
    private readonly Dictionary<string, IActorRef> _actors = [];
    private readonly Dictionary<string, string> _unreadable = [];
    private readonly Dictionary<string, int> _loadFailures = [];
    private readonly HashSet<string> _deleted = [];

    /// <summary>Those who wait to hear that a run is in the journal, or that it has ended.</summary>
    private readonly Dictionary<string, List<IActorRef>> _waiting = [];

    public Catalogue(RunServices services, Func<Exception, DatabaseException> explain, int mostUnfinished)
        : base(services.JournalFailed)
    {
        (_services, _mostUnfinished) = (services, mostUnfinished);
        Recover<RunListed>(listed => _runs[listed.Status.Id] = listed.Status);
        Recover<RunDeleted>(deleted => _runs.Remove(deleted.Id));
        Recover<RecoveryCompleted>(_ =>
        {
            foreach (var run in _runs.Values.Where(run => run.Phase == RunPhase.Running))
                OnWake(run.Id);
        });

        Command<Submit>(OnSubmit);
        Command<RunStatus>(OnStatus, status => !_deleted.Contains(status.Id));
        Command<Unreadable>(OnUnreadable);
        Command<Unavailable>(trouble => OnUnavailable(trouble.Id, explain(trouble.Cause)));
        Command<Wake>(wake => OnWake(wake.Id), wake => _runs.GetValueOrDefault(wake.Id)?.Phase == RunPhase.Running);
        Command<List>(_ => Sender.Tell(_runs.Values.OrderBy(run => run.Log.Started).ToArray()));
        Command<IAboutRun>(_ => Sender.Tell(Refusal.NoSuchRun), request => !_runs.ContainsKey(request.Id));
        Command<Describe>(request => Sender.Tell(_runs[request.Id]));
        Command<Cancel>(request => OnCancel(_runs[request.Id]));
        Command<Read>(request => OnRead(_runs[request.Id]));
        Command<GoOn>(OnGoOn);
        Command<Finish>(request => OnGoOn(new GoOn(request.Id, Begun(_runs[request.Id]))));
        Command<Delete>(request => OnDelete(_runs[request.Id]));
        Command<Erased>(erased =>
        {
            var asker = Sender;
            Persist(new RunDeleted(erased.Run.Id), _ => asker.Tell(erased.Run));
        });
        Command<Status.Failure>(failure => JournalFailed(failure.Cause));
        Command<Retire>(retire =>
        {
            if (_runs.GetValueOrDefault(retire.Id)?.Phase != RunPhase.Running && _actors.Remove(retire.Id, out var actor))
                actor.Tell(PoisonPill.Instance);
        });
    }

    internal enum Refusal
    {
        NoSuchRun,
        QueueFull,
        StillRunning,
        NoRounds,
        FewerRounds,
    }

    internal interface IAboutRun
    {
        string Id { get; }
    }

    public override string PersistenceId => "catalogue";

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(RunServices services, Func<Exception, DatabaseException> explain, int mostUnfinished) =>
        Akka.Actor.Props.Create<Catalogue>(services, explain, mostUnfinished);

    private bool IsFull =>
        _runs.Values.Count(run => run.Phase == RunPhase.Running) + _waiting.Keys.Count(id => !_runs.ContainsKey(id)) >= _mostUnfinished;

    private void OnSubmit(Submit submit)
    {
        if (IsFull)
        {
            Sender.Tell(Refusal.QueueFull);
            return;
        }
        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        _waiting[id] = [Sender];
        ActorOf(id).Tell(new Begin(submit.Job, DateTimeOffset.UtcNow, Until: submit.Until));
    }

    /// <summary>Release 1.2 did not list the rounds that were begun.</summary>
    private static int Begun(RunStatus run) => run.Phase == RunPhase.Done ? run.Rounds ?? 0 : run.RoundsBegun;

    private void OnGoOn(GoOn request)
    {
        var run = _runs[request.Id];
        var extends = request is not { Rounds: null, Until: null };
        if (_unreadable.TryGetValue(run.Id, out var reason))
            Sender.Tell(new Status.Failure(new OperationFailedException(reason)));
        else if (extends && run.Rounds is null)
            Sender.Tell(Refusal.NoRounds);
        else if (request.Rounds < Begun(run))
            Sender.Tell(Refusal.FewerRounds);
        else if (run.Phase != RunPhase.Running && IsFull)
            Sender.Tell(Refusal.QueueFull);
        else
            Reopen(run, new Begin(null, DateTimeOffset.UtcNow, request.Rounds, request.Until, EvenIfCancelled: true));
    }

    /// <summary>The list says first that the run goes on, so that no crash can leave it running unlisted.</summary>
    private void Reopen(RunStatus run, Begin begin)
    {
        var asker = Sender;
        Persist(new RunListed(Listed(run) with { Phase = RunPhase.Running, Reason = null, Shortfall = null }), listed =>
        {
            _runs[run.Id] = listed.Status;
            ActorOf(run.Id).Tell(begin, asker);
        });
    }

    /// <summary>The rows go before the entry does, so a crash in between leaves a run that can be deleted again.</summary>
    private void OnDelete(RunStatus run)
    {
        if (run.Phase == RunPhase.Running)
        {
            Sender.Tell(Refusal.StillRunning);
            return;
        }
        _runs.Remove(run.Id);
        _unreadable.Remove(run.Id);
        _deleted.Add(run.Id);
        _actors.Remove(run.Id, out var actor);
        Erase(_services.RunStore).PipeTo(Self, Sender);

        async Task<Erased> Erase(RunStore store)
        {
            if (actor is not null)
                await actor.GracefulStop(TimeSpan.FromMinutes(2));
            await store.EraseAsync(run.Id, RunActor.PersistenceIdOf(run.Id));
            return new Erased(run);
        }
    }

    private void OnCancel(RunStatus run)
    {
        if (run.Phase != RunPhase.Running)
        {
            Sender.Tell(run);
            return;
        }
        _waiting[run.Id] = [.. _waiting.GetValueOrDefault(run.Id, []), Sender];
        ActorOf(run.Id).Tell(new RunActor.Halt(RunPhase.Cancelled, null));
    }

    private void OnRead(RunStatus run)
    {
        if (_unreadable.TryGetValue(run.Id, out var reason))
        {
            Sender.Tell(new Status.Failure(new OperationFailedException(reason)));
            return;
        }
        ActorOf(run.Id).Forward(new RunActor.GetReport());
        RetireIfEnded(run);
    }

    private static RunStatus Listed(RunStatus run) =>
        run with
        {
            Log = run.Log with { Workers = ImmutableSortedDictionary<string, WorkerShare>.Empty, Efforts = [] },
        };

    private void OnStatus(RunStatus status)
    {
        // Only a run that has been planned in this term knows its objective.
        status = status with
        {
            Objective = status.Objective ?? _runs.GetValueOrDefault(status.Id)?.Objective,
        };
        if (_runs.GetValueOrDefault(status.Id)?.Phase == status.Phase)
        {
            _runs[status.Id] = status;
            return;
        }
        Persist(new RunListed(Listed(status)), listed =>
        {
            Serilog.Log.Information(
                "Run {Id} ({Kind}) is {Phase} {Reason}",
                status.Id,
                status.Kind,
                status.Phase.ToString().ToLowerInvariant(),
                status.Reason ?? ""
            );
            _runs[status.Id] = listed.Status;
            _waiting.Remove(status.Id, out var askers);
            askers?.ForEach(asker => asker.Tell(status));
            RetireIfEnded(status);
        });
    }

    /// <summary>One damaged run must not stop the others. Nothing is written, so a release that can read it will resume it.</summary>
    private void OnUnreadable(Unreadable unreadable)
    {
        Serilog.Log.Error("Run {Id} cannot be read: {Reason}", unreadable.Id, unreadable.Reason);
        _actors.Remove(unreadable.Id);
        _unreadable[unreadable.Id] = $"the stored run cannot be read: {unreadable.Reason}";
        if (_runs.TryGetValue(unreadable.Id, out var run))
            _runs[run.Id] = run with { Phase = RunPhase.Failed, Reason = _unreadable[run.Id] };
    }

    private void OnWake(string id)
    {
        ActorOf(id).Tell(new Begin(null, DateTimeOffset.UtcNow), ActorRefs.NoSender);
        // It may have been cancelled while it waited for this try.
        if (_waiting.ContainsKey(id))
            ActorOf(id).Tell(new RunActor.Halt(RunPhase.Cancelled, null));
    }

    /// <summary>
    /// The journal is untouched, so the term goes on. A new run is refused. A stored one is tried again, and then shown as
    /// failed until it is resumed or the next term begins.
    /// </summary>
    private void OnUnavailable(string id, DatabaseException failure)
    {
        Serilog.Log.Warning("Run {Id}: {Problem}", id, failure.Message);
        _actors.Remove(id);
        _waiting.Remove(id, out var askers);
        askers?.ForEach(asker => asker.Tell(new Status.Failure(failure)));
        if (_runs.GetValueOrDefault(id) is not { Phase: RunPhase.Running } run)
            return;
        _loadFailures[id] = _loadFailures.GetValueOrDefault(id) + 1;
        if (_loadFailures[id] < MostLoadFailures)
            Timers.StartSingleTimer(id, new Wake(id), LoadPause);
        else
            _runs[id] = run with { Phase = RunPhase.Failed, Reason = $"it could not be loaded from {failure.Message}" };
    }

    private void RetireIfEnded(RunStatus run)
    {
        if (run.Phase != RunPhase.Running)
            Timers.StartSingleTimer(run.Id, new Retire(run.Id), IdleTime);
    }

    private IActorRef ActorOf(string id) =>
        _actors.GetValueOrDefault(id) ?? (_actors[id] = Context.ActorOf(RunActor.Props(id, _services, new Observer(id, Self))));

    internal sealed record Submit(JobBundle Job, DateTimeOffset? Until = null);

    internal sealed record List;

    internal sealed record Describe(string Id) : IAboutRun;

    internal sealed record Cancel(string Id) : IAboutRun;

    /// <summary>Continues a run that failed or was cancelled, or gives any run more rounds or time.</summary>
    internal sealed record GoOn(string Id, int? Rounds = null, DateTimeOffset? Until = null) : IAboutRun;

    /// <summary>Lets a run end with the round that it is in, and takes back its other rounds and time.</summary>
    internal sealed record Finish(string Id) : IAboutRun;

    internal sealed record Delete(string Id) : IAboutRun;

    /// <summary>Asks for the run's <see cref="RunReport"/>.</summary>
    internal sealed record Read(string Id) : IAboutRun;

    private sealed record Retire(string Id);

    private sealed record Wake(string Id);

    private sealed record Unavailable(string Id, Exception Cause);

    private sealed record Erased(RunStatus Run);

    private sealed record Unreadable(string Id, string Reason);

    private sealed class Observer(string id, IActorRef catalogue) : IRunObserver
    {
        public void Changed(RunStatus status) => catalogue.Tell(status);

        public void Unreadable(string reason) => catalogue.Tell(new Unreadable(id, reason));

        public void Unavailable(Exception cause) => catalogue.Tell(new Unavailable(id, cause));
    }
}
