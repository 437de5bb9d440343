using System.Text.Json;
using Akka.Actor;
using Akka.Cluster;
using ClusterOpt.Cli;
using ClusterOpt.Coordinator;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Messages.Network;
using ClusterOpt.Workers;

namespace ClusterOpt.Benchmarks;

/// <summary>Units that do nothing but take this long.</summary>
internal sealed record IdleJob(int Units, int Milliseconds);

/// <summary>What was seen of a run from its first recorded unit to its last.</summary>
internal sealed record LoadFigures(double UnitsPerSecond, double CoordinatorCores, double CoordinatorPeakMegabytes);

/// <summary>The real coordinator in a process of its own, and real worker pools in this one, on a search that computes nothing.</summary>
internal sealed class LoadCluster : IDisposable
{
    public const string ServeCommand = "serve";

    private readonly Scratch _files = new();
    private readonly Process _coordinator;
    private readonly ActorSystem _workers;
    private readonly ApiClient _api;
    private readonly int _pools;

    public LoadCluster(int pools, int threads)
    {
        var (bind, http) = (new HostPort("127.0.0.1", Ports.Free()), new HostPort("127.0.0.1", Ports.Free()));
        _coordinator = Timing.Start(new(Environment.ProcessPath!, [ServeCommand, $"{bind}", $"{http}", _files["load.db"]]));
        (_api, _pools) = (new ApiClient([new Uri($"http://{http}")], null, null), pools);
        var node = new ClusterNode(ClusterNode.Worker, bind with { Port = 0 }, null, null);
        _workers = node.Start();
        Cluster.Get(_workers).JoinSeedNodes([node.AddressOf(bind)]);
        var link = new CoordinatorLink(() => WorkerHost.FindDispatcher(_workers));
        for (var i = 0; i < pools; i++)
            _workers.ActorOf(WorkerPool.Props(Node.Describe(threads) with { Name = $"worker {i}" }, Open, link));
    }

    public static async Task<int> ServeAsync(string[] place)
    {
        var jobs = new JobServices(submission => Bundle(submission.Job), Open, _ => throw new NotSupportedException());
        await new CoordinatorHost(
            new ClusterNode(ClusterNode.Coordinator, HostPort.Parse(place[0], "bind"), null, null),
            Database.Parse(place[2]),
            new ApiSettings(HostPort.Parse(place[1], "http"), null, null),
            jobs,
            1
        ).RunAsync(CancellationToken.None);
        return 0;
    }

    public LoadFigures Run(IdleJob job)
    {
        Until(() => _api.ListAsync().Result, list => list.Workers == _pools);
        var id = _api.SubmitAsync(Bundle(JsonSerializer.Serialize(job))).Result.Id;
        var first = Until(() => _api.StatusAsync(id).Result, run => run.UnitsDone > 0).UnitsDone;
        var (clock, busy) = (Stopwatch.StartNew(), Busy());
        if (Until(() => _api.StatusAsync(id).Result, run => run.State != RunPhase.Running) is { State: not RunPhase.Done } failed)
            throw new OperationFailedException($"the run failed: {failed.Reason}");
        return new LoadFigures(
            (job.Units - first) / clock.Elapsed.TotalSeconds,
            (Busy() - busy) / clock.Elapsed,
            Timing.PeakMegabytes(_coordinator)
        );
    }

    public void Dispose()
    {
        _coordinator.Kill();
        _coordinator.WaitForExit();
        _coordinator.Dispose();
        _workers.Dispose();
        _api.Dispose();
        _files.Dispose();
    }

    private static JobBundle Bundle(string text) => new("idle", "idle", 1, text, new Dictionary<string, byte[]>());

    private static IdleSearch Open(JobBundle bundle) => new(JsonSerializer.Deserialize<IdleJob>(bundle.Text)!);

    private TimeSpan Busy()
    {
        _coordinator.Refresh();
        return _coordinator.TotalProcessorTime;
    }

    private T Until<T>(Func<T> ask, Func<T, bool> holds)
    {
        for (; !_coordinator.HasExited; Thread.Sleep(100))
        {
            try
            {
                if (ask() is var answer && holds(answer))
                    return answer;
            }
            catch (AggregateException error) when (error.InnerException is UnavailableException)
            {
                // The coordinator is still starting.
            }
        }
        throw new OperationFailedException("the coordinator ended");
    }

    private sealed record Draw(double Cost) : IRanked;

    private sealed class IdleSearch(IdleJob job) : Search<Draw[], Draw>(0)
    {
        public override Objective Objective => new("draw", "");

        public override Draw[] Initial => [];

        public override Stage<Draw[]>? Plan(Draw[] state) =>
            state.Length > 0 ? null : Stage.KeepBest<Draw[], Draw>("idling", job.Units, Idle, [], 1, best => best);

        public override Draw? Best(Draw[] state) => state.FirstOrDefault();

        private Draw Idle(Unit unit)
        {
            if (job.Milliseconds > 0)
                Thread.Sleep(job.Milliseconds);
            return new Draw(unit.Random.Uniform());
        }
    }
}
