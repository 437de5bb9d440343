using ClusterOpt.Coordinator;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;
using ClusterOpt.Workers;

namespace ClusterOpt.Tests.Engine;

/// <summary>Same job, same bytes, for every registered method. A new method fails here until it has a job in tests/jobs.</summary>
public class SearchContractTests
{
    public static TheoryData<string> Methods => [.. JobKind.All.SelectMany(kind => kind.Methods.Select(method => $"{kind.Name}.{method}"))];

    [Theory]
    [MemberData(nameof(Methods))]
    [InlineData("placement.minimax+coupled")]
    [InlineData("thinning.tabu+coupled")]
    [InlineData("weights.minimax+cylinder")]
    public async Task The_result_does_not_depend_on_how_the_search_is_run(string name)
    {
        var job = Job.Load(Repository.SmallJob(name));
        Assert.Equal(name.Split('+')[0], $"{job.Bundle.Kind}.{job.Bundle.Method}");
        var plain = Jobs.Run(job);
        Assert.Null(plain.Shortfall);
        foreach (var checkpoint in (Checkpoint[])[Chaotic(job.Bundle), (await OnActors(job.Bundle, Job.OpenSearch, threads: 3)).Checkpoint])
        {
            var files = Jobs.Render(Job.Open(job.Bundle), checkpoint).Files;
            Assert.All(plain.Files.Keys.Except([FileNames.Run, FileNames.Report]), file => Assert.Equal(plain.Files[file], files[file]));
        }
    }

    internal static async Task<RunReport> OnActors(
        JobBundle job,
        OpenSearch open,
        int threads = 2,
        Database database = null,
        Action<RunStatus> progress = null,
        CancellationToken interrupt = default
    )
    {
        using var scratch = new Scratch();
        return await new LocalRun("test", job, database ?? new SqliteDatabase(scratch["journal.db"]), open)
        {
            Progress = progress,
        }.RunAsync(LocalWorkers.Of(threads, open), interrupt);
    }

    /// <summary>Units run shuffled and some twice, and every so often all is forgotten but the stored state.</summary>
    private static Checkpoint Chaotic(JobBundle job)
    {
        var random = new RandomStream(7);
        var state = new RunState().Apply(new RunOpened(job, default));
        var cursor = Job.OpenSearch(job).Open();
        while (cursor.Stage is { } stage)
        {
            var run = Job.OpenSearch(job).Prepare(stage.Number, stage.Input);
            foreach (var index in random.Permutation(stage.Units + (stage.Units + 3) / 4).Select(i => i % stage.Units))
            {
                state = state
                    .Decide(new Coordinator.Runs.Record([new Contribution(Node.Describe(1), stage.FirstUnit + index, [run(index)])]))
                    .Aggregate(state, (before, happened) => before.Apply(happened));
                while (state.Stored.Pending.TryGetValue(cursor.Folded, out var outcome))
                {
                    cursor.Fold(outcome);
                    if (random.Below(stage.Units) >= 2)
                        continue;
                    state = new RunState(Payload.Read<RunSnapshot>(Payload.Write(state.With(cursor.Save()).Stored)));
                    cursor = Job.OpenSearch(job).Open(state.Stored.Checkpoint);
                }
            }
        }
        return cursor.Save();
    }
}
