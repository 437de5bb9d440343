using System.Text;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Benchmarks;

/// <summary>What more processor time buys, and how much of a large cluster a real job can use.</summary>
internal static class ClusterHours
{
    private const int Cores = 1024;

    public static ISearch SearchOf(string job) => Job.Parse(new UserFile("job", Encoding.UTF8.GetBytes(job))).Search;

    /// <summary>The level after 1, 4 and 16 times the default's processor time, on one thread.</summary>
    public static IEnumerable<Finding> Gains(int seeds, string[] jobs)
    {
        foreach (var name in jobs.Length > 0 ? jobs : ["service-panel", "service-camera", "record-disc-500"])
        {
            var gains = new List<double>();
            for (var seed = 0; seed < seeds; seed++)
            {
                var (search, began) = (SearchOf($"{InstalledTool.JobText(name)}seed: {seed}\n"), Timing.ProcessorSeconds);
                var cursor = search.Open(PlainLoop.Run(search));
                var (unit, levels) = (Timing.ProcessorSeconds - began, new List<double> { cursor.BestScore ?? double.NaN });
                foreach (var times in (int[])[4, 16])
                {
                    while (Timing.ProcessorSeconds - began < times * unit)
                        cursor = search.Open(PlainLoop.Run(search, rounds: cursor.Round + 1, from: cursor.Save()));
                    levels.Add(cursor.BestScore ?? double.NaN);
                }
                gains.Add(levels[0] - levels[^1]);
                var curve = string.Join(", ", levels.Select(level => $"{level:0.000}"));
                yield return new Finding(
                    $"{name}, seed {seed}: 1, 4 and 16 times {unit:0} s",
                    $"{curve} dB, in {cursor.Round} rounds",
                    gains[^1],
                    " dB"
                );
            }
            yield return new Finding($"{name}: median gain", $"{seeds} seeds", Timing.Middle(gains), " dB") { AtLeast = 0.3 };
        }
    }

    /// <summary>
    /// Times every plan and fold of a job sized for 1,024 cores, and a sample of each stage's units, whose outcomes and times
    /// stand in for the rest. Each stage is then replayed: planning, the units on the first free core, and the fold in unit order.
    /// </summary>
    public static IEnumerable<Finding> CoresBusy()
    {
        const int Sampled = 12;
        var search = SearchOf($"{InstalledTool.JobText("service-panel")}starts: 1000000\n");
        var (cursor, busy, elapsed, random) = (search.Open(null, rounds: 4), 0.0, 0.0, RandomStream.For(0, 0, 0));
        while (cursor.Stage is { } stage)
        {
            Func<int, byte[]> run = _ => [];
            var planning = Timing.Processor(() => run = search.Prepare(stage.Number, stage.Input));
            var samples = new (double Seconds, byte[] Outcome)[Sampled];
            for (var i = 0; i < Sampled; i++)
                samples[i].Seconds = Timing.Processor(() => samples[i].Outcome = run(i));
            var (free, folded) = (new PriorityQueue<int, double>(Enumerable.Range(0, Cores).Select(core => (core, planning))), 0.0);
            for (var index = 0; index < stage.Units && free.TryDequeue(out var core, out var start); index++)
            {
                var (seconds, outcome) = samples[index < Sampled ? index : random.Below(Sampled)];
                free.Enqueue(core, start + seconds);
                (busy, folded) = (busy + seconds, Math.Max(folded, start + seconds) + Timing.Once(() => cursor.Fold(outcome)));
            }
            elapsed += folded;
        }
        yield return new Finding(
            "Cores kept busy, of 1,024",
            $"{cursor.Folded} units in {elapsed:0} s",
            100 * busy / (Cores * elapsed),
            "%"
        )
        {
            AtLeast = 85,
        };
    }
}
