using System.Collections.Concurrent;
using System.Diagnostics;
using ClusterOpt.Algorithms;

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
                parent.Tell(new Finished(work.Batch.Id, Run(work)), self);
        })
        {
            IsBackground = true,
            Name = "worker",
        }.Start();
        Receive<Work>(_queue.Add);
    }

    protected override void PostStop() => _queue.CompleteAdding();

    /// <summary>Null if the batch was recalled.</summary>
    private static byte[]? Run(Work work)
    {
        var outcomes = new List<byte[]>(work.Batch.Count);
        var clock = Stopwatch.StartNew();
        var spentBefore = ThreadClock.Seconds;
        byte[] Result(string? failure = null, bool isOutOfMemory = false) =>
            Payload.Write(
                new BatchResult(work.Batch, [.. outcomes], clock.Elapsed.TotalSeconds, failure, isOutOfMemory)
                {
                    ProcessorSeconds = ThreadClock.Seconds - spentBefore,
                }
            );
        try
        {
            var run = Cancellation.Under(() => work.Stage.Value, work.Recalled);
            clock.Restart();
            while (outcomes.Count < work.Batch.Count)
                outcomes.Add(Cancellation.Under(() => run(work.Batch.First + outcomes.Count), work.Recalled));
            return Result();
        }
        catch (Exception) when (work.Recalled.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception error)
        {
            Serilog.Log.Debug(error, "A unit of run {Run} failed", work.Batch.Stage.Run);
            var isOutOfMemory = error.GetBaseException() is OutOfMemoryException;
            if (isOutOfMemory)
                outcomes.Clear();
            var cause = isOutOfMemory ? "it ran out of memory" : $"{error.GetType().Name}: {error.Message}";
            return Result(cause, isOutOfMemory);
        }
    }

    /// <summary>The stage is prepared by whichever worker needs it first.</summary>
    internal sealed record Work(Batch Batch, Once<Func<int, byte[]>> Stage, CancellationToken Recalled);

    internal sealed record Finished(long Batch, byte[]? Result);
}
