using System.Collections.Concurrent;
using System.Diagnostics;
using ClusterOpt.Algorithms;
using ClusterOpt.Workers.Programs;

namespace ClusterOpt.Workers;

/// <summary>Runs one batch at a time on a thread of its own, and hands the serialised result to its parent.</summary>
internal sealed class Worker : ReceiveActor
{
    /// <summary>A batch whose units turn out slow ends after this, so that none waits long to be journalled.</summary>
    private static readonly TimeSpan LongestBatch = TimeSpan.FromSeconds(0.5);

    private readonly BlockingCollection<Work> _queue = [];

    public Worker(ProgramLauncher? launcher)
    {
        var (parent, self) = (Context.Parent, Self);
        new Thread(() =>
        {
            using var programs = launcher is null ? null : new ProgramSession(launcher);
            ThreadPrograms.Current = programs;
            foreach (var work in _queue.GetConsumingEnumerable())
                parent.Tell(new Finished(work.Batch.Id, Run(work, programs)), self);
        })
        {
            IsBackground = true,
            Name = "worker",
        }.Start();
        Receive<Work>(_queue.Add);
    }

    protected override void PostStop() => _queue.CompleteAdding();

    /// <summary>Null if the batch was recalled.</summary>
    private static byte[]? Run(Work work, ProgramSession? programs)
    {
        var outcomes = new List<byte[]>(work.Batch.Count);
        var clock = Stopwatch.StartNew();
        double Spent() => ThreadClock.Seconds + (programs?.Seconds ?? 0);
        var spentBefore = Spent();
        programs?.Fault = null;
        byte[] Result(string? failure = null, bool isOutOfMemory = false) =>
            Payload.Write(
                new BatchResult(work.Batch, [.. outcomes], clock.Elapsed.TotalSeconds, failure, isOutOfMemory)
                {
                    ProcessorSeconds = Spent() - spentBefore,
                    ProgramFault = programs?.Fault,
                }
            );
        try
        {
            var run = Cancellation.Under(() => work.Stage.Value, work.Recalled);
            clock.Restart();
            while (outcomes.Count == 0 || (outcomes.Count < work.Batch.Count && clock.Elapsed < LongestBatch))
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
            var cause =
                isOutOfMemory ? "it ran out of memory"
                : error is UnitFailedException ? error.Message
                : $"{error.GetType().Name}: {error.Message}";
            return Result(cause, isOutOfMemory);
        }
    }

    /// <summary>The stage is prepared by whichever worker needs it first.</summary>
    internal sealed record Work(Batch Batch, Once<Func<int, byte[]>> Stage, CancellationToken Recalled);

    internal sealed record Finished(long Batch, byte[]? Result);
}
