using Akka.Cluster;
using ClusterOpt.Messages.Network;
using ClusterOpt.Workers.Programs;
using Serilog;

namespace ClusterOpt.Workers;

/// <summary>A worker process. It holds no state, so its cure for every trouble is to join afresh with a new actor system.</summary>
/// <remarks>Its node is null while no coordinator's name resolves, since it listens on the interface that leads to one.</remarks>
internal sealed class WorkerHost(Func<ClusterNode?> locate, HostPort[] coordinators, WorkerInfo info, OpenSearch open)
{
    private static readonly TimeSpan LeavingTime = TimeSpan.FromMilliseconds(300),
        Retry = TimeSpan.FromSeconds(1);

    private readonly StageCache _stages = new(open);

    public ProgramLauncher? Programs { get; init; }

    /// <exception cref="OperationFailedException">The coordinator refused this worker.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        for (var announced = false; !stop.IsCancellationRequested;)
        {
            var node = await Task.Run(locate, CancellationToken.None);
            if (node is null)
                await Task.WhenAny(Task.Delay(Retry, stop));
            if (node is not null && await ServeAsync(node, stop))
            {
                announced = false;
                if (!stop.IsCancellationRequested)
                    Log.Warning("Lost the coordinator; rejoining");
            }
            else if (!announced && !stop.IsCancellationRequested)
            {
                announced = true;
                Log.Warning(
                    "No coordinator answers at {Addresses}. Still trying; check that {Cure}",
                    string.Join<HostPort>(", ", coordinators),
                    node is null
                        ? "the name resolves to an IPv4 address with a route to it, or give this machine's address with --bind"
                        : "this is the address it advertises, and that both sides have --tls from one authority or neither has"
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
    private async Task<bool> ServeAsync(ClusterNode node, CancellationToken stop)
    {
        var system = node.Start();
        var cluster = Cluster.Get(system);
        var ended = new TaskCompletionSource<Refused?>(TaskCreationOptions.RunContinuationsAsynchronously);
        var welcomed = false;
        try
        {
            cluster.JoinSeedNodes(coordinators.Select(node.AddressOf));
            var link = new CoordinatorLink(() => FindDispatcher(system), Changed);
            var pool = system.ActorOf(WorkerPool.Props(info, _stages, link, Programs));
            await using var registration = stop.Register(() => ended.TrySetResult(null));
            if (await Task.WhenAny(ended.Task, system.WhenTerminated) != ended.Task)
                return welcomed;
            var refusal = await ended.Task;
            // The pool's goodbye lets the coordinator hand its batches out at once, and needs a moment to get there.
            system.Stop(pool);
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
