using ClusterOpt.Coordinator.Runs;

namespace ClusterOpt.Coordinator.Dispatch;

/// <summary>
/// A run as the dispatcher sees it. Outcomes that arrive during a write go together in the next, so a slow journal costs no
/// throughput.
/// </summary>
internal sealed class ActiveRun(IActorRef actor, StageQueue queue, byte[] files, Eligibility eligibility)
{
    private readonly List<Contribution> _unwritten = [];
    private bool _isWriting;

    public StageQueue Queue { get; set; } = queue;

    public byte[] Files => files;

    public Eligibility Eligibility => eligibility;

    public int Loans { get; set; }

    /// <summary>Seconds of worker time, counted from the least-served run when this one began.</summary>
    public double Served { get; set; }

    public void Write(Contribution contribution)
    {
        _unwritten.Add(contribution);
        if (!_isWriting)
            Written();
    }

    public void Written()
    {
        _isWriting = _unwritten.Count > 0;
        if (_isWriting)
            actor.Tell(new Record([.. _unwritten]));
        _unwritten.Clear();
    }

    public void FailIf(string? reason)
    {
        if (reason is not null)
            actor.Tell(new RunActor.Halt(RunPhase.Failed, reason));
    }
}
