using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Support;

internal static class Jobs
{
    /// <summary>Several seconds of small units, for tests that interrupt a run.</summary>
    public const string Interruptible = """
        kind: placement
        elements: 16
        aperture: {shape: circle, radius: 2.5}
        mainlobe_radius: 0.3
        starts: 400
        """;

    private static readonly Lazy<Dictionary<string, string>> PlainFiles = new(() => Run(Parse(Interruptible)).Files);

    public static Job Parse(string text, Dictionary<string, byte[]> files = null) =>
        Job.Parse(new UserFile("job.yaml", Encoding.UTF8.GetBytes(text)), files);

    /// <summary>A small job whose one file is padded to this size.</summary>
    public static JobBundle WithFileOf(double megabytes)
    {
        var job = Job.Load(Repository.PathOf("tests", "faults", "rasa-unit.yaml")).Bundle;
        var (name, bytes) = job.Files.Single();
        var padding = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat($"# {new string('x', 997)}\n", (int)(megabytes * 1000))));
        return job with { Files = new Dictionary<string, byte[]> { [name] = [.. bytes, .. padding] } };
    }

    public static string Refusal(string text, Dictionary<string, byte[]> files = null) =>
        Assert.Throws<BadInputException>(() => Parse(text, files)).Message;

    public static RunResult Run(Job job) => Render(job, PlainLoop.Run(job.Search, rounds: job.Bundle.Rounds ?? 0));

    public static RunResult Render(Job job, Checkpoint checkpoint) =>
        ResultFiles.Render(
            job,
            checkpoint,
            new RunStatus(
                "test",
                job.Bundle.Kind,
                job.Bundle.Method,
                RunPhase.Done,
                null,
                checkpoint.Folded,
                new RunLog(default, null, 0, 0, System.Collections.Immutable.ImmutableSortedDictionary<string, WorkerShare>.Empty)
            )
        );

    /// <summary>The result.json of a job run by the plain loop.</summary>
    public static JsonNode Solve(string text, Dictionary<string, byte[]> files = null) =>
        JsonNode.Parse(Run(Parse(text, files)).Files[FileNames.Result]);

    /// <summary>The same for a job in tests/faults, which lies off the papers' own settings.</summary>
    public static JsonNode SolveFault(string name) =>
        JsonNode.Parse(Run(Job.Load(Repository.PathOf("tests", "faults", $"{name}.yaml"))).Files[FileNames.Result]);

    public static double Metric(this JsonNode result, string name) => (double)result["metrics"][name];

    public static Point[] Points(this JsonNode pairs) => [.. pairs.AsArray().Select(pair => new Point((double)pair[0], (double)pair[1]))];

    public static Layout Layout(this JsonNode result) =>
        new(result["design"]["positions"].Points(), [.. result["design"]["weights"].Points().Select(w => new Complex(w.X, w.Y))]);

    public static JsonNode ReadJson(string folder, string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, name)));

    public static void AssertSameAsPlainLoop(string folder)
    {
        foreach (var name in (string[])[FileNames.Result, FileNames.Elements])
            Assert.Equal(Encoding.UTF8.GetBytes(PlainFiles.Value[name]), File.ReadAllBytes(Path.Combine(folder, name)));
    }
}
