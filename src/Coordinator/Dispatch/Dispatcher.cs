using Serilog;

namespace ClusterOpt.Coordinator.Dispatch;

/// <summary>
/// Lends batches to the workers that ask for them, fairly between runs, and carries outcomes back. It stores nothing:
/// after a restart the runs offer their stages again and the workers' heartbeats say what they hold.
/// </summary>
internal sealed class Dispatcher : ReceiveActor, IWithTimers
{
    /// <summary>Time is counted in ticks of a second, so a process that was suspended does not blame its workers on waking.</summary>
    public const int SilentTicks = 10,
        UnlistedTicks = 4;

    private readonly Dictionary<string, ActiveRun> _runs = [];
    private readonly Dictionary<IActorRef, WorkerSession> _workers = [];
    private readonly Queue<WorkerSession> _asking = [];
    private long _nextBatch = Random.Shared.NextInt64(1L << 52);
    private long _tick,
        _unitsLent,
        _unitsLost;
    private int _threads;

    public Dispatcher()
    {
        Receive<Offer>(OnOffer);
        Receive<Folded>(folded => WithRun(folded.Run, run => run.Queue.FoldedUpTo(folded.Units)));
        Receive<Recorded>(recorded => WithRun(recorded.Run, run => run.Written()));
        Receive<Withdraw>(OnWithdraw);
        Receive<Heartbeat>(OnHeartbeat);
        Receive<InputRequest>(OnInputRequest);
        Receive<ResultChunk>(OnResultChunk);
        Receive<Goodbye>(_ => Dismiss(worker => worker.Ref.Equals(Sender), "left"));
        Receive<Tick>(_ =>
        {
            _tick++;
            Dismiss(worker => _tick - worker.LastHeard > SilentTicks, "fell silent");
        });
        Receive<GetLoad>(_ =>
            Sender.Tell(new Load(_workers.Count, _threads, _workers.Values.Sum(worker => worker.Loans.Count), _unitsLent, _unitsLost))
        );
        Receive<GetWorkers>(_ => Sender.Tell(new WorkerList([.. _workers.Values.Select(worker => worker.View)])));
        Receive<GetWarnings>(_ => Sender.Tell(_runs.ToDictionary(run => run.Key, run => run.Value.Eligibility.Warning)));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props() => Akka.Actor.Props.Create<Dispatcher>();

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromSeconds(1));

    protected override void PostStop()
    {
        foreach (var worker in _workers.Keys)
            worker.Tell(new Goodbye(), Self);
    }

    private void OnOffer(Offer offer)
    {
        if (_runs.TryGetValue(offer.Run, out var run))
        {
            run.Queue = new StageQueue(offer);
            run.Eligibility.EnterStage();
        }
        else
        {
            var eligibility = new Eligibility(offer.Arithmetic, offer.Programs, _workers.Values);
            _runs[offer.Run] = new ActiveRun(Sender, new StageQueue(offer), offer.Files, eligibility)
            {
                Served = _runs.Values.Min(other => (double?)other.Served) ?? 0,
            };
        }
        Lend();
    }

    private void OnWithdraw(Withdraw withdraw)
    {
        if (!_runs.Remove(withdraw.Run, out var run))
            return;
        foreach (var worker in _workers.Values)
        {
            if (worker.Loans.Values.Where(loan => loan.Run == run).ToList() is not [_, ..] loans)
                continue;
            loans.ForEach(loan => Close(worker, loan));
            worker.Ref.Tell(new Recalled([.. loans.Select(loan => loan.Batch.Id)]));
            Asks(worker);
        }
    }

    private void OnHeartbeat(Heartbeat beat)
    {
        if (beat.Worker.Build != Node.Build)
        {
            Log.Warning("Refused worker {Name}: it is build {Theirs}, not {Ours}", beat.Worker.Name, beat.Worker.Build, Node.Build);
            Sender.Tell(
                new Refused(
                    $"this worker is build {beat.Worker.Build} and the coordinator is {Node.Build}; install the same package on both"
                )
            );
            return;
        }
        if (!_workers.TryGetValue(Sender, out var worker))
        {
            _workers[Sender] = worker = new WorkerSession(Sender, beat.Worker);
            _threads += beat.Worker.Threads;
            if (worker.IsRemote)
                Log.Information(
                    "Worker {Name} joined with {Threads} threads ({Set})",
                    beat.Worker.Name,
                    beat.Worker.Threads,
                    beat.Worker.InstructionSet
                );
        }
        worker.LastHeard = _tick;
        Sender.Tell(new Welcome([.. _runs.Keys], beat.Sent));
        if (beat.Batches.Where(batch => !worker.Loans.ContainsKey(batch)).ToArray() is [_, ..] unwanted)
            Sender.Tell(new Recalled(unwanted));
        foreach (
            var loan in worker
                .Loans.Values.Where(loan => _tick - loan.Tick >= UnlistedTicks && !beat.Batches.Contains(loan.Batch.Id))
                .ToList()
        )
            Recall(worker, loan);
        Asks(worker);
    }

    private void OnInputRequest(InputRequest request)
    {
        var stage = request.Stage;
        var input = stage == StageId.FilesOf(stage.Run) ? _runs.GetValueOrDefault(stage.Run)?.Files : Current(stage)?.Queue.Input;
        Sender.Tell(
            _workers.ContainsKey(Sender) && input is not null && (uint)request.Offset < input.Length
                ? new InputChunk(request.Stage, request.Offset, input.Length, Chunks.At(input, request.Offset))
                : new InputGone(request.Stage)
        );
    }

    /// <summary>A result whose loan was recalled is dropped: its units are already on their way elsewhere.</summary>
    private void OnResultChunk(ResultChunk chunk)
    {
        if (
            !_workers.TryGetValue(Sender, out var worker)
            || !worker.Loans.TryGetValue(chunk.Batch, out var loan)
            || !loan.Result.Add(chunk.Offset, chunk.Bytes)
            || loan.Result.Length < chunk.Total
        )
        {
            return;
        }
        var result = Payload.Read<BatchResult>(loan.Result.ToArray());
        Close(worker, loan);
        loan.Run.Served += result.Seconds;
        worker.UnitsDone += result.Outcomes.Length;
        if (Current(loan.Batch.Stage) is { } run)
        {
            run.Write(
                new Contribution(worker.Info, run.Queue.Stage.FirstUnit + loan.Batch.First, result.Outcomes, result.ProcessorSeconds)
            );
            run.Queue.Complete(result);
            if (result.ProgramFault is { } fault)
            {
                (worker.Faults, worker.LastFault) = (worker.Faults + 1, fault);
                run.Eligibility.Note($"on worker {worker.Info.Name}, {fault}");
            }
            if (result.Failure is { } cause)
            {
                if (worker.IsRemote)
                    Log.Warning("A unit of run {Run} failed on worker {Name}: {Cause}", loan.Batch.Stage.Run, worker.Info.Name, cause);
                (worker.Faults, worker.LastFault) = (worker.Faults + 1, cause);
                run.FailIf(run.Eligibility.Blame(worker, result, run.Queue.Stage.Name, _tick));
            }
        }
        Asks(worker);
    }

    private void Dismiss(Func<WorkerSession, bool> isGone, string how)
    {
        foreach (var worker in _workers.Values.Where(isGone).ToList())
        {
            if (worker.IsRemote)
                Log.Warning("Worker {Name} {How}; its {Count} batches go to others", worker.Info.Name, how, worker.Loans.Count);
            _workers.Remove(worker.Ref);
            _threads -= worker.Info.Threads;
            worker.IsGone = true;
            foreach (var loan in worker.Loans.Values.ToList())
                Recall(worker, loan);
        }
        Lend();
    }

    private void Recall(WorkerSession worker, Loan loan)
    {
        Close(worker, loan);
        _unitsLost += loan.Batch.Count;
        if (Current(loan.Batch.Stage) is { } run)
            run.FailIf(run.Queue.Lose(loan.Batch));
    }

    private static void Close(WorkerSession worker, Loan loan)
    {
        worker.Loans.Remove(loan.Batch.Id);
        loan.Run.Loans--;
    }

    private void Asks(WorkerSession worker)
    {
        if (!worker.IsAsking)
            _asking.Enqueue(worker);
        worker.IsAsking = true;
        Lend();
    }

    /// <summary>The run with the fewest threads goes first, and among equals the one that has had the least time.</summary>
    private void Lend()
    {
        for (var passedOver = 0; passedOver < _asking.Count && _asking.Peek() is var worker;)
        {
            if (worker.IsGone || worker.Loans.Count >= worker.Info.Threads)
            {
                _asking.Dequeue().IsAsking = false;
                continue;
            }
            var wanting = _runs.Values.Where(run => run.Queue.HasUnits).OrderBy(run => (run.Loans, run.Served)).ToList();
            if (wanting.Count == 0)
                return;
            _asking.Enqueue(_asking.Dequeue());
            if (
                wanting.Find(run => run.Eligibility.Admits(worker, _tick)) is not { } run
                || run.Queue.Take(_threads) is not var (first, count)
            )
            {
                passedOver++;
                continue;
            }
            var batch = new Batch(_nextBatch++, run.Queue.Id, first, count, run.Files.Length > 0);
            worker.Loans[batch.Id] = new Loan(batch, run, _tick, new ChunkBuffer());
            run.Loans++;
            _unitsLent += count;
            worker.Ref.Tell(batch);
            passedOver = 0;
        }
    }

    private ActiveRun? Current(StageId stage) => _runs.GetValueOrDefault(stage.Run) is { } run && run.Queue.Id == stage ? run : null;

    private void WithRun(string id, Action<ActiveRun> change)
    {
        if (_runs.TryGetValue(id, out var run))
            change(run);
        Lend();
    }

    /// <summary>A run's new stage, with the units beyond the folded ones that its journal already holds.</summary>
    internal sealed record Offer(string Run, OpenStage Stage, byte[] Input, long Folded, long[] Recorded)
    {
        public byte[] Files { get; init; } = [];

        /// <summary>That of the workers who have served the run, if any have.</summary>
        public Arithmetic? Arithmetic { get; init; }

        /// <summary>What a worker must offer to serve it.</summary>
        public string[] Programs { get; init; } = [];
    }

    internal sealed record Folded(string Run, long Units);

    /// <summary>The last outcomes sent are in the journal.</summary>
    internal sealed record Recorded(string Run);

    internal sealed record Withdraw(string Run);

    internal sealed record Tick;

    internal sealed record GetLoad;

    internal sealed record GetWorkers;

    /// <summary>Asks why workers take no part, by run.</summary>
    internal sealed record GetWarnings;

    internal sealed record Load(int Workers, int Threads, int BusyThreads, long UnitsLent, long UnitsLost);
}
