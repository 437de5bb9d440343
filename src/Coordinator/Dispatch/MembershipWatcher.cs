using Akka.Cluster;

namespace ClusterOpt.Coordinator.Dispatch;

/// <summary>Tells the dispatcher at once of workers that leave or are downed, so that it need not wait for their silence.</summary>
internal sealed class MembershipWatcher : ReceiveActor
{
    public MembershipWatcher(IActorRef dispatcher)
    {
        Cluster
            .Get(Context.System)
            .Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.MemberExited), typeof(ClusterEvent.MemberDowned));
        Receive<ClusterEvent.IMemberEvent>(change => dispatcher.Tell(new Dispatcher.WorkerLeft(change.Member.Address)));
    }
}
