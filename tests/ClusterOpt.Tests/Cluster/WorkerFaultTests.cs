using System.Text;

namespace ClusterOpt.Tests.Cluster;

[Collection(Alone.Name)]
public class WorkerFaultTests
{
    /// <summary>Each unit takes minutes, and hundreds of megabytes.</summary>
    private const string Vast = "{kind: placement, elements: 400, aperture: {shape: rectangle, width: 750, height: 750}}";

    [Fact]
    public async Task A_weak_worker_is_named_and_a_stronger_one_continues_the_run_until_it_is_cancelled()
    {
        using var cluster = new TestCluster();
        cluster.Coordinator();
        cluster.Worker(new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "0x6000000" });
        var run = await cluster.Submit(Vast);
        await cluster.Until(async () => (await cluster.Api.StatusAsync(run)).State == RunPhase.Failed, "the run to fail");
        var weak = (await cluster.Api.WorkersAsync()).Workers.Single();
        Assert.Contains($"worker {weak.Name} ran out of memory", (await cluster.Api.StatusAsync(run)).Reason);

        cluster.Worker();
        await cluster.Until(async () => (await cluster.Api.ListAsync()).Workers == 2, "the strong worker");
        (await Child.Run("resume", run, "--url", cluster.Urls)).Succeeded();
        await cluster.Until(
            async () => (await cluster.Api.WorkersAsync()).Workers.All(each => each.BusyThreads == (each.Name == weak.Name ? 0 : 1)),
            "the unit to move"
        );
        Assert.Contains(weak.Name, (await cluster.Api.StatusAsync(run)).Warning);

        // Both threads must give up their units for this job to end in time.
        await cluster.Api.CancelAsync(run);
        var small = await cluster.Submit(File.ReadAllText(Repository.SmallJob("split.swap")));
        await cluster.Until(async () => (await cluster.Api.StatusAsync(small)).State == RunPhase.Done, "the small run", 20);
    }

    [Fact]
    public async Task A_jobs_file_is_stored_once_and_deleting_the_run_frees_the_space()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Coordinator();
        cluster.Worker();
        const int Size = 6_000_000;
        var padding = string.Concat(Enumerable.Repeat($"# {new string('x', 97)}\n", Size / 100));
        var job = Jobs.Parse(
            Jobs.Interruptible.Replace("400", "60") + "\nelement: {file: p.csv}",
            new() { ["p.csv"] = Encoding.UTF8.GetBytes($"theta,gain_db\n0,0\n30,-1\n60,-4\n90,-9\n{padding}") }
        );
        await cluster.Until(async () => (await cluster.Api.ListAsync()).Workers == 1, "the worker");
        var run = (await cluster.Api.SubmitAsync(job.Bundle)).Id;
        (await Child.Run("delete", run, "--url", cluster.Urls)).Exited(2, "cancel it first");
        await cluster.Passes(run, 2);
        coordinator.Kill();
        cluster.Coordinator();
        Assert.Equal(Jobs.Run(job).Files["result.json"], File.ReadAllText(Path.Combine(await cluster.Fetch(run), "result.json")));
        Assert.InRange(Stored(), Size, 3 * Size);

        (await Child.Run("delete", run, "--url", cluster.Urls)).Succeeded();
        Assert.Empty((await cluster.Api.ListAsync()).Runs);
        Assert.InRange(Stored(), 1, Size / 10);

        long Stored() => new DirectoryInfo(cluster.Files.Root).GetFiles("cluster.db*").Sum(file => file.Length);
    }

    [Fact]
    public async Task Stalled_uploads_hold_up_no_other_submission()
    {
        using var cluster = new TestCluster();
        await cluster.Coordinator().Says("Coordinating");
        var stalled = Enumerable.Range(0, 4).Select(_ => new System.Net.Sockets.TcpClient("127.0.0.1", cluster.HttpPort)).ToList();
        foreach (var upload in stalled)
        {
            const string Head = "POST /runs HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9000000\r\n\r\n";
            await upload.GetStream().WriteAsync(Encoding.ASCII.GetBytes(Head + new string('#', 1_000_000)));
        }
        Assert.Equal(
            RunPhase.Running,
            (await cluster.Api.SubmitAsync(Jobs.Parse(Jobs.Interruptible).Bundle).WaitAsync(TimeSpan.FromSeconds(20))).State
        );
        stalled.ForEach(upload => upload.Dispose());
    }
}
