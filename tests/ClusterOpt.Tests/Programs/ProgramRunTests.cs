using System.Text.Json.Nodes;

namespace ClusterOpt.Tests.Programs;

/// <summary>Real programs under the real tool.</summary>
public sealed class ProgramRunTests : IDisposable
{
    private static readonly string[] Offer = ["--program", $"energy=python3 '{Repository.PathOf("tests", "programs", "charges.py")}'"];

    private readonly Scratch _files = new();

    private JsonNode[] Requests => [.. File.ReadLines(_files["log"]).Select(line => JsonNode.Parse(line))];

    public void Dispose() => _files.Dispose();

    [Needs(Need.Python)]
    public async Task Each_fault_costs_one_evaluation_and_no_secret_reaches_the_program()
    {
        const string Secret = "a-secret-of-some-length";
        var job = Job("faults: [crash, flood, nan, refuse, chatter], among: 16", evaluations: 40);
        var secrets = new Dictionary<string, string>
        {
            ["CLUSTEROPT_TOKEN"] = Secret,
            ["PGPASSWORD"] = $"{Secret}!",
            ["DATABASE_URL"] = $"postgres://me:{Secret}?@127.0.0.1/runs",
            ["LICENCE"] = "kept",
        };
        var run = (await Child.RunProgram("dotnet", [Child.Tool, "run", job, "--out", _files["out"], .. Offer], secrets)).Succeeded();
        var (result, requests) = (Jobs.ReadJson(_files["out"], "result.json"), Requests);
        Assert.Equal((40, 40), (requests.Length, result.Metric("evaluations")));
        Assert.InRange(result.Metric("failed_evaluations"), 4, 25);
        Assert.Contains("Its last lines of stderr:\n    about to", run.Error);
        Assert.DoesNotContain(Secret, File.ReadAllText(_files["log"]));
        Assert.Equal("kept", (string)requests[0]["environment"]["LICENCE"]);
        Assert.All(requests, request => Assert.False(Directory.Exists((string)request["folder"])));
        Assert.Equal((5, 5, -1), (result.Metric("elements"), result.Metric("<b>pairs"), result.Metric("program_elements")));
        Assert.DoesNotContain("<b>", File.ReadAllText(Path.Combine(_files["out"], "report.html")));
        Assert.Contains(requests, request => JsonNode.DeepEquals(request["positions"], result["design"]["positions"]));
    }

    [Needs(Need.Python)]
    public async Task A_program_that_always_hangs_stops_the_run_early_which_goes_on_once_it_is_mended()
    {
        string[] command = ["run", Job($"faults: [hang], mended: '{_files["mended"]}'", timeout: "4s"), "--out", _files["out"], .. Offer];
        var failed = (await Child.Run([.. command, "--threads", "6"])).Exited(1, "all 12 evaluations of the objective have failed");
        Assert.Contains("gave no answer within 4 s", failed.Error);
        File.WriteAllText(_files["mended"], "");
        (await Child.Run(command)).Succeeded();
        var result = Jobs.ReadJson(_files["out"], "result.json");
        Assert.Equal((64, 0), (result.Metric("evaluations"), result.Metric("failed_evaluations")));
    }

    [Needs(Need.Python)]
    public async Task A_program_that_falls_out_of_step_stops_the_run() =>
        (await Child.Run(["run", Job("repeats: 5"), "--out", _files["out"], "--threads", "1", .. Offer])).Exited(
            1,
            "for the wrong designs"
        );

    [Needs(Need.Python)]
    public async Task A_killed_run_leaves_no_program_behind_repeats_only_what_was_in_flight_and_gives_the_same_bytes()
    {
        var job = Job($"held_after: 20, gate: '{_files["gate"]}'");
        string[] command = ["run", job, "--out", _files["out"], "--threads", "2", .. Offer];
        int[] Held() => [.. Directory.GetFiles(_files.Root, "gate-*").SelectMany(name => name.Split('-')[^2..]).Select(int.Parse)];
        using (var run = Child.Start(command))
        {
            await Wait.Until(() => Task.FromResult(Held().Length == 4), () => $"both programs to hang: {run.Error}");
            // A line of progress shows what the journal holds.
            var said = run.Error.Length;
            await Wait.Until(() => Task.FromResult(run.Error.AsSpan(said).Count('\n') >= 2), () => $"progress: {run.Error}");
            await run.Signal("KILL");
            await Wait.Until(() => Task.FromResult(!Held().Any(IsAlive)), () => "the programs and their children to end");
        }
        File.WriteAllText(_files["gate"], "");
        (await Child.Run(command)).Succeeded();

        Assert.Equal(64 + 2, Requests.Length);
        (await Child.Run(["run", job, "--out", _files["whole"], "--threads", "3", .. Offer])).Succeeded();
        foreach (var name in (string[])["result.json", "elements.csv"])
            Assert.Equal(File.ReadAllBytes(Path.Combine(_files["whole"], name)), File.ReadAllBytes(Path.Combine(_files["out"], name)));
    }

    [Needs(Need.Python)]
    public async Task A_study_waits_for_a_worker_that_offers_its_program_and_says_so()
    {
        var job = Job("charge: 1", evaluations: 16, more: "vary: {objective.parameters.charge: [1, 2]}");
        (await Child.Run("run", job, "--out", _files["out"])).Exited(2, "--program 'energy=COMMAND'");
        using var cluster = new TestCluster();
        cluster.Coordinator();
        cluster.Worker();
        await cluster.Until(async () => (await cluster.Api.ListAsync()).Workers == 1, "the worker");
        var id = (await Child.Run("submit", job, "--url", cluster.Urls)).Exited(0, "no worker offers the program 'energy'").Out.Trim();
        await cluster.Until(async () => (await cluster.Api.StatusAsync(id)).Warning is not null, "the warning");
        Assert.Equal(0, (await cluster.Api.StatusAsync(id)).UnitsDone);
        cluster.Worker(Offer);
        var runs = Jobs.ReadJson(await cluster.Fetch(id), "result.json")["runs"];
        Assert.Equal(2 * runs[0].Metric("objective"), runs[1].Metric("objective"), 1e-9);
    }

    [Needs(Need.Python)]
    public async Task The_interferometer_covers_more_of_the_uv_plane_than_its_start()
    {
        var start = await Example("uv-coverage", "uv", "uv_coverage.py", evaluations: 1);
        var end = await Example("uv-coverage", "uv", "uv_coverage.py", evaluations: 200);
        Assert.InRange(end.Metric("coverage_percent"), start.Metric("coverage_percent") + 5, 100);
    }

    [Needs(Need.Nec)]
    public async Task The_Yagi_reaches_the_gain_of_its_boom()
    {
        var result = await Example("yagi", "nec", "yagi.py", evaluations: 300);
        Assert.InRange(result.Metric("forward_gain_dbi"), 11, 14.5);
    }

    /// <summary>A process that has ended may stay listed until it is reaped.</summary>
    private static bool IsAlive(int id)
    {
        try
        {
            using var process = System.Diagnostics.Process.GetProcessById(id);
            return !OperatingSystem.IsLinux() || !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (Exception error) when (error is ArgumentException or IOException)
        {
            return false;
        }
    }

    private async Task<JsonNode> Example(string name, string program, string script, int evaluations)
    {
        var text = File.ReadAllText(Repository.PathOf("examples", "programs", $"{name}.yaml"));
        File.WriteAllText(_files["job.yaml"], text.Replace("evaluations: ", $"evaluations: {evaluations} # "));
        var offer = $"{program}=python3 '{Repository.PathOf("examples", "programs", script)}'";
        (await Child.Run("run", _files["job.yaml"], "--out", _files["out"], "--fresh", "--program", offer)).Succeeded();
        var result = Jobs.ReadJson(_files["out"], "result.json");
        Assert.Equal(0, result.Metric("failed_evaluations"));
        return result;
    }

    private string Job(string parameters, int evaluations = 64, string timeout = "10m", string more = "")
    {
        File.WriteAllText(
            _files["job.yaml"],
            $$"""
            kind: placement
            elements: 5
            aperture: {shape: circle, radius: 1.5}
            starts: 16
            objective:
              program: energy
              evaluations: {{evaluations}}
              timeout: {{timeout}}
              parameters: {Log: '{{_files["log"]}}', {{parameters}}}
            {{more}}
            """
        );
        return _files["job.yaml"];
    }
}
