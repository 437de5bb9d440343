using ClusterOpt.Cli;

namespace ClusterOpt.Tests.Support;

/// <summary>Real coordinator and worker processes on loopback, with room for one standby.</summary>
internal sealed class TestCluster : IDisposable
{
    /// <summary>Work must go on within this long of a part's return.</summary>
    public const double RecoverySeconds = 30;

    private readonly List<Child> _children = [];
    private readonly int[] _clusterPorts = [Ports.Free(), Ports.Free()],
        _httpPorts = [Ports.Free(), Ports.Free()];
    private readonly string _database;

    public TestCluster(string database = null)
    {
        _database = database ?? Files["cluster.db"];
        Api = new ApiClient([.. Urls.Split(',').Select(url => new Uri(url))], null, null);
    }

    public Scratch Files { get; } = new();
    public ApiClient Api { get; set; }
    public int ClusterPort => _clusterPorts[0];
    public int HttpPort => _httpPorts[0];
    public string Urls => string.Join(',', _httpPorts.Select(port => $"http://127.0.0.1:{port}"));

    public Child Coordinator(int seat = 0, params string[] options) =>
        Own(
            Child.Start([
                "coordinator",
                "--bind",
                $"127.0.0.1:{_clusterPorts[seat]}",
                "--http",
                $"127.0.0.1:{_httpPorts[seat]}",
                "--db",
                _database,
                .. options,
            ])
        );

    public Child Worker(params string[] options) => Worker([], options);

    public Child Worker(Dictionary<string, string> environment, params string[] options) =>
        Own(
            new Child(
                "dotnet",
                [
                    Child.Tool,
                    "worker",
                    "--join",
                    string.Join(',', _clusterPorts.Select(port => $"127.0.0.1:{port}")),
                    "--threads",
                    "1",
                    .. options,
                ],
                environment
            )
        );

    /// <summary>The status and the body that one coordinator answers with, or 0 if it does not listen.</summary>
    public async Task<(int Status, string Body)> Get(string path, int seat = 0)
    {
        try
        {
            using var http = new HttpClient();
            using var response = await http.GetAsync($"http://127.0.0.1:{_httpPorts[seat]}{path}");
            return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
        }
        catch (HttpRequestException)
        {
            return (0, "");
        }
    }

    public Child Own(Child child)
    {
        _children.Add(child);
        return child;
    }

    public async Task<string> Submit(string job = Jobs.Interruptible, int workers = 1)
    {
        await Until(async () => (await Api.ListAsync()).Workers >= workers, $"{workers} workers");
        return (await Api.SubmitAsync(Jobs.Parse(job).Bundle)).Id;
    }

    /// <summary>Waits for more than so many units to be acknowledged, and returns the status then.</summary>
    public async Task<RunView> Passes(string run, long units, double seconds = RecoverySeconds)
    {
        RunView view = null;
        await Until(async () => (view = await Api.StatusAsync(run)).UnitsDone > units, $"more than {units} units", seconds);
        return view;
    }

    public async Task<string> Fetch(string run)
    {
        await Until(async () => (await Api.StatusAsync(run)).State != RunPhase.Running, "the run to end", 300);
        (await Child.Run("fetch", run, "--url", Urls, "--out", Files[run], "--wait")).Succeeded();
        return Files[run];
    }

    public Task Until(Func<Task<bool>> holds, string what, double seconds = 120) =>
        Wait.Until(
            async () =>
            {
                try
                {
                    return await holds();
                }
                catch (UnavailableException)
                {
                    return false;
                }
            },
            () => $"{what}\n{string.Join("\n--\n", _children.Select(child => child.Error))}",
            seconds
        );

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        Api.Dispose();
        Files.Dispose();
    }
}

/// <summary>Tests with several processes and deadlines have the machine to themselves.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class Alone
{
    public const string Name = "alone";
}
