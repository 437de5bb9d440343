using ClusterOpt.Algorithms.Numerics;

namespace ClusterOpt.Messages;

/// <summary>Crosses the wire or enters the journal. Each such type has a manifest in <see cref="MessageSerializer"/>.</summary>
internal interface IMessage;

internal sealed record WorkerInfo(string Name, string Build, string InstructionSet, int Threads, string? Maths = null)
{
    /// <summary>The names of the users' programs that it offers, if it offers any.</summary>
    public string[]? Programs { get; init; }
}

/// <summary>What workers must share if they are to compute the same bits: the instruction set, and the C library's maths.</summary>
internal sealed record Arithmetic(string InstructionSet, string? Maths)
{
    public static Arithmetic Own { get; } = new(Platform.InstructionSet, Platform.Maths);

    public static Arithmetic Of(WorkerInfo worker) => new(worker.InstructionSet, worker.Maths);
}

/// <summary>
/// Sent every second. It asks for as many batches as the worker has threads and lists those it holds, so any lost message
/// is made good by a later heartbeat. It also counts the bytes of results that were sent before it.
/// </summary>
internal sealed record Heartbeat(WorkerInfo Worker, long[] Batches, long Sent = 0) : IMessage;

/// <summary>
/// The answer to a heartbeat. A worker forgets the inputs of runs that are not listed. Messages keep their order, so the
/// heartbeat's count, sent back, says how many bytes have left the link.
/// </summary>
internal sealed record Welcome(string[] Runs, long Received = 0) : IMessage;

internal sealed record Refused(string Reason) : IMessage;

/// <summary>The sender is stopping, so its peer need not wait for the silence.</summary>
internal sealed record Goodbye : IMessage;

internal readonly record struct StageId(string Run, int Number)
{
    /// <summary>A job's files are fetched like a stage's input, under this name.</summary>
    public static StageId FilesOf(string run) => new(run, -1);
}

/// <summary>Consecutive units of one stage.</summary>
internal sealed record Batch(long Id, StageId Stage, int First, int Count, bool NeedsFiles = false) : IMessage;

/// <summary>These batches are wanted no more.</summary>
internal sealed record Recalled(long[] Batches) : IMessage;

/// <summary>Workers fetch a <see cref="StageInput"/> chunk by chunk, so that a large one never crowds out heartbeats.</summary>
internal sealed record InputRequest(StageId Stage, int Offset) : IMessage;

internal sealed record InputChunk(StageId Stage, int Offset, int Total, byte[] Bytes) : IMessage;

/// <summary>The stage has ended, so batches that wait for its input can be dropped.</summary>
internal sealed record InputGone(StageId Stage) : IMessage;

/// <summary>A piece of a <see cref="BatchResult"/>. The last piece also asks for the next batch.</summary>
internal sealed record ResultChunk(long Batch, int Offset, int Total, byte[] Bytes) : IMessage;

/// <summary>The job comes without its files.</summary>
internal sealed record StageInput(JobBundle Job, byte[] State);

/// <summary>The outcomes of a batch's first units. If there is a failure, it belongs to the next. The rest go out again.</summary>
internal sealed record BatchResult(Batch Batch, byte[][] Outcomes, double Seconds, string? Failure = null, bool IsOutOfMemory = false)
{
    /// <summary>Less than the elapsed seconds, on a machine that is busy.</summary>
    public double ProcessorSeconds { get; init; } = Seconds;

    /// <summary>The latest fault of a user's program. The unit that met it has an outcome all the same.</summary>
    public string? ProgramFault { get; init; }
}
