namespace ClusterOpt.Algorithms.Searches;

/// <summary>A unit cannot run on this machine, for a reason that the message gives whole. It has no outcome, so it is run again.</summary>
internal sealed class UnitFailedException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// Thrown by a fold whose outcomes are all worthless, for a cause outside the job. The run stops, and forgets that stage's outcomes,
/// so that it can go on once the cause is mended.
/// </summary>
internal sealed class StageFailedException(string message, bool spoilsRun = false) : InvalidOperationException(message)
{
    /// <summary>Whether the earlier stages' outcomes are worthless too, so that the run begins again.</summary>
    public bool SpoilsRun => spoilsRun;
}
