using System.Collections.Concurrent;
using System.Diagnostics;

namespace ClusterOpt.Workers;

/// <summary>Runs one batch at a time on a thread of its own, and hands the serialised result to its parent.</summary>
internal sealed class Worker : ReceiveActor
{
    private readonly BlockingCollection<Work> _queue = [];

    public Worker()
    {
        var (parent, self) = (Context.Parent, Self);
        new Thread(() =>
        {
            foreach (var work in _queue.GetConsumingEnumerable())
                parent.Tell(new Finished(work.Batch.Id, Payload.Write(Run(work))), self);
        })
        {
            IsBackground = true,
            Name = "worker",
        }.Start();
        Receive<Work>(_queue.Add);
    }

    protected override void PostStop() => _queue.CompleteAdding();

    private BatchResult Run(Work work)
    {
        var outcomes = new List<byte[]>(work.Batch.Count);
        var clock = Stopwatch.StartNew();
        try
        {
            var run = work.Stage.Value;
            clock.Restart();
            while (outcomes.Count < work.Batch.Count && !_queue.IsAddingCompleted)
                outcomes.Add(run(work.Batch.First + outcomes.Count));
            return new BatchResult(work.Batch, [.. outcomes], clock.Elapsed.TotalSeconds);
        }
        catch (Exception error)
        {
            Serilog.Log.Debug(error, "A unit of run {Run} failed", work.Batch.Stage.Run);
            return new BatchResult(work.Batch, [.. outcomes], clock.Elapsed.TotalSeconds, $"{error.GetType().Name}: {error.Message}");
        }
    }

    /// <summary>The stage is prepared by whichever worker needs it first.</summary>
    internal sealed record Work(Batch Batch, Lazy<Func<int, byte[]>> Stage);

    internal sealed record Finished(long Batch, byte[] Result);
}
