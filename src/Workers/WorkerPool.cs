namespace ClusterOpt.Workers;

/// <summary>How a pool finds its coordinator, and whom it tells when that goes wrong.</summary>
/// <param name="Find">The coordinator's dispatcher, or null while none is known.</param>
/// <param name="Changed">Hears of a welcome, of a refusal, and of silence as null.</param>
internal sealed record CoordinatorLink(Func<ICanTell?> Find, Action<IMessage?>? Changed = null);

/// <summary>A process's workers, one per core. It pulls batches for them and fetches the inputs that those need.</summary>
internal sealed class WorkerPool : ReceiveActor, IWithTimers
{
    private const int SilentBeats = 8;

    private readonly WorkerInfo _info;
    private readonly CoordinatorLink _link;
    private readonly StageCache _stages;
    private readonly Queue<IActorRef> _idle = [];
    private readonly List<Batch> _waiting = [];
    private readonly HashSet<long> _running = [];
    private IActorRef? _dispatcher;
    private int _unansweredBeats;

    public WorkerPool(WorkerInfo info, OpenSearch open, CoordinatorLink link)
    {
        (_info, _link, _stages) = (info, link, new StageCache(open));
        for (var i = 0; i < info.Threads; i++)
            _idle.Enqueue(Context.ActorOf(Akka.Actor.Props.Create<Worker>(), $"worker-{i}"));
        Receive<Beat>(_ => SendHeartbeat());
        Receive<Welcome>(OnWelcome);
        Receive<Refused>(refusal => link.Changed?.Invoke(refusal));
        Receive<Batch>(OnBatch);
        Receive<InputChunk>(OnChunk);
        Receive<InputGone>(gone =>
        {
            _stages.Drop(gone.Stage);
            StartWork();
        });
        Receive<Worker.Finished>(OnFinished);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(WorkerInfo info, OpenSearch open, CoordinatorLink link) =>
        Akka.Actor.Props.Create<WorkerPool>(info, open, link);

    protected override void PreStart()
    {
        SendHeartbeat();
        Timers.StartPeriodicTimer(nameof(Beat), new Beat(), TimeSpan.FromSeconds(1));
    }

    private void SendHeartbeat()
    {
        if (++_unansweredBeats == SilentBeats)
            _link.Changed?.Invoke(null);
        // A pool serves one coordinator for life: a restarted one gets no heartbeat from it, and the silence makes the worker rejoin.
        (_dispatcher ?? _link.Find())?.Tell(new Heartbeat(_info, [.. _running, .. _waiting.Select(batch => batch.Id)]), Self);
        // A request or its chunk may have been lost. If not, the repeated chunk is ignored.
        foreach (var request in _stages.Wanted)
            _dispatcher?.Tell(request);
    }

    private void OnWelcome(Welcome welcome)
    {
        if (!Sender.Equals(_dispatcher))
            _link.Changed?.Invoke(welcome);
        (_dispatcher, _unansweredBeats) = (Sender, 0);
        _stages.KeepOnly(welcome.Runs);
        StartWork();
    }

    private void OnBatch(Batch batch)
    {
        _dispatcher ??= Sender;
        _waiting.Add(batch);
        if (!_stages.Holds(batch.Stage))
            Sender.Tell(_stages.Begin(batch.Stage));
        StartWork();
    }

    private void OnChunk(InputChunk chunk)
    {
        if (_stages.Add(chunk) is { } next)
            Sender.Tell(next);
        StartWork();
    }

    private void OnFinished(Worker.Finished finished)
    {
        for (var offset = 0; offset < finished.Result.Length; offset += Chunks.Size)
            _dispatcher?.Tell(new ResultChunk(finished.Batch, offset, finished.Result.Length, Chunks.At(finished.Result, offset)));
        _running.Remove(finished.Batch);
        _idle.Enqueue(Sender);
        StartWork();
    }

    private void StartWork()
    {
        _waiting.RemoveAll(batch => !_stages.Holds(batch.Stage));
        foreach (var batch in _waiting.ToList())
        {
            if (_stages.Ready(batch.Stage) is not { } stage || !_idle.TryDequeue(out var worker))
                continue;
            _waiting.Remove(batch);
            _running.Add(batch.Id);
            worker.Tell(new Worker.Work(batch, stage));
        }
    }

    private sealed record Beat;
}
