using Akka.Actor;
using ClusterOpt.Workers;

namespace ClusterOpt.Benchmarks;

/// <summary>Speaks a worker's protocol, but waits on timers, since thousands of real threads would swamp a small machine.</summary>
internal sealed class SimulatedWorker : ReceiveActor, IWithTimers
{
    private static readonly byte[] Outcome = Payload.Write(new Draw(1));

    public SimulatedWorker(WorkerInfo info, TimeSpan perUnit, CoordinatorLink link)
    {
        var (held, dispatcher) = (new HashSet<long>(), (IActorRef?)null);
        Receive<Beat>(_ => (dispatcher ?? link.Find())?.Tell(new Heartbeat(info, [.. held]), Self));
        Receive<Welcome>(_ => dispatcher = Sender);
        Receive<Batch>(batch =>
        {
            held.Add(batch.Id);
            var result = new BatchResult(batch, [.. Enumerable.Repeat(Outcome, batch.Count)], (perUnit * batch.Count).TotalSeconds);
            Task.Delay(perUnit * batch.Count).PipeTo(Self, Sender, () => result);
        });
        Receive<BatchResult>(result =>
        {
            var bytes = Payload.Write(result);
            held.Remove(result.Batch.Id);
            Sender.Tell(new ResultChunk(result.Batch.Id, 0, bytes.Length, bytes));
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Beat), new Beat(), TimeSpan.FromSeconds(1));

    private sealed record Beat;
}
