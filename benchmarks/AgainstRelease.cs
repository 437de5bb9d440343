namespace ClusterOpt.Benchmarks;

/// <summary>The default search's processor time and level, against those of another build of the tool.</summary>
internal sealed class AgainstRelease(InstalledTool ours, InstalledTool theirs)
{
    private const int Seeds = 3;

    private static readonly string[] Prefixes = ["service", "record", "mimo-9", "mimo-12"];

    /// <summary>Each run has one thread. The two builds' runs share the cores, so that a machine's drift slows both alike.</summary>
    public IEnumerable<Finding> Run(string[] prefixes)
    {
        var gains = new List<double>();
        foreach (var name in InstalledTool.JobNames(prefixes.Length > 0 ? prefixes : Prefixes))
        {
            var runs = new (double Seconds, double LevelDb)[2 * Seeds];
            Parallel.ForEachAsync(Enumerable.Range(0, runs.Length), (index, _) =>
            {
                runs[index] = Measure(index < Seeds ? theirs : ours, name, index % Seeds);
                return ValueTask.CompletedTask;
            }).GetAwaiter().GetResult();
            var (before, now) = (Summary(runs[..Seeds]), Summary(runs[Seeds..]));
            gains.Add(before.LevelDb - now.LevelDb);
            yield return new Finding(
                $"{name}: processor time",
                $"{now.LevelDb:0.00} dB in {now.Seconds:0.#} s against {before.LevelDb:0.00} dB in {before.Seconds:0.#} s",
                now.Seconds / before.Seconds,
                "×"
            )
            {
                AtMost = 0.5,
            };
        }
        yield return new Finding("The mean level's gain", $"{gains.Count} jobs", gains.DefaultIfEmpty().Average(), " dB") { AtLeast = 0 };
    }

    private static (double Seconds, double LevelDb) Summary((double Seconds, double LevelDb)[] runs) =>
        (Timing.Middle(runs.Select(run => run.Seconds)), runs.Average(run => run.LevelDb));

    private static (double Seconds, double LevelDb) Measure(InstalledTool tool, string name, int seed)
    {
        var (process, metrics) = tool.Run($"{InstalledTool.JobText(name)}seed: {seed}\n", threads: 1, $"seed-{seed}");
        return (process.ProcessorSeconds, (double?)metrics["peak_sidelobe_db"] ?? double.NaN);
    }
}
