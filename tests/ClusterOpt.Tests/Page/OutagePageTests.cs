using ClusterOpt.Cli;
using ClusterOpt.Messages.Network;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

[Collection(Workbench.Name)]
public class OutagePageTests(Workbench workbench)
{
    private const string Endless = $"{Jobs.Interruptible}\nrounds: 100000";

    [Needs(Need.Chromium)]
    public async Task A_poll_that_gets_a_502_is_tried_again()
    {
        var run = await workbench.Start(Endless);
        await using var tab = await workbench.Open($"run/{run}");
        tab.LosesRequests = true;
        await tab.Is("running");
        await tab.Page.RouteAsync("**/*", route => route.FulfillAsync(new() { Status = 502, Body = "<h1>Bad Gateway</h1>" }));
        await tab.Shows("502", "#connection");
        await workbench.Api.CancelAsync(run);
        await tab.Page.UnrouteAllAsync();
        await tab.Is("cancelled");
        await Assertions.Expect(tab["#connection"]).ToBeEmptyAsync();
    }

    [Needs(Need.Chromium)]
    public async Task A_lost_worker_and_a_hung_coordinator_are_noticed()
    {
        using var cluster = new TestCluster();
        var (coordinator, worker) = (cluster.Coordinator(), cluster.Worker());
        var run = await cluster.Submit(Endless);
        await using var tab = await workbench.Open($"http://127.0.0.1:{cluster.HttpPort}", "workers");
        tab.LosesRequests = true;
        await tab.Shows(Platform.InstructionSet);
        worker.Kill();
        await tab.Shows("No worker has joined");
        await tab.Visit($"run/{run}");
        await tab.Shows("so the run waits");

        await coordinator.Signal("STOP");
        await tab.Shows("does not answer", "#connection");
        await coordinator.Signal("CONT");
        await Assertions.Expect(tab["#connection"]).ToBeEmptyAsync();
    }

    [Needs(Need.Chromium)]
    public async Task A_failed_run_says_why()
    {
        using var cluster = new TestCluster();
        var url = $"http://127.0.0.1:{cluster.HttpPort}";
        await cluster
            .Own(Child.Start("serve", "--http", url[7..], "--db", cluster.Files["db"], "--program", "broken=false"))
            .Says("Coordinating");
        await using var tab = await workbench.Open(url, "runs");
        await tab.Write("kind: placement\nelements: 4\naperture: {shape: circle, radius: 2}\nobjective: {program: broken}");
        await tab.Click("Submit");
        await tab.Is("failed");
        await tab.Shows("broken", ".failure");
        await Assertions.Expect(tab.Button("Resume")).ToBeEnabledAsync();
    }

    [Needs(Need.Chromium)]
    public async Task A_tab_on_the_standby_shows_the_run_once_it_takes_over_with_TLS_and_a_token()
    {
        using var cluster = new TestCluster();
        var certs = cluster.Files["certs"];
        (await Child.Run("certs", "--out", certs)).Succeeded();
        var token = File.ReadAllText($"{certs}/client/token").Trim();
        var urls = cluster.Urls.Replace("http:", "https:").Split(',');
        cluster.Api = new ApiClient([.. urls.Select(url => new Uri(url))], token, TlsIdentity.LoadAuthority($"{certs}/client/ca.crt"));
        string[] secure = ["--tls", $"{certs}/coordinator", "--token-file", $"{certs}/coordinator/token"];
        var active = cluster.Coordinator(0, secure);
        cluster.Worker("--tls", $"{certs}/worker");
        var run = await cluster.Submit(Endless);
        await cluster.Coordinator(1, secure).Says("Standing by");

        await using var tab = await workbench.Open(urls[1], $"run/{run}");
        tab.LosesRequests = true;
        await tab.SignIn("a-wrong-token");
        await tab.Shows("not accepted");
        await tab.SignIn(token);
        await tab.Shows("Standing by", "#connection");
        active.Kill();
        await tab.Is("running");
        await tab.Click("Cancel");
        await tab.Is("cancelled");
        await Assertions.Expect(tab["#connection"]).ToBeEmptyAsync();
        Assert.DoesNotContain(tab.Requests, request => request.Contains(token));
    }
}
