using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Kinds;

namespace ClusterOpt.Tests.Engine;

/// <summary>What any release stored must open, whole. The files in tests/stored are never made again.</summary>
public sealed class StoredRunTests : IDisposable
{
    private static readonly string[] FromBeamTop = ["beam_peak_azimuth_deg", "beam_peak_elevation_deg", "pointing_error_deg"];

    private readonly Scratch _files = new();

    public static TheoryData<string> Finished =>
        [
            "placement",
            "subarrays",
            "split",
            "selection",
            "switching",
            "synthesis",
            "imaging",
            "thinning",
            "weights",
            "mimo",
            "study",
            "coupled",
            "cylinder",
            "tiling",
            "coarray",
            "program",
            "codebook",
        ];

    public void Dispose() => _files.Dispose();

    [Fact]
    public void Every_kind_has_a_stored_run() =>
        Assert.All(JobKind.All, kind =>
            Assert.Contains(Directory.GetDirectories(Repository.PathOf("tests", "stored")), release =>
                Directory.Exists(Path.Combine(release, kind.Name))
            )
        );

    [Theory]
    [MemberData(nameof(Finished))]
    public async Task A_finished_run_gives_its_result_without_computing(string name)
    {
        var log = await Continue(name);
        Assert.Equal((long)log["units_total"], (long)log["units_reused"]);
        var stored = Jobs.ReadJson(Stored(name), "result.json");

        // Release 1.1 gave a steered line widths across itself, which it does not have.
        if (name == "weights")
            (stored["metrics"]["beamwidth_v_deg"], stored["metrics"]["null_width_v_deg"]) = (null, null);
        AssertKeeps(stored, Jobs.ReadJson(_files.Root, "result.json"));
    }

    [Fact]
    public async Task A_killed_run_goes_on_from_its_units()
    {
        var log = await Continue("killed");
        Assert.InRange((long)log["units_reused"], 1, (long)log["units_total"] - 1);
        Assert.Equal("done", (string)Jobs.ReadJson(_files.Root, "result.json")["status"]);
    }

    [Fact]
    public async Task A_coordinators_database_lists_its_runs_and_gives_their_results()
    {
        using var cluster = new TestCluster();
        File.Copy(Path.Combine(Stored("coordinator"), "cluster.db"), cluster.Files["cluster.db"]);
        cluster.Coordinator();
        RunView[] runs = [];
        await cluster.Until(async () => (runs = (await cluster.Api.ListAsync()).Runs).Length > 0, "the stored runs");
        Assert.Equal([RunPhase.Done, RunPhase.Cancelled], runs.Select(run => run.State));
        AssertKeeps(
            Jobs.ReadJson(Stored("split"), "result.json"),
            JsonNode.Parse((await cluster.Api.ResultAsync(runs[0].Id)).Files["result.json"])
        );
    }

    [Fact]
    public async Task An_unfinished_run_in_a_coordinators_SQLite_file_goes_on()
    {
        File.Copy(Path.Combine(Stored("coordinator"), "unfinished.db"), _files["cluster.db"]);
        await FinishesBothRuns(_files["cluster.db"], unitsStored: 81);
    }

    [Needs(Need.PostgreSql)]
    public async Task An_unfinished_run_in_a_coordinators_PostgreSql_database_goes_on()
    {
        await using var server = await PostgresServer.Start();
        await server.Execute(File.ReadAllText(Path.Combine(Stored("coordinator"), "unfinished.sql")));
        await FinishesBothRuns(server.Url, unitsStored: 37);
    }

    /// <summary>The second run names a file, which that release kept inside its records.</summary>
    private static async Task FinishesBothRuns(string database, int unitsStored)
    {
        using var cluster = new TestCluster(database);
        cluster.Coordinator();
        cluster.Worker();
        RunView[] runs = [];
        await cluster.Until(async () => (runs = (await cluster.Api.ListAsync()).Runs) is [_, { State: not RunPhase.Running }], "both runs");
        Assert.Equal((RunPhase.Done, RunPhase.Done, unitsStored), (runs[0].State, runs[1].State, runs[1].UnitsReused));
        async Task<JsonNode> Result(RunView run) => JsonNode.Parse((await cluster.Api.ResultAsync(run.Id)).Files["result.json"]);
        AssertKeeps(Jobs.ReadJson(Stored("split"), "result.json"), await Result(runs[0]));
        Assert.InRange((await Result(runs[1])).Metric("peak_sidelobe_db"), -14, -12.9);
    }

    private static string Stored(string name) =>
        Directory
            .GetDirectories(Repository.PathOf("tests", "stored"))
            .Select(release => Path.Combine(release, name))
            .Single(Directory.Exists);

    /// <summary>Fields and notes may be added. Figures are measured again, so another processor may round them differently.</summary>
    private static void AssertKeeps(JsonNode stored, JsonNode now)
    {
        if (stored is JsonObject fields)
            Assert.All(fields, field => AssertKeeps(field.Value, Assert.Contains(field.Key, now.AsObject())));
        else if (stored is JsonArray notes && notes.GetPath() == "$.notes")
            Assert.Subset(now.AsArray().Select(note => (string)note).ToHashSet(), notes.Select(note => (string)note).ToHashSet());
        else if (stored is JsonArray items)
            Assert.All(Enumerable.Range(0, Math.Max(items.Count, now.AsArray().Count)), i => AssertKeeps(items[i], now[i]));
        else if (stored?.GetValueKind() != JsonValueKind.Number)
            Assert.Equal(stored?.ToJsonString(), now?.ToJsonString());
        // The regular groups' amplitudes come from a short descent, which ends a little apart on another processor.
        else if (stored.GetPath().Contains(".regular_", StringComparison.Ordinal))
            Assert.Equal((double)stored, (double)now, 0.01);
        // The stored runs place a beam's top only to 0.08 degrees.
        else if (stored.Parent is JsonObject && FromBeamTop.Contains(stored.GetPropertyName()))
            Assert.Equal((double)stored, (double)now, 0.08);
        // Of several equal lobes, rounding decides which is the peak.
        else if (!stored.GetPath().EndsWith("_u", StringComparison.Ordinal) && !stored.GetPath().EndsWith("_v", StringComparison.Ordinal))
            Assert.Equal((double)stored, (double)now, 1e-4);
    }

    private async Task<JsonNode> Continue(string name)
    {
        foreach (var file in (string[])["job.yaml", "journal.db", "run.json"])
            File.Copy(Path.Combine(Stored(name), file), _files[file]);
        // A finished run never starts its program.
        string[] offer = name == "program" ? ["--program", "energy=dotnet"] : [];
        (await Child.Run(["run", _files["job.yaml"], "--out", _files.Root, .. offer])).Succeeded();
        return Jobs.ReadJson(_files.Root, "run.json");
    }
}
