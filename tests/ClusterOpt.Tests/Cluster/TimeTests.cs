using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterOpt.Tests.Cluster;

/// <summary>What a run's time and a request's time are spent on.</summary>
[Collection(Alone.Name)]
public partial class TimeTests
{
    private static readonly string Small = File.ReadAllText(Repository.SmallJob("placement.minimax"));

    [Fact]
    public async Task A_cancelled_run_keeps_its_time_and_can_end_with_the_round_that_it_is_in()
    {
        using var cluster = new TestCluster();
        cluster.Coordinator();
        cluster.Worker();
        var run = await cluster.Submit(Small);
        await cluster.Fetch(run);
        Task Begins(int round) => cluster.Until(async () => (await cluster.Api.StatusAsync(run)).RoundsBegun >= round, $"round {round}");

        await cluster.Api.ExtendAsync(run, new(ForSeconds: 600));
        await Begins(1);
        var cancelled = await cluster.Api.CancelAsync(run);
        await cluster.Api.ResumeAsync(run);
        await Begins(cancelled.RoundsBegun + 2);
        Assert.InRange((await cluster.Api.StatusAsync(run)).SecondsLeft ?? 0, 400, 600);

        foreach (var cancels in (bool[])[true, false])
        {
            await Begins((await cluster.Api.ExtendAsync(run, new(4000))).RoundsBegun + 1);
            if (cancels)
                (await Child.Run("cancel", run, "--url", cluster.Urls)).Exited(0, "clusteropt finish");
            await Assert.ThrowsAsync<BadInputException>(() => cluster.Api.ExtendAsync(run, new(1)));
            (await Child.Run("finish", run, "--url", cluster.Urls)).Succeeded();
            var result = File.ReadAllText(Path.Combine(await cluster.Fetch(run), "result.json"));
            var rounds = (await cluster.Api.StatusAsync(run)).Rounds;
            Assert.Equal(Jobs.Run(Jobs.Parse($"{Small}\nrounds: {rounds}")).Files["result.json"], result);
        }
    }

    [Fact]
    public async Task Previews_hold_up_no_command_and_stop_with_their_request()
    {
        using var cluster = new TestCluster();
        await cluster.Coordinator().Says("Coordinating");
        using var http = new HttpClient { BaseAddress = new Uri($"http://127.0.0.1:{cluster.HttpPort}") };
        using var hangUp = new CancellationTokenSource();
        var heavy = File.ReadAllText(Repository.PathOf("tests", "faults", "jobs", "heavy-preview.yaml"));
        var before = await Spent();
        Task[] previews = [.. Enumerable.Range(0, 4).Select(_ => http.PostAsync("/validate", new StringContent(heavy), hangUp.Token))];
        await cluster.Until(async () => await Spent() > before + 2, "the previews to begin");

        await cluster.Api.ExtendAsync(await cluster.Submit(Small, workers: 0), new(3));
        Assert.DoesNotContain(previews, preview => preview.IsCompleted);
        await hangUp.CancelAsync();
        before = await Spent();
        (await http.PostAsync("/validate", new StringContent(Small))).EnsureSuccessStatusCode();
        Assert.InRange(await Spent() - before, 0, 10);

        async Task<double> Spent() =>
            double.Parse(ProcessorTime().Match((await cluster.Get("/metrics")).Body).Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [Needs(Need.Unix)]
    public async Task Threads_that_wait_for_a_core_are_not_counted_as_processor_time()
    {
        using var files = new Scratch();
        var threads = $"{Math.Min(16 * Environment.ProcessorCount, 1024)}";
        string[] run =
        [
            "dotnet",
            Child.Tool,
            "run",
            files.Write("job.yaml", Jobs.Interruptible),
            "--out",
            files["out"],
            "--threads",
            threads,
        ];
        var timed = (await Child.RunProgram("bash", ["-c", "LC_ALL=C TIMEFORMAT='%U %S'; time \"$@\"", "-", .. run])).Succeeded();
        var whole = timed.Error.TrimEnd().Split('\n')[^1].Split(' ').Sum(seconds => double.Parse(seconds, CultureInfo.InvariantCulture));
        Assert.InRange((double)Jobs.ReadJson(files["out"], "run.json")["processor_seconds"], 0.1 * whole, whole);
    }

    [GeneratedRegex("^process_cpu_seconds_total (.*)$", RegexOptions.Multiline)]
    private static partial Regex ProcessorTime();
}
