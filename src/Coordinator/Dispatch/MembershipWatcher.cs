using Akka.Cluster;

namespace ClusterOpt.Coordinator.Dispatch;

/// <summary>
/// Downs the members that the coordinator cannot reach. Its view is the only one that counts: the database's lease has
/// already made it the only coordinator, and workers have nothing to say to each other.
/// </summary>
internal sealed class MembershipWatcher : ReceiveActor
{
    public MembershipWatcher()
    {
        var cluster = Cluster.Get(Context.System);
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
        Receive<ClusterEvent.UnreachableMember>(lost => cluster.Down(lost.Member.Address));
    }
}
