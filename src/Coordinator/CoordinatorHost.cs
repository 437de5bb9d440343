using Akka.Cluster;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Messages.Network;
using Serilog;

namespace ClusterOpt.Coordinator;

/// <summary>What a coordinator needs to know of jobs: how to check one, to search it, and to report it.</summary>
internal sealed record JobServices(
    Func<Submission, JobBundle> Accept,
    OpenSearch Open,
    Func<RunReport, RunResult> Render,
    IJobViews? Views = null
)
{
    /// <inheritdoc cref="RunServices.Shortfall"/>
    public Func<JobBundle, Checkpoint, string?>? Shortfall { get; init; }
}

/// <summary>The actors of one term of office, and a token that ends with it.</summary>
internal sealed record Term(IActorRef Catalogue, IActorRef Dispatcher, CancellationToken Over);

/// <summary>The term under way, or why there is none.</summary>
internal sealed record Office(Term? Term, string Reason = "");

/// <summary>
/// A coordinator process. It waits for the database's lease and serves for as long as it holds it. Any failure of the
/// journal ends the term, and the next one begins from what the journal holds. Without a node, only its own workers serve it.
/// </summary>
internal sealed class CoordinatorHost(ClusterNode? node, Database database, ApiSettings http, JobServices jobs, int mostUnfinished)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1),
        LongestPause = TimeSpan.FromSeconds(15),
        ProvenTerm = TimeSpan.FromSeconds(10);

    private volatile Office _office = new(null, "this coordinator is starting");
    private string? _said;
    private bool _isRelapsing,
        _isAnnounced;

    /// <summary>Starts workers in this process, for each term.</summary>
    public Action<ActorSystem, IActorRef>? StartWorkers { get; init; }

    /// <summary>Hears the API's address once the first term answers there.</summary>
    public Action<string>? Listening { get; init; }

    public async Task RunAsync(CancellationToken stop)
    {
        await using var api = new ApiServer(http, jobs, () => _office);
        var (hasServed, pause) = (false, ShortestPause);
        for (; !stop.IsCancellationRequested; await Task.WhenAny(Task.Delay(pause, stop)))
        {
            string news;
            var before = _said;
            var mayBeCostly = false;
            try
            {
                await using var lease = await database.TryLeaseAsync("coordinator");
                if (lease is null && node is null)
                    throw new BadInputException($"another process is using {database.Name}; stop it, or name another --db");
                // A standby may have been given the ports of the coordinator that it waits for.
                await api.EnsureStartedAsync(required: lease is not null);
                news = lease is null
                    ? $"Standing by: another coordinator holds {database.Name}"
                    : await ServeAsync(lease, () => Announce(api), stop);
                (hasServed, mayBeCostly) = (hasServed || lease is not null, lease is not null);
            }
            catch (DatabaseException failure) when (hasServed || database.IsTransient(failure))
            {
                await api.EnsureStartedAsync(required: false);
                news = $"Waiting for {failure.Message}";
            }
            _office = new Office(null, news);
            // Terms that keep ending in the same way are tried less often, and reported once.
            pause = mayBeCostly && news == _said ? TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, LongestPause.Ticks)) : ShortestPause;
            _isRelapsing = mayBeCostly && news == before;
            if (news != _said && !stop.IsCancellationRequested)
                Log.Warning("{News}", _said = news);
        }
    }

    /// <summary>Returns why the term ended.</summary>
    private async Task<string> ServeAsync(Lease lease, Action ready, CancellationToken stop)
    {
        var system = node?.Start(lease.Journal) ?? Node.Start(lease.Journal);
        var ended = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var over = new CancellationTokenSource();
        try
        {
            await using var registration = stop.Register(() => ended.TrySetResult("Stopped"));
            var end = Task.WhenAny(ended.Task, lease.Lost, system.WhenTerminated);
            var opening = database.Explaining(OpenVault(lease, system));
            if (await Task.WhenAny(opening, end) == opening)
            {
                var store = await opening;
                var dispatcher = system.ActorOf(Dispatcher.Props(), Node.DispatcherName);
                var services = new RunServices(dispatcher, store, jobs.Open, cause => ended.TrySetResult(database.Explain(cause).Message))
                {
                    Shortfall = jobs.Shortfall,
                };
                var term = new Term(system.ActorOf(Catalogue.Props(services, database.Explain, mostUnfinished)), dispatcher, over.Token);
                var place = Admit(system, dispatcher);
                // A term that follows two like failures is not called ready until it has lasted.
                if (!_isRelapsing || await Task.WhenAny(end, Task.Delay(ProvenTerm, CancellationToken.None)) != end)
                {
                    (_office, _said) = (new Office(term), null);
                    Log.Information("Coordinating {Place}with {Database}", place, database.Name);
                    ready();
                }
            }
            var first = await end;
            return first == ended.Task ? await ended.Task
                : first == lease.Lost ? $"Lost the lease on {database.Name}"
                : "Downed by the cluster";
        }
        finally
        {
            _office = _office.Term is null ? _office : new Office(null, "this coordinator is recovering");
            await over.CancelAsync();
            await system.Terminate();
        }
    }

    private static async Task<RunStore> OpenVault(Lease lease, ActorSystem system)
    {
        var store = await RunStore.OpenAsync(lease, system);
        await store.ProveWritableAsync();
        return store;
    }

    private void Announce(ApiServer api)
    {
        if (!_isAnnounced)
            Listening?.Invoke(api.Url);
        _isAnnounced = true;
    }

    /// <summary>Lets workers in, and says where.</summary>
    private string Admit(ActorSystem system, IActorRef dispatcher)
    {
        StartWorkers?.Invoke(system, dispatcher);
        if (node is null)
            return "";
        var cluster = Cluster.Get(system);
        cluster.Join(cluster.SelfAddress);
        system.ActorOf(Props.Create<MembershipWatcher>());
        return $"on {cluster.SelfAddress.Host}:{cluster.SelfAddress.Port} ";
    }
}
