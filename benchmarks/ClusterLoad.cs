using Akka.Actor;
using ClusterOpt.Workers;

namespace ClusterOpt.Benchmarks;

/// <summary>How much one coordinator with a SQLite journal can carry over loopback.</summary>
internal static class ClusterLoad
{
    public static IEnumerable<Finding> Throughput()
    {
        var (small, large) = (Trivial(100_000), Trivial(1_000_000));
        yield return new Finding(
            "Trivial units through coordinator, journal and two workers",
            "1,000,000 units",
            large.UnitsPerSecond,
            "/s"
        )
        {
            AtLeast = 2000,
        };
        yield return new Finding(
            "The coordinator's peak memory, 1,000,000 units against 100,000",
            $"{large.CoordinatorPeakMegabytes:0} MB against {small.CoordinatorPeakMegabytes:0} MB",
            large.CoordinatorPeakMegabytes / small.CoordinatorPeakMegabytes,
            "×"
        )
        {
            AtMost = 1.25,
        };

        static LoadFigures Trivial(int units)
        {
            using var cluster = new LoadCluster(2, (name, link) =>
                WorkerPool.Props(Node.Describe(1) with { Name = name }, new StageCache(IdleSearch.Open), link)
            );
            return cluster.Run(units);
        }
    }

    /// <summary>Units of 50 ms are the worst case, since shorter ones travel in batches.</summary>
    public static IEnumerable<Finding> FanOut()
    {
        const int Workers = 256,
            Seconds = 20;
        foreach (var (threads, milliseconds) in ((int, int)[])[(1, 50), (4, 50), (16, 1000)])
        {
            var perUnit = TimeSpan.FromMilliseconds(milliseconds);
            using var cluster = new LoadCluster(Workers, (name, link) =>
                Props.Create<SimulatedWorker>(Node.Describe(threads) with { Name = name }, perUnit, link)
            );
            var figures = cluster.Run(Workers * threads * Seconds * 1000 / milliseconds);
            yield return new Finding(
                $"Cores kept busy, of {Workers} workers × {threads}, on units of {milliseconds} ms",
                $"{figures.UnitsPerSecond:0} units/s on {figures.CoordinatorCores:0.0} cores of the coordinator",
                Math.Round(figures.UnitsPerSecond * perUnit.TotalSeconds),
                ""
            );
        }
    }
}
