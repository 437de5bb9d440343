namespace ClusterOpt.Coordinator.Dispatch;

internal sealed record Loan(Batch Batch, ActiveRun Run, long Tick, ChunkBuffer Result);

/// <summary>A worker process as the dispatcher sees it.</summary>
internal sealed class WorkerSession(IActorRef actor, WorkerInfo info)
{
    public IActorRef Ref => actor;
    public WorkerInfo Info => info;
    public bool IsRemote => actor.Path.Address.HasGlobalScope;
    public Dictionary<long, Loan> Loans { get; } = [];
    public long LastHeard { get; set; }
    public bool IsAsking { get; set; }
    public bool IsGone { get; set; }
    public long UnitsDone { get; set; }
    public int Faults { get; set; }
    public string? LastFault { get; set; }

    public WorkerView View =>
        new(info.Name, info.InstructionSet, info.Threads, Loans.Count, UnitsDone, Faults, LastFault, info.Maths, info.Programs ?? []);
}
