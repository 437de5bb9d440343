using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

/// <summary>A design has the same figures whether it is run, submitted or evaluated.</summary>
public sealed class OneRoadTests
{
    /// <summary>Of equal lobes rounding picks one, and only a search has a bound or knows what it began with.</summary>
    private static readonly string[] NotOfTheDesign = ["worst_", "peak_sidelobe_u", "peak_sidelobe_v", "active_reflection_port"];

    public static TheoryData<string> Kinds => [.. JobKind.All.Select(kind => kind.Name)];

    [Theory]
    [InlineData("placement", 8)]
    [InlineData("thinning", 12)]
    [InlineData("tiling", 5)]
    [InlineData("weights", 24)]
    [InlineData("mimo", 10)]
    [InlineData("subarrays", 5)]
    public void Run_submit_validate_and_evaluate_agree(string kind, int cases)
    {
        var (compared, faults) = (0, new List<string>());
        Properties.ForRandom(cases, random =>
        {
            var text = new RandomJobs(random).Of(kind);
            if (Accepted(text) is not { } job)
                return;
            var run = AssertTravels(job);
            var result = JsonNode.Parse(run.Files[FileNames.Result]);
            foreach (
                var (road, service) in new[] { ("beside its run", null), ("with --service", Evaluations.Service(text, RandomJobs.Files)) }
            )
                faults.AddRange(
                    Differences(result, Evaluations.Of(run, service)).Select(difference => $"{road}: {difference} for\n{text}")
                );
            compared++;
        });
        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
        Assert.InRange(compared, cases / 2, cases);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kinds_plain_form_is_the_same_job_whatever_its_seed_and_scale(string kind) => Properties.ForRandom(3, random =>
        {
            var template = JobKind.All.Single(each => each.Name == kind).Template;
            var scale = template.Contains("\nfrequency:") ? "" : $"frequency: {random.Uniform(1, 90):0.###} GHz\n";
            var job = Jobs.Parse($"{template}\n{scale}{(template.Contains("\nseed:") ? "" : $"seed: {random.Below(1000)}")}");
            Assert.Equal(job.Bundle.Text, Jobs.Parse(job.Values.ToJsonString()).Bundle.Text);
            Assert.Equal(job.Bundle.Text, Job.Open(job.Bundle).Bundle.Text);
        });

    [Theory]
    [InlineData("selection.rasa", "")]
    [InlineData("selection.branch-and-bound", "sidelobes_beyond: 12\nfrequency: 3 GHz")]
    [InlineData("synthesis.refit", "frequency: 3 GHz")]
    [InlineData("placement.alternating-projections", "")]
    public void Other_methods_arrays_give_their_runs_figures(string name, string keys)
    {
        var run = AssertTravels(Jobs.Parse(File.ReadAllText(Repository.SmallJob(name)) + keys));
        Assert.Empty(Differences(JsonNode.Parse(run.Files[FileNames.Result]), Evaluations.Of(run)));
    }

    /// <summary>Null if the keys do not go together.</summary>
    private static Job Accepted(string text)
    {
        try
        {
            return Jobs.Parse(text, RandomJobs.Files);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    /// <summary>What validate --json prints and what submit sends are the same job, and give the same files.</summary>
    private static RunResult AssertTravels(Job job)
    {
        Assert.Equal(job.Bundle.Text, Jobs.Parse(job.Values.ToJsonString(), RandomJobs.Files).Bundle.Text);
        var opened = Job.Open(job.Bundle);
        var checkpoint = PlainLoop.Run(opened.Search);
        var (local, submitted) = (Jobs.Render(job, checkpoint), Jobs.Render(opened, checkpoint));
        Assert.Equal(local.Files[FileNames.Result], submitted.Files[FileNames.Result]);
        Assert.DoesNotContain("OxyPlot exception", local.Files[FileNames.Report]);
        return local;
    }

    private static IEnumerable<string> Differences(JsonNode result, JsonNode evaluation)
    {
        Assert.Contains("peak_sidelobe_db", evaluation["metrics"].AsObject());
        foreach (var (name, value) in result["metrics"].AsObject().Where(metric => !NotOfTheDesign.Any(metric.Key.StartsWith)))
        {
            if (
                !evaluation["metrics"].AsObject().TryGetPropertyValue(name, out var again)
                || value?.GetValueKind() is JsonValueKind.True or JsonValueKind.False
            )
                continue;
            if ((value is null) != (again is null) || Math.Abs((double?)value - (double?)again ?? 0) > 0.02)
                yield return $"{name} is {again}, and the run has {value}";
        }
    }
}
