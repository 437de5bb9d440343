using System.Net;
using System.Text.Json.Nodes;
using ClusterOpt.Coordinator;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Messages.Network;
using ClusterOpt.Workers;

namespace ClusterOpt.Tests.Cluster;

[Collection(Alone.Name)]
public class ApiTests
{
    [Fact]
    public async Task The_status_line_of_a_run_that_misses_its_job_says_done_and_unmet()
    {
        using var cluster = new TestCluster();
        cluster.Coordinator();
        cluster.Worker();
        var run = await cluster.Submit("kind: thinning\nsites: {grid: [4, 4]}\nmax_sidelobe: -40\nstarts: 1");
        (await Child.Run("fetch", run, "--out", cluster.Files["out"], "--wait", "--url", cluster.Urls)).Exited(3, "no design meets");
        Assert.Matches("thinning +done .*: unmet: ", (await Child.Run("status", run, "--url", cluster.Urls)).Succeeded().Out);
    }

    [Fact]
    public async Task The_commands_submit_watch_cancel_and_fetch()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Coordinator(0, "--max-runs", "2");
        cluster.Worker();
        string[] url = ["--url", cluster.Urls];
        var endless = Jobs.Interruptible.Replace("400", "1000000");
        var other = await cluster.Submit(endless);
        var run = (await Child.Run(["submit", cluster.Files.Write("job.yaml", endless), .. url])).Succeeded().Out.TrimEnd('\n');
        (await Child.Run(["submit", cluster.Files["job.yaml"], .. url])).Exited(1, "queue is full");
        await cluster.Passes(other, (await cluster.Api.StatusAsync(other)).UnitsDone);
        await cluster.Passes(run, 3);

        var status = JsonNode.Parse((await Child.Run(["status", run, "--json", .. url])).Succeeded().Out);
        Assert.Equal(("running", 1), ((string)status["state"], (int)status["workers"]));
        (await Child.Run(["fetch", run, "--out", cluster.Files["early"], .. url])).Succeeded();
        Assert.Equal("partial", (string)Jobs.ReadJson(cluster.Files["early"], "result.json")["status"]);
        Assert.Contains("cancelled", (await Child.Run(["cancel", run, .. url])).Succeeded().Out);
        (await Child.Run(["status", "0123", .. url])).Exited(2, "no such run");

        coordinator.Kill();
        cluster.Coordinator();
        (await Child.Run(["fetch", run, "--out", cluster.Files["early"], "--wait", .. url])).Exited(130, "cancelled");
        Assert.Equal([RunPhase.Running, RunPhase.Cancelled], (await cluster.Api.ListAsync()).Runs.Select(each => each.State));

        using var http = new HttpClient { BaseAddress = new Uri($"http://127.0.0.1:{cluster.HttpPort}") };
        Assert.Contains("active", await http.GetStringAsync("/health"));
        Assert.StartsWith("x,y,w_re,w_im", await http.GetStringAsync($"/runs/{run}/files/elements.csv"));
        Assert.Equal(HttpStatusCode.BadRequest, await Post(new StringContent("kind: nonsense")));
        Assert.Equal(HttpStatusCode.BadRequest, await Post(new StringContent("{\"job\": null}", null, "application/json")));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await Post(new ByteArrayContent(new byte[ApiServer.LargestBody + 1])));
        Assert.Equal(HttpStatusCode.Created, await Post(new StringContent(Jobs.Interruptible)));
        http.DefaultRequestHeaders.Add("Origin", "http://localhost");
        Assert.Equal(HttpStatusCode.Forbidden, await Post(new StringContent(Jobs.Interruptible)));

        async Task<HttpStatusCode> Post(HttpContent body) =>
            (
                await http.SendAsync(
                    new HttpRequestMessage(HttpMethod.Post, "/runs") { Content = body, Headers = { ExpectContinue = true } }
                )
            ).StatusCode;
    }

    [Fact]
    public async Task Large_payloads_cross_the_wire_and_a_failing_run_harms_no_other()
    {
        using var cluster = new TestCluster();
        using var stop = new CancellationTokenSource();
        var large = new SumSearch(units: 4, stages: 2, inputBytes: 20_000_000, outcomeBytes: 500_000);
        var broken = new SumSearch(5) { OnUnit = _ => throw new ArithmeticException("no good") };
        OpenSearch open = job => job.Text == "broken" ? broken : large;
        var jobs = new JobServices(
            submission => SumSearch.Bundle with { Text = submission.Job },
            open,
            report => new RunResult(report.Status.Phase, report.Status.Reason, null, Convert.ToHexString(report.Checkpoint.Draft), [])
        );
        var address = new HostPort("127.0.0.1", cluster.ClusterPort);
        WorkerHost Worker(WorkerInfo info) =>
            new(() => new ClusterNode(ClusterNode.Worker, address with { Port = 0 }, null, null), [address], info, open);
        var nodes = Task.WhenAll(
            new CoordinatorHost(
                new ClusterNode(ClusterNode.Coordinator, address, null, null),
                new SqliteDatabase(cluster.Files["db"]),
                new ApiSettings(address with { Port = cluster.HttpPort }, null, null),
                jobs,
                8
            ).RunAsync(stop.Token),
            Worker(Node.Describe(2)).RunAsync(stop.Token)
        );
        try
        {
            await cluster.Until(async () => (await cluster.Api.ListAsync()).Workers == 1, "the worker");
            var failing = await cluster.Api.SubmitAsync(SumSearch.Bundle with { Text = "broken" });
            var sound = await cluster.Api.SubmitAsync(SumSearch.Bundle);
            await cluster.Until(async () => (await cluster.Api.ListAsync()).Runs.All(run => run.State != RunPhase.Running), "both runs");
            Assert.EndsWith("failed 3 times: ArithmeticException: no good", (await cluster.Api.StatusAsync(failing.Id)).Reason);
            Assert.Equal(Convert.ToHexString(PlainLoop.Run(large).Draft), (await cluster.Api.ResultAsync(sound.Id)).Summary);
            var refusal = await Assert.ThrowsAsync<OperationFailedException>(() =>
                Worker(Node.Describe(1) with { Build = "0.1" }).RunAsync(stop.Token)
            );
            Assert.Contains("this worker is build 0.1", refusal.Message);
        }
        finally
        {
            await stop.CancelAsync();
            await nodes;
        }
    }
}
