using System.Text.Json.Nodes;
using ClusterOpt.Algorithms.Imaging;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Split;
using ClusterOpt.Algorithms.Synthesis;

namespace ClusterOpt.Benchmarks;

/// <summary>Runs a script in baselines/ and then the product on the same work, each on one thread.</summary>
internal static class AgainstNumPy
{
    public static IEnumerable<Finding> Pattern()
    {
        var theirs = Baseline("pattern").Number("cpu_seconds");
        var kernels = new Kernels();
        yield return Finding.Speedup("Pattern of 256 elements on 512×512", Timing.Median(() => kernels.GridPower()), theirs, 1);
    }

    /// <summary>Our side is the whole process with its journal and report; the baseline's is its design loop alone.</summary>
    public static IEnumerable<Finding> Projections(InstalledTool tool)
    {
        const int Starts = 32;
        var theirs = Timing.Middle(Enumerable.Range(0, 3).Select(_ => Baseline("placement").Number("cpu_seconds")));
        var job = InstalledTool.JobText("placement-81-ap-cg").Replace("starts: 16", $"starts: {Starts}");
        foreach (var sweep in (string[])["sequential", "parallel"])
        {
            var ours = tool.Run($"{job}sweep: {sweep}\n", threads: 1).Process.Seconds;
            yield return Finding.Speedup($"A start of alternating projections, {sweep} sweep", ours / Starts, theirs, 10);
        }
    }

    /// <summary>The search drops a layout as soon as it breaks max_sidelobe. The baseline cannot, so both ways are timed.</summary>
    public static IEnumerable<Finding> Scoring()
    {
        var theirs = 1 / Baseline("subarrays", "20000", "200").Number("candidates_per_second");
        var job = new SubarrayJob(8, new Tile(4, 4, new Point(0.5, 0.6), new Point(2, 2.4)), Aperture.Rectangle(20, 20))
        {
            Service = new() { Scan = Sector.Cone(30) },
            MaxSidelobeDb = -10,
        };
        // Coarser bins than the paper's grow a dictionary of the same spread in seconds.
        var settings = new TreeSettings { BinSize = 0.8 };
        var layouts = Payload.Read<TreeState>(PlainLoop.Run(new PrefixTreeSearch(job, settings), until: "scoring").State).Layouts;
        yield return Score("Scoring a layout of tiles", job);
        yield return Score("The same without a sidelobe limit", job with { MaxSidelobeDb = double.PositiveInfinity }) with
        {
            AtLeast = null,
        };

        Finding Score(string work, SubarrayJob scored)
        {
            var (dictionary, grid) = (new TreeDictionary(scored, settings, new SiteGrid(scored, 100, 100), layouts), new TileGrid(scored));
            return Finding.Speedup(work, Timing.Median(() => dictionary.Score(grid, 0, dictionary.Count)) / dictionary.Count, theirs, 50);
        }
    }

    public static IEnumerable<Finding> DcsaStart()
    {
        int[] seeds = [.. Enumerable.Range(0, 16)];
        var theirs = seeds.Average(seed => Baseline("switching", $"{seed}").Number("dcsa_cpu_seconds"));
        var dcsa = new Dcsa(new SplitJob(new SwitchedArray(16, 0.25, 2)) { SidelobesBeyond = 12 }, levelDb: -15, rho: 1, seeds.Length);
        var ours = Timing.Median(() => Array.ForEach(seeds, seed => dcsa.Run(RandomStream.For(seed, 0, 0))));
        yield return Finding.Speedup($"A start of DCSA, mean of {seeds.Length} seeds", ours / seeds.Length, theirs, 10);
    }

    /// <summary>Refit is timed until its first design of 160 elements is as close as asked, and measured.</summary>
    public static IEnumerable<Finding> Synthesis()
    {
        const double Goal = 7.5e-5;
        var laomp = Baseline("synthesis")["dolph_laomp"]!;
        var job = new SynthesisJob(Layout.Grid(16, 16, 0.5, 0.5, Taper.Chebyshev(30)), 0.5) { Elements = 160 };
        var reached = new double[8];
        var ours = Timing.Median(() =>
        {
            for (var seed = 0; seed < reached.Length; seed++)
                reached[seed] = new RefitSearch(job, 1).QuickFit(160, Goal, RandomStream.For(seed, 0, 0)).Best?.Nmse ?? 1;
        });
        yield return Finding.Speedup("Refit of 160 elements, against LAOMP", ours / reached.Length, laomp.Number("cpu_seconds"), 10);
        yield return new Finding($"Its worst NMSE in {reached.Length} seeds", $"LAOMP has {laomp.Number("nmse"):G2}", reached.Max(), "")
        {
            AtMost = Goal,
        };
    }

    public static IEnumerable<Finding> ImagingStep()
    {
        const int Steps = 2000;
        var baseline = Baseline("imaging");
        (string Name, Point[] Array)[] arrays =
        [
            ("ula11", Layout.Grid(11, 1, 0.5, 0.5).Positions),
            ("mra7", [.. ((double[])[-2.5, -2, -1, 0, 1, 2, 2.5]).Select(x => new Point(x, 0))]),
        ];
        var cases = arrays
            .SelectMany(array =>
                Enumerable
                    .Range(1, 4)
                    .Select(images =>
                    {
                        var job = new ImagingJob(
                            array.Array,
                            array.Array,
                            DesiredPsf.Tapered(array.Array, array.Array, Taper.Chebyshev(40), (99, 1))
                        );
                        return (Model: PsfModel.Create(job, images), Theirs: baseline[$"{array.Name}_q{images}"]!);
                    })
            )
            .ToList();
        var descent = new GradientDescent(1e-3, Steps);
        var ours = Timing.Median(() => cases.ForEach(each => descent.Phases(each.Model, 0, RandomStream.For(0, 0, 0))));
        yield return Finding.Speedup(
            "An imaging gradient step, mean of ULA and MRA at 1 to 4 images",
            ours / cases.Count / Steps,
            cases.Average(each => each.Theirs.Number("cpu_seconds") / each.Theirs.Number("steps")),
            10
        );
    }

    private static double Number(this JsonNode node, string name) => (double)node[name]!;

    private static JsonNode Baseline(string name, params string[] arguments)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("PYTHON") ?? "python3",
            ["-B", Repository.PathOf("benchmarks", "baselines", $"{name}.py"), .. arguments]
        );
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        // A forced core type would hold OpenBLAS to slower kernels than the processor has.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        return JsonNode.Parse(Timing.Run(start).Output)!;
    }
}
