using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Coordinator.Storage;

namespace ClusterOpt.Coordinator;

/// <summary>One run in one process: the same actors as a cluster's, without remoting.</summary>
internal sealed class LocalRun(string id, JobBundle job, Database database, OpenSearch open) : IRunObserver
{
    /// <summary>Each tick wakes the thread pool: 5% of a core at the default of 10 ms. Only remoting has timers that need it.</summary>
    private static readonly NodePart SlowClock = new("akka.scheduler.tick-duration = 100ms");

    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Hears of every change, on the run's actor.</summary>
    public Action<RunStatus>? Progress { get; init; }

    /// <summary>Rounds are added until then.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>Starts or resumes the run. If interrupted, it returns what has been done so far.</summary>
    public async Task<RunReport> RunAsync(Action<ActorSystem, IActorRef> startWorkers, CancellationToken interrupt)
    {
        await using var lease = await database.TryLeaseAsync(id)
            ?? throw new BadInputException($"another process is using {database.Name}; wait for it to end, or give this run its own --db");
        var system = Node.Start(lease.Journal, SlowClock);
        try
        {
            var store = await database.Explaining(RunStore.OpenAsync(lease, system));
            var dispatcher = system.ActorOf(Dispatcher.Props());
            var services = new RunServices(dispatcher, store, open, cause => _ended.TrySetException(database.Explain(cause)));
            var run = system.ActorOf(RunActor.Props(id, services, this));
            run.Tell(new Begin(job, DateTimeOffset.UtcNow, job.Rounds, Until));
            startWorkers(system, dispatcher);
            await using var registration = interrupt.Register(() => _ended.TrySetResult());
            if (await Task.WhenAny(_ended.Task, lease.Lost) == lease.Lost)
                throw new OperationFailedException($"lost the connection to {database.Name}; run the same command to continue");
            await _ended.Task;
            return await run.Ask<RunReport>(new RunActor.GetReport(), TimeSpan.FromMinutes(2), CancellationToken.None);
        }
        finally
        {
            await system.Terminate();
        }
    }

    public void Changed(RunStatus status)
    {
        if (Until is null && status.Rounds > job.Rounds)
        {
            _ended.TrySetException(
                new BadInputException(
                    $"this run has been given {status.Rounds} rounds, and the job asks for {job.Rounds}; "
                        + $"write 'rounds: {status.Rounds}' or more, choose another --out, or add --fresh to replace it"
                )
            );
        }
        Progress?.Invoke(status);
        if (status.Phase != RunPhase.Running)
            _ended.TrySetResult();
    }

    public void Unavailable(Exception cause) => _ended.TrySetException(database.Explain(cause));

    public void Unreadable(string reason) =>
        _ended.TrySetException(
            new OperationFailedException(
                $"{database.Name}: the stored run cannot be read: {reason}. Restore it from a copy, or start again with --fresh"
            )
        );
}
