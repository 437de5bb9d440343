using Akka.Persistence;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>
/// A persistent actor that reports every failure of its journal. Its owner then stops the whole actor system, because
/// after a failed write only a fresh recovery can tell what the journal holds.
/// </summary>
internal abstract class JournalActor(Action<Exception> journalFailed) : ReceivePersistentActor
{
    protected void JournalFailed(Exception cause) => journalFailed(cause);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => journalFailed(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => journalFailed(cause);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => journalFailed(reason);
}
