using System.Collections.Concurrent;

namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// Where a descent samples the pattern: a half-plane grid as fine as the layout's spread needs, and the rim. The tile's own
/// pattern bounds the array's, so the directions where that is low are left out, which is most of them.
/// </summary>
internal sealed class TileSamples(SubarrayJob job)
{
    /// <summary>The step times 2πσ. Half a step off its top, a lobe has fallen by at most a quarter of this squared.</summary>
    private const double Fineness = 0.42;

    /// <summary>Spreads within this ratio share a grid.</summary>
    private const double Rung = 1.2;

    /// <summary>An evenly filled aperture is √12 standard deviations wide.</summary>
    private const double WidthOfSpread = 3.46,
        Oversampling = Math.Tau / Fineness / WidthOfSpread;

    private readonly ConcurrentDictionary<(int, int), Sample[]> _grids = [];

    /// <summary>An estimate of the samples above the usual sidelobe level, for layouts of this standard deviation.</summary>
    public static double Expected(SubarrayJob job, double spread) =>
        Math.Min(Area(job) * Scalars.Square(Math.Tau * spread / Fineness), Most(job)) + 100;

    /// <summary>The samples whose envelope reaches this amplitude.</summary>
    public ReadOnlySpan<Sample> Above(double amplitude, Symmetric2 covariance)
    {
        static int Rungs(double variance) => (int)Math.Round(Math.Log(Math.Max(variance, 1), Rung * Rung));
        var grid = _grids.GetOrAdd((Rungs(covariance.Xx), Rungs(covariance.Yy)), Lay);
        var count = 0;
        while (count < grid.Length && grid[count].Weight >= amplitude)
            count++;
        return grid.AsSpan(0, count);
    }

    /// <summary>For tiles whose pattern does not factorise: a grid over all directions outside so many times the main lobe.</summary>
    public SidelobeSamples Grid(Symmetric2 covariance, double clearance)
    {
        var region = job.Seen with { Mainlobe = SubarrayJob.Mainlobe(covariance) * (1 / (clearance * clearance)) };
        return new(region, new Point(Math.Sqrt(covariance.Xx), Math.Sqrt(covariance.Yy)) * WidthOfSpread, Oversampling);
    }

    private static double Area(SubarrayJob job) =>
        Math.PI / 2 * job.Seen.Reach.Extent.X * job.Seen.Reach.Extent.Y * Math.Min(1, 0.5 * Math.Sqrt(job.Count) / job.Tile.Elements);

    private static double Most(SubarrayJob job) => Math.Min(100_000, 4e6 / job.Count);

    private Sample[] Lay((int X, int Y) rungs)
    {
        var step = new Point(Math.Pow(Rung, -rungs.X), Math.Pow(Rung, -rungs.Y)) * (Fineness / Math.Tau);
        step *= Math.Sqrt(Math.Max(1, Area(job) / (step.X * step.Y) / Most(job)));
        var (seen, extent) = (job.Seen, job.Seen.Reach.Extent);
        int columns = (int)(extent.X / step.X),
            rows = (int)(extent.Y / step.Y + 0.5);
        // No layout of N tiles has sidelobes far below 1/√N where its tiles radiate.
        var floor = 0.2 / Math.Sqrt(job.Count);
        return
        [
            .. Enumerable
                .Range(-columns, 2 * columns + 1)
                .SelectMany(i => Enumerable.Range(0, rows).Select(j => new Point(i * step.X, (j + 0.5) * step.Y)))
                .Concat(SidelobeSamples.Outer(seen, new Point(1 / step.X, 1 / step.Y)).Select(onRim => onRim.Direction))
                .Select(job.Sample)
                .Where(sample => sample.Weight > floor)
                .OrderByDescending(sample => sample.Weight),
        ];
    }
}
