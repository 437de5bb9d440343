using System.Text;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Benchmarks;

/// <summary>What actors, journal, start-up and size cost.</summary>
internal sealed class Overheads(InstalledTool tool)
{
    /// <summary>
    /// The runs of the tool are whole processes, while the plain loop pays for no start-up and no report. A shared machine's speed
    /// drifts by more than these targets allow, so each way has its best of three turns.
    /// </summary>
    public IEnumerable<Finding> Workers()
    {
        var job = $"{InstalledTool.JobText("placement-81")}starts: 320\n";
        double plain = double.PositiveInfinity,
            one = plain,
            two = plain;
        for (var turn = 0; turn < 3; turn++)
        {
            var search = Job.Parse(new UserFile("job", Encoding.UTF8.GetBytes(job))).Problem.Search;
            plain = Math.Min(plain, Timing.Once(() => PlainLoop.Run(search)));
            one = Math.Min(one, tool.Run(job, threads: 1).Process.Seconds);
            two = Math.Min(two, tool.Run(job, threads: 2).Process.Seconds);
        }
        yield return Finding.Speedup("Two workers against one", two, one, 1.8);
        yield return new Finding(
            "Actors and journal, over the plain loop",
            $"{one:0.#} s against {plain:0.#} s",
            100 * (one / plain - 1),
            "%"
        )
        {
            AtMost = 5,
        };
    }

    public IEnumerable<Finding> Startup()
    {
        const string Tiny = "{kind: placement, elements: 4, aperture: {shape: line, length: 3}, mainlobe_radius: 0.4, starts: 2}";
        var pairs = Enumerable.Range(0, 7).Select(_ => (Help: tool.Help(), Run: tool.Run(Tiny, threads: 1).Process)).ToArray();
        double help = Timing.Middle(pairs.Select(pair => pair.Help.Seconds)),
            run = Timing.Middle(pairs.Select(pair => pair.Run.Seconds));
        yield return new Finding("A tiny run, over `--help`", $"{run:0.00} s against {help:0.00} s", run - help, " s") { AtMost = 1.5 };
    }

    public IEnumerable<Finding> Scaling()
    {
        var (small, large) = (Iteration(100), Iteration(1000));
        double slower = large.Seconds / small.Seconds,
            larger = large.Size / small.Size;
        yield return new Finding(
            "An iteration on 1,000 elements against 100, per element and sample",
            $"{slower:0} times the time for {larger:0} times the work",
            slower / larger,
            "×"
        )
        {
            AtMost = 1,
        };
        var (run, metrics) = tool.Run(
            "{kind: placement, elements: 1000, aperture: {shape: rectangle, width: 50, height: 50}, mainlobe_radius: 0.03}",
            Environment.ProcessorCount
        );
        yield return new Finding(
            "Memory of a run on 1,000 elements",
            $"{(double?)metrics["peak_sidelobe_db"]:0.00} dB in {run.Seconds:0} s",
            run.PeakMegabytes,
            " MB"
        )
        {
            AtMost = 1000,
        };
    }

    /// <summary>One cost and gradient of minimax, at 0.4 elements per square wavelength.</summary>
    private static (double Seconds, double Size) Iteration(int elements)
    {
        var side = Math.Sqrt(elements / 0.4);
        var job = new PlacementJob(elements, Aperture.Rectangle(side, side), 0.5, 1.5 / side);
        var samples = new SidelobeSamples(job.Region, job.Aperture.Bounds.Size, MinimaxDescent.Fine);
        var (cost, norm) = (new MinimaxCost(job, Symmetry.In(job.Aperture, 1)), SidelobeNorm.Create<float>(samples, elements));
        var random = RandomStream.For(0, 0, 0);
        var variables = cost.Variables(Layout.Uniform([.. Enumerable.Range(0, elements).Select(_ => job.Aperture.Draw(random))]));
        var gradient = new double[variables.Length];
        return (
            Timing.Median(() => cost.Evaluate(norm, 128, 128, variables, gradient)),
            elements * (2.0 * samples.U.Length * samples.V.Length + samples.Edges.Length)
        );
    }
}
