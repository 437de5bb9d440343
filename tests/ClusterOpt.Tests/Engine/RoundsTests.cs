using System.Text.Json.Nodes;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Searches.Minimax;
using ClusterOpt.Formats.Jobs;

namespace ClusterOpt.Tests.Engine;

public sealed class RoundsTests : IDisposable
{
    private const string Line = "kind: placement\naperture: {shape: line, length: 8}\nmainlobe_radius: 0.16\nstarts: 6\n";

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_gaps_between_a_struct_s_fields_are_stored_as_zeros()
    {
        Probe[] clean = new Probe[1],
            dirty = new Probe[1];
        var bytes = System.Runtime.InteropServices.MemoryMarshal.AsBytes(dirty.AsSpan());
        bytes[^1] = 0xAB;
        Assert.Equal(clean, dirty);
        Assert.Equal(Payload.Write(clean), Payload.Write(dirty));
    }

    [Theory]
    [InlineData("placement.minimax")]
    [InlineData("subarrays.annealing")]
    [InlineData("split.swap")]
    [InlineData("synthesis.refit")]
    [InlineData("thinning.tabu")]
    [InlineData("weights.minimax")]
    [InlineData("mimo.minimax")]
    public void Extending_gives_the_bytes_of_asking_at_once_and_never_a_worse_design(string name)
    {
        var search = Job.Load(Repository.SmallJob(name)).Search;
        var plain = PlainLoop.Run(search);
        var extended = PlainLoop.Run(search, rounds: 2, from: PlainLoop.Run(search, rounds: 1, from: plain));
        Assert.Equal(Payload.Write(PlainLoop.Run(search, rounds: 2)), Payload.Write(extended));
        Assert.Equal((2, true), (extended.Rounds, extended.Folded > plain.Folded));
        Assert.True(extended.History[^1].Score <= plain.History[^1].Score);
    }

    [Fact]
    public void No_round_raises_the_reported_level_though_the_search_ranks_by_a_table()
    {
        var job = new PlacementJob(18, Aperture.Line(18), 0.5, 0.07)
        {
            Service = new() { Scan = Sector.Cone(40), Element = ElementPattern.Cosine(3) },
        };
        var search = new MinimaxSearch(new PlacementProblem(job), 0, 2);
        var (stored, levels) = (PlainLoop.Run(search), new List<double>());
        for (var rounds = 0; rounds <= 20; rounds++)
        {
            stored = PlainLoop.Run(search, rounds: rounds, from: stored);
            levels.Add(job.Measure(Payload.Read<Layout>(stored.Draft)).PeakSidelobeDb.Value);
        }
        Assert.Equal(levels.OrderDescending(), levels);
        Assert.True(levels[^1] < levels[0]);
    }

    [Fact]
    public async Task A_timed_run_records_its_rounds_and_a_job_with_that_many_repeats_it()
    {
        var job = _files.Write("job.yaml", Line + "elements: 9\n");
        (await Child.Run("run", job, "--out", _files["timed"], "--threads", "1")).Succeeded();
        var before = Jobs.ReadJson(_files["timed"], "run.json");
        (await Child.Run("run", job, "--out", _files["timed"], "--threads", "1", "--for", "8s")).Succeeded();
        Assert.Equal((long)before["units_total"], (long)Jobs.ReadJson(_files["timed"], "run.json")["units_reused"]);
        var result = File.ReadAllText(Path.Combine(_files["timed"], "result.json"));
        Assert.InRange((int)JsonNode.Parse(result)["job"]["rounds"], 1, 100_000);
        Assert.Equal(result, Jobs.Run(Jobs.Parse(JsonNode.Parse(result)["job"].ToJsonString())).Files["result.json"]);
        (await Child.Run("run", job, "--out", _files["timed"])).Exited(2, "rounds, and the job asks for 0");
    }

    [Fact]
    public void A_method_without_rounds_refuses_them() =>
        Assert.Contains("this method has no rounds", Jobs.Refusal(File.ReadAllText(Repository.SmallJob("split.dcsa")) + "rounds: 1"));

    [Fact]
    public async Task Each_run_of_a_study_is_that_job_alone_and_an_impossible_one_is_a_row()
    {
        var study = Jobs.Parse(Line + "rounds: 1\ntitle: x\nvary: {elements: [6, 40], aperture.length: [8, 6], title: ['=1+1']}");
        var files = Jobs.Run(study).Files;
        var alone = Jobs.Run(Jobs.Parse(Line.Replace("length: 8", "length: 6") + "rounds: 1\nelements: 6\ntitle: '=1+1'"));
        Assert.Equal(alone.Files["result.json"], files["1/result.json"]);
        var rows = files["study.csv"].Split('\n');
        Assert.StartsWith("elements,aperture.length,title,peak_sidelobe_db,", rows[0]);
        Assert.StartsWith("6,6,'=1+1,-", rows[2]);
        Assert.Contains("impossible,\"min_spacing:", rows[3]);

        var onActors = await SearchContractTests.OnActors(study.Bundle, Job.OpenSearch, threads: 3);
        Assert.Equal(files["study.csv"], Jobs.Render(Job.Open(onActors.Job), onActors.Checkpoint).Files["study.csv"]);
    }

    [Fact]
    public void A_study_goes_on_from_a_checkpoint_after_any_unit()
    {
        var search = Jobs.Parse(Line + "vary: {elements: [5, 6]}").Search;
        var cursor = search.Open(null, 1);
        for (; cursor.Stage is { } stage; cursor = search.Open(cursor.Save(), 1))
            cursor.Fold(search.Prepare(stage.Number, stage.Input)((int)(cursor.Folded - stage.FirstUnit)));
        Assert.Equal(PlainLoop.Run(search, rounds: 1).Draft, cursor.Save().Draft);
    }

    [Theory]
    [InlineData("vary: {elemnts: [5, 6]}", "did you mean 'elements'")]
    [InlineData("vary: {elements: 5}", "needs a list")]
    [InlineData("vary: {kind: [split]}", "cannot be varied")]
    [InlineData("vary: {elements: [40, 50]}", "leaves room for at most")]
    [InlineData("elements: 5\nvary: {aperture: [{shape: line, length: 4}], aperture.length: [5]}", "varied twice")]
    [InlineData("vary: {elements: [2, 3, 4, 5, 6], seed: [1, 2, 3, 4, 5], starts: [1, 2, 3, 4, 5]}", "125 runs, and the limit is 100")]
    [InlineData("elements: 5\nmax_sidelobe: -10", "keep one of the two")]
    public void A_wrong_study_or_goal_is_refused(string keys, string message) => Assert.Contains(message, Jobs.Refusal(Line + keys));

    [Fact]
    public void The_fewest_elements_meet_the_level_and_one_less_does_not()
    {
        var job = new PlacementJob(17, Aperture.Line(8), 0.5, 0.16) { Starts = 8, MaxSidelobeDb = -14 };
        var design = job.Solve(null);
        Assert.InRange(design.Metrics.PeakSidelobeDb.Value, -20, -14);
        Assert.True((job with { Elements = design.Layout.Count - 1, MaxSidelobeDb = null }).Solve(null).Metrics.PeakSidelobeDb > -14);
        Assert.Equal("max_sidelobe", (job with { MaxSidelobeDb = -60 }).Solve(null).Misses.Single().Key);
    }

    [Fact]
    public void A_cancelled_unit_stops_and_spoils_no_shared_table()
    {
        using var recall = new CancellationTokenSource();
        var table = new Algorithms.Once<int>(() =>
        {
            recall.Cancel();
            return Lbfgs.Minimise((x, gradient) => (gradient[0] = 2 * x[0]) * x[0] / 2, [1], 50, 0.1) < 1e-6 ? 1 : 0;
        });
        Assert.Throws<OperationCanceledException>(() => Algorithms.Cancellation.Under(() => table.Value, recall.Token));
        Assert.Equal(1, table.Value);
    }
}
