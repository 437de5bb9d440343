using System.Text;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Benchmarks;

/// <summary>What more processor time buys, and how much of a large cluster a real job can use.</summary>
internal static class ClusterHours
{
    private const int Cores = 1024;

    public static ISearch SearchOf(string job) => Job.Parse(new UserFile("job", Encoding.UTF8.GetBytes(job))).Search;

    /// <summary>The level after 1, 2, 4, 8 and 16 times the default's processor time, on one thread.</summary>
    public static IEnumerable<Finding> Gains(int seeds, string[] jobs)
    {
        foreach (var name in jobs.Length > 0 ? jobs : ["service-panel", "coupled-panel", "hardware-dominoes", "spec-near"])
        {
            var gains = new List<double>();
            for (var seed = 0; seed < seeds; seed++)
            {
                var (search, began) = (SearchOf($"{InstalledTool.JobText(name)}seed: {seed}\n"), Timing.ProcessorSeconds);
                var cursor = search.Open(PlainLoop.Run(search));
                var (unit, levels) = (Timing.ProcessorSeconds - began, new List<double> { cursor.BestScore ?? double.NaN });
                foreach (var times in (int[])[2, 4, 8, 16])
                {
                    while (Timing.ProcessorSeconds - began < times * unit)
                        cursor = search.Open(PlainLoop.Run(search, rounds: cursor.Round + 1, from: cursor.Save()));
                    levels.Add(cursor.BestScore ?? double.NaN);
                }
                gains.Add(levels[0] - levels[^1]);
                var curve = string.Join(", ", levels.Select(level => $"{level:0.000}"));
                yield return new Finding(
                    $"{name}, seed {seed}: 1 to 16 times {unit:0} s",
                    $"{curve} dB, in {cursor.Round} rounds",
                    gains[^1],
                    " dB"
                );
            }
            yield return new Finding($"{name}: median gain", $"{seeds} seeds", Timing.Middle(gains), " dB");
        }
    }

    /// <summary>A placement sized for 1,024 cores. Its units are alike, so the first few of a stage stand in for the rest.</summary>
    public static IEnumerable<Finding> CoresBusy()
    {
        var search = SearchOf($"{InstalledTool.JobText("service-panel")}starts: 1000000\n");
        yield return Replay("Cores kept busy, of 1,024", search, rounds: 4, _ => [.. Enumerable.Range(0, 12)]);
    }

    /// <summary>The proof for 22 elements. Its branches differ greatly, so they are sampled at random.</summary>
    public static IEnumerable<Finding> ProofCoresBusy()
    {
        const int Sampled = 32;
        var (search, random) = (SearchOf("kind: coarray\nelements: 22\nnodes: 1e15\n"), RandomStream.For(0, 0, 1));
        yield return Replay("Cores busy in a proof, of 1,024", search, rounds: 0, units => [.. random.Permutation(units).Take(Sampled)]);
    }

    /// <summary>
    /// Times every plan and fold, and a sample of each stage's units, whose outcomes and times stand in for the rest. Each stage is
    /// then replayed: planning, the units on the first free core, and the fold in unit order.
    /// </summary>
    private static Finding Replay(string work, ISearch search, int rounds, Func<int, int[]> sampleOf)
    {
        var (cursor, busy, elapsed, random) = (search.Open(null, rounds), 0.0, 0.0, RandomStream.For(0, 0, 0));
        while (cursor.Stage is { } stage)
        {
            Func<int, byte[]> run = _ => [];
            var planning = Timing.Processor(() => run = search.Prepare(stage.Number, stage.Input));
            var sampled = sampleOf(stage.Units);
            var samples = new (double Seconds, byte[] Outcome)[sampled.Length];
            for (var i = 0; i < sampled.Length; i++)
                samples[i].Seconds = Timing.Processor(() => samples[i].Outcome = run(sampled[i]));
            var (free, folded) = (new PriorityQueue<int, double>(Enumerable.Range(0, Cores).Select(core => (core, planning))), 0.0);
            for (var index = 0; index < stage.Units && free.TryDequeue(out var core, out var start); index++)
            {
                var own = Array.IndexOf(sampled, index);
                var (seconds, outcome) = samples[own >= 0 ? own : random.Below(sampled.Length)];
                free.Enqueue(core, start + seconds);
                (busy, folded) = (busy + seconds, Math.Max(folded, start + seconds) + Timing.Once(() => cursor.Fold(outcome)));
            }
            elapsed += folded;
        }
        return new(work, $"{cursor.Folded} units in {elapsed:0} s", 100 * busy / (Cores * elapsed), "%") { AtLeast = 85 };
    }
}
