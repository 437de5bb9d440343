using Akka.Cluster;
using ClusterOpt.Messages.Network;
using Serilog;

namespace ClusterOpt.Workers;

/// <summary>A worker process. It holds no state, so its cure for every trouble is to join afresh with a new actor system.</summary>
internal sealed class WorkerHost(ClusterNode node, HostPort[] coordinators, WorkerInfo info, OpenSearch open)
{
    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(5);

    /// <exception cref="OperationFailedException">The coordinator refused this worker.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        for (var announced = false; !stop.IsCancellationRequested;)
        {
            if (await ServeAsync(stop))
            {
                announced = false;
                if (!stop.IsCancellationRequested)
                    Log.Warning("Lost the coordinator; rejoining");
            }
            else if (!announced && !stop.IsCancellationRequested)
            {
                announced = true;
                Log.Warning(
                    "No coordinator answers at {Addresses}. Still trying; check that this is the address it advertises, "
                        + "and that both sides have "
                        + "--tls from one authority or neither has",
                    string.Join<HostPort>(", ", coordinators)
                );
            }
        }
    }

    /// <summary>Null until this member has heard of a coordinator.</summary>
    public static ICanTell? FindDispatcher(ActorSystem system) =>
        Cluster.Get(system).State.Members.FirstOrDefault(member => member.HasRole(ClusterNode.Coordinator)) is { } coordinator
            ? system.ActorSelection(new RootActorPath(coordinator.Address) / "user" / Node.DispatcherName)
            : null;

    /// <summary>One membership, until it ends. Returns whether a coordinator ever answered.</summary>
    private async Task<bool> ServeAsync(CancellationToken stop)
    {
        var system = node.Start();
        var cluster = Cluster.Get(system);
        var ended = new TaskCompletionSource<Refused?>(TaskCreationOptions.RunContinuationsAsynchronously);
        var welcomed = false;
        try
        {
            cluster.JoinSeedNodes(coordinators.Select(node.AddressOf));
            system.ActorOf(WorkerPool.Props(info, open, new CoordinatorLink(() => FindDispatcher(system), Changed)));
            await using var registration = stop.Register(() => ended.TrySetResult(null));
            if (await Task.WhenAny(ended.Task, system.WhenTerminated) != ended.Task)
                return welcomed;
            var refusal = await ended.Task;
            // Leaving lets the coordinator hand this worker's batches out at once.
            if (refusal is not null || (welcomed && stop.IsCancellationRequested))
                await Task.WhenAny(cluster.LeaveAsync(CancellationToken.None), Task.Delay(LeavingTime, CancellationToken.None));
            return refusal is null
                ? welcomed
                : throw new OperationFailedException($"the coordinator refused this worker: {refusal.Reason}");
        }
        finally
        {
            await system.Terminate();
        }

        void Changed(IMessage? news)
        {
            if (news is Welcome)
            {
                welcomed = true;
                Log.Information("Joined the cluster with {Threads} threads", info.Threads);
            }
            else
            {
                ended.TrySetResult(news as Refused);
            }
        }
    }
}
