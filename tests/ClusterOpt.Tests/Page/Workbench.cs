using ClusterOpt.Cli;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

/// <summary>One Chromium and one server for the page's tests. They start on first use, since the tests may be skipped.</summary>
public sealed class Workbench : IAsyncLifetime, IDisposable
{
    public const string Name = "page";

    private readonly TestCluster _cluster = new();
    private readonly Lazy<Task> _server;
    private IPlaywright _playwright;
    private IBrowser _browser;

    public Workbench() =>
        _server = new(() =>
            _cluster.Own(Child.Start("serve", "--http", Url[7..], "--db", _cluster.Files["db"], "--threads", "1")).Says("Coordinating")
        );

    internal string Url => $"http://127.0.0.1:{_cluster.HttpPort}";
    internal Task Started => _server.Value;
    internal ApiClient Api => _cluster.Api;
    internal Scratch Files => _cluster.Files;

    internal async Task<Tab> Open(string route)
    {
        await Started;
        return await Open(Url, route);
    }

    /// <summary>A tab on a test's own server.</summary>
    internal async Task<Tab> Open(string url, string route)
    {
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = NeedsAttribute.Chromium });
        var tab = new Tab(await _browser.NewPageAsync(new() { IgnoreHTTPSErrors = true }), url);
        await tab.Visit(route);
        return tab;
    }

    internal async Task<string> Start(string job)
    {
        await Started;
        return await _cluster.Submit(job);
    }

    internal async Task<string> Finish(string job)
    {
        var run = await Start(job);
        await _cluster.Until(async () => (await Api.StatusAsync(run)).State != RunPhase.Running, "the run to end");
        return run;
    }

    /// <summary>A tab on the job's final design.</summary>
    internal async Task<Tab> Show(string job)
    {
        var tab = await Open($"run/{await Finish(job)}");
        await tab.Settles();
        return tab;
    }

    internal async Task<string> Get(string path) => (await _cluster.Get(path)).Body;

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => _browser?.CloseAsync() ?? Task.CompletedTask;

    public void Dispose()
    {
        _playwright?.Dispose();
        _cluster.Dispose();
    }
}

[CollectionDefinition(Workbench.Name, DisableParallelization = true)]
public sealed class OnTheWorkbench : ICollectionFixture<Workbench>;
