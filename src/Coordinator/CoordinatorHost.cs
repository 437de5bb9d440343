using Akka.Cluster;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Messages.Network;
using Serilog;

namespace ClusterOpt.Coordinator;

/// <summary>What a coordinator needs to know of jobs: how to check one, to search it, and to report it.</summary>
internal sealed record JobServices(Func<Submission, JobBundle> Accept, OpenSearch Open, Func<RunReport, RunResult> Render);

/// <summary>The actors of one term of office, and a token that ends with it.</summary>
internal sealed record Term(IActorRef Catalogue, IActorRef Dispatcher, CancellationToken Over);

/// <summary>
/// A coordinator process. It waits for the database's lease and serves for as long as it holds it. Any failure of the
/// journal ends the term, and the next one begins from what the journal holds.
/// </summary>
internal sealed class CoordinatorHost(ClusterNode node, Database database, ApiSettings http, JobServices jobs, int mostUnfinished)
{
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(1);

    private volatile Term? _term;

    public async Task RunAsync(CancellationToken stop)
    {
        await using var api = new ApiServer(http, jobs, () => _term);
        string? said = null;
        for (var hasServed = false; !stop.IsCancellationRequested; await Task.WhenAny(Task.Delay(Retry, stop)))
        {
            string news;
            try
            {
                await using var lease = await database.TryLeaseAsync("coordinator");
                // A standby may have been given the ports of the coordinator that it waits for.
                await api.EnsureStartedAsync(required: lease is not null);
                news = lease is null ? $"Standing by: another coordinator holds {database.Name}" : await ServeAsync(lease, stop);
                hasServed |= lease is not null;
            }
            catch (DatabaseException failure) when (hasServed || database.IsTransient(failure))
            {
                await api.EnsureStartedAsync(required: false);
                news = $"Waiting for {failure.Message}";
            }
            if (news != said && !stop.IsCancellationRequested)
                Log.Warning("{News}", said = news);
        }
    }

    /// <summary>Returns why the term ended.</summary>
    private async Task<string> ServeAsync(Lease lease, CancellationToken stop)
    {
        var system = node.Start(lease.Journal);
        var ended = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var over = new CancellationTokenSource();
        try
        {
            var cluster = Cluster.Get(system);
            cluster.Join(cluster.SelfAddress);
            var dispatcher = system.ActorOf(Dispatcher.Props(), Node.DispatcherName);
            system.ActorOf(Props.Create<MembershipWatcher>(dispatcher));
            var services = new RunServices(dispatcher, jobs.Open, cause => ended.TrySetResult(database.Explain(cause).Message));
            _term = new Term(system.ActorOf(Catalogue.Props(services, mostUnfinished)), dispatcher, over.Token);
            Log.Information(
                "Coordinating on {Host}:{Port} with {Database}",
                cluster.SelfAddress.Host,
                cluster.SelfAddress.Port,
                database.Name
            );
            await using var registration = stop.Register(() => ended.TrySetResult("Stopped"));
            var first = await Task.WhenAny(ended.Task, lease.Lost, system.WhenTerminated);
            return first == ended.Task ? await ended.Task
                : first == lease.Lost ? $"Lost the lock on {database.Name}"
                : "Downed by the cluster";
        }
        finally
        {
            _term = null;
            await over.CancelAsync();
            await system.Terminate();
        }
    }
}
