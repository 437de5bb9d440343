using ClusterOpt.Workers.Programs;

namespace ClusterOpt.Workers;

/// <summary>How a pool finds its coordinator, and whom it tells when that goes wrong.</summary>
/// <param name="Find">The coordinator's dispatcher, or null while none is known.</param>
/// <param name="Changed">Hears of a welcome, of a refusal, and of silence or a goodbye as null.</param>
internal sealed record CoordinatorLink(Func<ICanTell?> Find, Action<IMessage?>? Changed = null);

/// <summary>A process's workers, one per core. It pulls batches for them and fetches the inputs that those need.</summary>
internal sealed class WorkerPool : ReceiveActor, IWithTimers
{
    private const int SilentBeats = 8;

    private readonly WorkerInfo _info;
    private readonly CoordinatorLink _link;
    private readonly StageCache _stages;
    private readonly Outbox _outbox = new();
    private readonly Queue<IActorRef> _idle = [];
    private readonly List<Batch> _waiting = [];
    private readonly Dictionary<long, CancellationTokenSource> _running = [];
    private IActorRef? _dispatcher;
    private bool _wasFound,
        _wasWelcomed;
    private int _unansweredBeats;

    public WorkerPool(WorkerInfo info, StageCache stages, CoordinatorLink link, ProgramLauncher? programs)
    {
        (_info, _link, _stages) = (programs?.Names is [_, ..] names ? info with { Programs = names } : info, link, stages);
        for (var i = 0; i < info.Threads; i++)
            _idle.Enqueue(Context.ActorOf(Akka.Actor.Props.Create(() => new Worker(programs)), $"worker-{i}"));
        Receive<Beat>(_ => OnBeat());
        Receive<Welcome>(OnWelcome);
        Receive<Refused>(refusal => link.Changed?.Invoke(refusal));
        Receive<Goodbye>(_ => link.Changed?.Invoke(null));
        Receive<Batch>(OnBatch);
        Receive<Recalled>(OnRecalled);
        Receive<InputChunk>(OnChunk);
        Receive<InputGone>(gone =>
        {
            _stages.Drop(gone.Stage);
            StartWork();
        });
        Receive<Worker.Finished>(OnFinished);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(WorkerInfo info, StageCache stages, CoordinatorLink link, ProgramLauncher? programs = null) =>
        Akka.Actor.Props.Create(() => new WorkerPool(info, stages, link, programs));

    protected override void PreStart()
    {
        OnBeat();
        Timers.StartPeriodicTimer(nameof(Beat), new Beat(), TimeSpan.FromSeconds(1));
    }

    protected override void PostStop()
    {
        _dispatcher?.Tell(new Goodbye(), Self);
        foreach (var recall in _running.Values)
            recall.Cancel();
    }

    private void OnBeat()
    {
        // A coordinator that is found late gets the full time to answer.
        if (!_wasFound && (_wasFound = _link.Find() is not null))
            _unansweredBeats = 0;
        if (++_unansweredBeats == SilentBeats)
            _link.Changed?.Invoke(null);
        SendHeartbeat();
        foreach (var request in _stages.Stalled())
            _dispatcher?.Tell(request);
    }

    // A pool serves one coordinator for life: a restarted one gets no heartbeat from it, and the silence makes the worker rejoin.
    private void SendHeartbeat() =>
        (_dispatcher ?? _link.Find())?.Tell(
            new Heartbeat(_info, [.. _running.Keys, .. _waiting.Select(batch => batch.Id), .. _outbox.Batches], _outbox.Sent),
            Self
        );

    private void OnWelcome(Welcome welcome)
    {
        if (!_wasWelcomed)
            _link.Changed?.Invoke(welcome);
        (_dispatcher, _unansweredBeats, _wasWelcomed) = (Sender, 0, true);
        _stages.KeepOnly(welcome.Runs);
        _outbox.Acknowledge(welcome.Received);
        SendResults();
        StartWork();
    }

    private void OnBatch(Batch batch)
    {
        _dispatcher ??= Sender;
        _waiting.Add(batch);
        foreach (var request in _stages.Begin(batch))
            Sender.Tell(request);
        StartWork();
    }

    private void OnRecalled(Recalled recalled)
    {
        _waiting.RemoveAll(batch => recalled.Batches.Contains(batch.Id));
        foreach (var batch in recalled.Batches)
        {
            _running.GetValueOrDefault(batch)?.Cancel();
            _outbox.Remove(batch);
        }
    }

    private void OnChunk(InputChunk chunk)
    {
        if (_stages.Add(chunk) is { } next)
            Sender.Tell(next);
        StartWork();
    }

    private void OnFinished(Worker.Finished finished)
    {
        if (_running.Remove(finished.Batch, out var recall) && !recall.IsCancellationRequested && finished.Result is { } result)
            _outbox.Add(finished.Batch, result);
        recall?.Dispose();
        _idle.Enqueue(Sender);
        SendResults();
        StartWork();
    }

    private void SendResults()
    {
        while (_outbox.Next() is { } chunk)
        {
            _dispatcher?.Tell(chunk);
            // The answer reopens the window.
            if (_outbox.IsFull)
                SendHeartbeat();
        }
    }

    private void StartWork()
    {
        _waiting.RemoveAll(batch => !_stages.Holds(batch.Stage));
        foreach (var batch in _waiting.ToList())
        {
            if (_stages.Ready(batch.Stage) is not { } stage || !_idle.TryDequeue(out var worker))
                continue;
            _waiting.Remove(batch);
            worker.Tell(new Worker.Work(batch, stage, (_running[batch.Id] = new CancellationTokenSource()).Token));
        }
    }

    private sealed record Beat;
}
