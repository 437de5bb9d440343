using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Benchmarks;

/// <summary>What actors, journal, start-up and size cost.</summary>
internal sealed class Overheads(InstalledTool tool)
{
    /// <summary>Two independent runs side by side are as much as two cores of this machine can do.</summary>
    public IEnumerable<Finding> Workers()
    {
        var pairs = Enumerable.Range(0, 3).Select(seed => Pair($"{InstalledTool.JobText("service-panel")}seed: {seed}\n")).ToArray();
        var (together, apart) = pairs.OrderBy(pair => pair.Apart / pair.Together).ElementAt(1);
        yield return new Finding(
            "Two threads, against two one-thread runs side by side",
            $"{together:0.#} s against {apart:0.#} s for two",
            100 * apart / (2 * together),
            "%"
        )
        {
            AtLeast = 92,
        };

        (double Together, double Apart) Pair(string job) =>
            (
                tool.Run(job, threads: 2).Process.Seconds,
                ((string[])["first", "second"]).AsParallel().Select(name => tool.Run(job, threads: 1, name).Process.Seconds).Average()
            );
    }

    /// <summary>
    /// The tool is a whole process, while the plain loop pays for no start-up and no report. They take turns, since machines drift.
    /// </summary>
    public IEnumerable<Finding> Actors()
    {
        var job = $"{InstalledTool.JobText("placement-81")}starts: 600\n";
        var (plain, actors) = (default(Point), default(Point));
        foreach (var isPlain in (bool[])[true, false, false, true])
        {
            var wall = 0.0;
            if (isPlain && Timing.Processor(() => wall = Timing.Once(() => PlainLoop.Run(ClusterHours.SearchOf(job)))) is var busy)
                plain += new Point(wall, busy) * 0.5;
            else if (tool.Run(job, threads: 1).Process is var run)
                actors += new Point(run.Seconds, run.ProcessorSeconds) * 0.5;
        }
        foreach (var (time, ours, theirs) in ((string, double, double)[])[("elapsed", actors.X, plain.X), ("processor", actors.Y, plain.Y)])
            yield return new Finding(
                $"Actors and journal over the plain loop, in {time} time",
                $"{ours:0.#} s against {theirs:0.#} s",
                100 * (ours / theirs - 1),
                "%"
            )
            {
                AtMost = 5,
            };
    }

    public IEnumerable<Finding> Startup()
    {
        const string Tiny = "{kind: placement, elements: 4, aperture: {shape: line, length: 3}, mainlobe_radius: 0.4, starts: 2}";
        double[] runs = [.. Enumerable.Range(0, 7).Select(_ => tool.Run(Tiny, threads: 1).Process.Seconds)];
        yield return new Finding("A tiny run", $"{runs.Min():0.00} s to {runs.Max():0.00} s", Timing.Middle(runs), " s") { AtMost = 1 };
    }

    public static IEnumerable<Finding> Scaling()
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
    }

    /// <summary>One cost and gradient on one aperture. The product of the sides grows 16 times, and their sum 4 times.</summary>
    public static IEnumerable<Finding> Mimo()
    {
        static double Seconds(int transmitters, int receivers)
        {
            var board = Aperture.Rectangle(24, 10);
            var problem = new MimoProblem(
                new(new(transmitters, board), new(receivers, board)) { Service = new() { FieldOfView = Sector.Of(55, 12) } }
            );
            var x = Coordinates.Pack(problem.Start(new(StartKind.Scattered), false, RandomStream.For(0, 0, 0)).Positions);
            var (norm, gradient) = (problem.Norm(problem.Samples(MinimaxDescent.Fine), problem.Elements), new double[x.Length]);
            var objective = problem.Objective(norm.Term(128), 1);
            return Timing.Median(() => objective(x, gradient));
        }
        var (small, large) = (Seconds(12, 16), Seconds(48, 64));
        yield return new Finding(
            "A MIMO iteration on 48×64 against 12×16",
            $"{Finding.Duration(large)} against {Finding.Duration(small)}",
            large / small,
            "×"
        )
        {
            AtMost = 4,
        };
    }

    public IEnumerable<Finding> Large()
    {
        (string Name, string Job, double Seconds)[] jobs =
        [
            (
                "Placing 2,000 elements in a disc",
                "{kind: placement, elements: 2000, aperture: {shape: circle, radius: 18}, mainlobe_radius: 0.048, weights: uniform}",
                600
            ),
            ("Thinning 100×100 sites to half", "{kind: thinning, sites: {grid: [100, 100]}, elements: 5000, mainlobe_radius: 0.034}", 120),
            (
                "Weighting 32×32 elements",
                "{kind: weights, array: {grid: [32, 32]}, failed: [5, 77, 300, 512, 900], mainlobe_radius: 0.1}",
                60
            ),
        ];
        foreach (var (name, job, seconds) in jobs)
        {
            var (run, metrics) = tool.Run(job, Environment.ProcessorCount);
            yield return new Finding(name, $"{(double?)metrics["peak_sidelobe_db"]:0.00} dB", run.Seconds, " s") { AtMost = seconds };
            yield return new Finding("Its memory", "", run.PeakMegabytes, " MB") { AtMost = 1000 };
        }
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
        var objective = cost.Objective(norm.Term(128), 128);
        return (
            Timing.Median(() => objective(variables, gradient)),
            elements * (2.0 * samples.U.Length * samples.V.Length + samples.Edges.Length)
        );
    }
}
