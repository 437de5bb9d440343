using Akka.Actor;
using Akka.Cluster;
using ClusterOpt.Cli;
using ClusterOpt.Coordinator;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Messages.Network;
using ClusterOpt.Workers;

namespace ClusterOpt.Benchmarks;

/// <summary>What was seen of a run from its submission to its end.</summary>
internal sealed record LoadFigures(double UnitsPerSecond, double CoordinatorCores, double CoordinatorPeakMegabytes);

/// <summary>The real coordinator in a process of its own, and workers in this one, on a search that computes nothing.</summary>
internal sealed class LoadCluster : IDisposable
{
    public const string ServeCommand = "serve";

    private readonly Scratch _files = new();
    private readonly Process _coordinator;
    private readonly ActorSystem _system;
    private readonly ApiClient _api;
    private readonly int _workers;

    public LoadCluster(int workers, Func<string, CoordinatorLink, Props> worker)
    {
        var (bind, http) = (new HostPort("127.0.0.1", Ports.Free()), new HostPort("127.0.0.1", Ports.Free()));
        _coordinator = Timing.Start(new(Environment.ProcessPath!, [ServeCommand, $"{bind}", $"{http}", _files["load.db"]]));
        (_api, _workers) = (new ApiClient([new Uri($"http://{http}")], null, null), workers);
        var node = new ClusterNode(ClusterNode.Worker, bind with { Port = 0 }, null, null);
        _system = node.Start();
        Cluster.Get(_system).JoinSeedNodes([node.AddressOf(bind)]);
        var link = new CoordinatorLink(() => WorkerHost.FindDispatcher(_system));
        for (var i = 0; i < workers; i++)
            _system.ActorOf(worker($"worker {i}", link));
    }

    public static async Task<int> ServeAsync(string[] place)
    {
        var jobs = new JobServices(submission => Bundle(submission.Job), IdleSearch.Open, _ => throw new NotSupportedException());
        await new CoordinatorHost(
            new ClusterNode(ClusterNode.Coordinator, HostPort.Parse(place[0], "bind"), null, null),
            Database.Parse(place[2]),
            new ApiSettings(HostPort.Parse(place[1], "http"), null, null),
            jobs,
            1
        ).RunAsync(CancellationToken.None);
        return 0;
    }

    public LoadFigures Run(int units)
    {
        Until(() => _api.ListAsync().Result, list => list.Workers == _workers);
        var id = _api.SubmitAsync(Bundle($"{units}")).Result.Id;
        var (clock, busy) = (Stopwatch.StartNew(), Busy());
        if (Until(() => _api.StatusAsync(id).Result, run => run.State != RunPhase.Running) is { State: not RunPhase.Done } failed)
            throw new OperationFailedException($"the run failed: {failed.Reason}");
        return new LoadFigures(
            units / clock.Elapsed.TotalSeconds,
            (Busy() - busy) / clock.Elapsed,
            Timing.PeakMegabytes(_coordinator)
        );
    }

    public void Dispose()
    {
        _coordinator.Kill();
        _coordinator.WaitForExit();
        _coordinator.Dispose();
        _system.Dispose();
        _api.Dispose();
        _files.Dispose();
    }

    private static JobBundle Bundle(string text) => new("idle", "idle", 1, text, new Dictionary<string, byte[]>());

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
}
