using System.Collections.Immutable;
using System.Security.Cryptography;
using Akka.Persistence;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>
/// The persistent list of a coordinator's runs. It keeps an actor for each unfinished run, and wakes an ended one to be read.
/// </summary>
internal sealed class Catalogue : JournalActor, IWithTimers
{
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(30);

    private readonly RunServices _services;
    private readonly Dictionary<string, RunStatus> _runs = [];
    private readonly Dictionary<string, IActorRef> _actors = [];
    private readonly Dictionary<string, string> _unreadable = [];

    /// <summary>Those who wait to hear that a run is in the journal, or that it has ended.</summary>
    private readonly Dictionary<string, List<IActorRef>> _waiting = [];

    public Catalogue(RunServices services, int mostUnfinished)
        : base(services.JournalFailed)
    {
        _services = services;
        Recover<RunListed>(listed => _runs[listed.Status.Id] = listed.Status);
        Recover<RecoveryCompleted>(_ =>
        {
            foreach (var run in _runs.Values.Where(run => run.Phase == RunPhase.Running))
                ActorOf(run.Id).Tell(new Begin(null, DateTimeOffset.UtcNow));
        });

        Command<Submit>(submit => OnSubmit(submit.Job, mostUnfinished));
        Command<RunStatus>(OnStatus);
        Command<Unreadable>(OnUnreadable);
        Command<List>(_ => Sender.Tell(_runs.Values.OrderBy(run => run.Log.Started).ToArray()));
        Command<IAboutRun>(_ => Sender.Tell(Refusal.NoSuchRun), request => !_runs.ContainsKey(request.Id));
        Command<Describe>(request => Sender.Tell(_runs[request.Id]));
        Command<Cancel>(request => OnCancel(_runs[request.Id]));
        Command<Read>(request => OnRead(_runs[request.Id]));
        Command<Retire>(retire =>
        {
            if (_actors.Remove(retire.Id, out var actor))
                actor.Tell(PoisonPill.Instance);
        });
    }

    internal enum Refusal
    {
        NoSuchRun,
        QueueFull,
    }

    internal interface IAboutRun
    {
        string Id { get; }
    }

    public override string PersistenceId => "catalogue";

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(RunServices services, int mostUnfinished) => Akka.Actor.Props.Create<Catalogue>(services, mostUnfinished);

    private void OnSubmit(JobBundle job, int mostUnfinished)
    {
        if (_runs.Values.Count(run => run.Phase == RunPhase.Running) + _waiting.Keys.Count(id => !_runs.ContainsKey(id)) >= mostUnfinished)
        {
            Sender.Tell(Refusal.QueueFull);
            return;
        }
        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        _waiting[id] = [Sender];
        ActorOf(id).Tell(new Begin(job, DateTimeOffset.UtcNow));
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

    private void OnStatus(RunStatus status)
    {
        if (_runs.GetValueOrDefault(status.Id)?.Phase == status.Phase)
        {
            _runs[status.Id] = status;
            return;
        }
        Persist(
            new RunListed(status with { Log = status.Log with { Workers = ImmutableSortedDictionary<string, WorkerShare>.Empty } }),
            listed =>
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
            }
        );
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

    private void RetireIfEnded(RunStatus run)
    {
        if (run.Phase != RunPhase.Running)
            Timers.StartSingleTimer(run.Id, new Retire(run.Id), IdleTime);
    }

    private IActorRef ActorOf(string id) =>
        _actors.GetValueOrDefault(id) ?? (_actors[id] = Context.ActorOf(RunActor.Props(id, _services, new Observer(id, Self))));

    internal sealed record Submit(JobBundle Job);

    internal sealed record List;

    internal sealed record Describe(string Id) : IAboutRun;

    internal sealed record Cancel(string Id) : IAboutRun;

    /// <summary>Asks for the run's <see cref="RunReport"/>.</summary>
    internal sealed record Read(string Id) : IAboutRun;

    private sealed record Retire(string Id);

    private sealed record Unreadable(string Id, string Reason);

    private sealed class Observer(string id, IActorRef catalogue) : IRunObserver
    {
        public void Changed(RunStatus status) => catalogue.Tell(status);

        public void Unreadable(string reason) => catalogue.Tell(new Unreadable(id, reason));
    }
}
