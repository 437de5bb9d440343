using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Imaging;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Algorithms.Switching.Split;
using ClusterOpt.Algorithms.Synthesis;

namespace ClusterOpt.Tests.Engine;

/// <summary>A job of the library and the job file that says the same have the same defaults, and so the same design.</summary>
public class LibraryTests
{
    private const string Interference = "interferers: [{angle: 30, inr: 20}]";
    private static readonly Scene Scene = new(0, 0, new Interferer(30, 20));
    private static readonly PlacementJob Placement = new(8, Aperture.Circle(1.5), new Service { Scan = Sector.Cone(20) }) { Starts = 4 };

    [Fact]
    public void Placement_agrees() =>
        Same(
            "placement, elements: 8, aperture: {shape: circle, radius: 1.5}, scan: 20, starts: 4",
            "peak_sidelobe_db",
            Placement.Measure(Placement.Solve()).PeakSidelobeDb
        );

    [Fact]
    public void Subarrays_agree() =>
        Same(
            "subarrays, count: 3, subarray: {grid: [2, 2]}, aperture: {shape: circle, radius: 3}, starts: 2",
            "peak_sidelobe_db",
            new SubarrayJob(3, new Tile(2, 2, new(0.5, 0.5), new(1, 1)), Aperture.Circle(3)) { Starts = 2 }.Solve().Metrics.PeakSidelobeDb
        );

    [Fact]
    public void Split_agrees() => Same("split, array: {antennas: 8}", "peak_sidelobe_db", new SplitJob(new(8)).Solve().PeakSidelobeDb);

    [Fact]
    public void Selection_agrees() =>
        Same(
            $"selection, array: {{antennas: 8}}, scene: {{{Interference}}}",
            "combined_sinr_db",
            new SelectionJob(new(8), Scene).Solve().CombinedSinrDb
        );

    [Fact]
    public void Switching_agrees() =>
        Same(
            $"switching, array: {{antennas: 8}}, scenes: [{{{Interference}}}], blocks: 6, trials: 0",
            "mean_sinr_db",
            new SwitchingJob(new(8), (0, Scene)) { Blocks = 6, Trials = 0 }.Solve().MeanSinrDb
        );

    [Fact]
    public void Synthesis_agrees() =>
        Same(
            "synthesis, reference: {grid: 12, taper: {name: hamming}}, max_sidelobe: -25, starts: 2",
            "nmse",
            new SynthesisJob(Layout.Grid(12, 1, 0.5, 0.5, Taper.Hamming)) { MaxSidelobeDb = -25, Starts = 2 }.Solve().Nmse
        );

    [Fact]
    public void Imaging_agrees_and_names_the_limit_that_it_misses()
    {
        Point[] line = [new(0, 0), new(0.5, 0), new(1.5, 0), new(2, 0)];
        var design = new ImagingJob(line, line, DesiredPsf.Tapered(line, line, Taper.Hamming)) { Images = 1, Tolerance = 1e-9 }.Solve();
        Same(
            "imaging, array: {positions: [0, 0.5, 1.5, 2]}, psf: {taper: {name: hamming}}, images: 1, tolerance: 1e-9",
            "relative_error",
            design.RelativeError
        );
        Assert.Equal([new Miss("tolerance", 1e-9, design.RelativeError)], design.Misses);
    }

    [Fact]
    public void Progress_rises_to_the_end_and_a_token_stops_the_search()
    {
        var seen = new List<SearchProgress>();
        var design = Placement.Solve(new Reporter(seen.Add));
        Assert.Equal(seen.Select(now => now.Fraction).Order(), seen.Select(now => now.Fraction));
        Assert.Equal((1, design.Metrics.PeakSidelobeDb), (seen[^1].Fraction, seen[^1].Best));

        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Placement.Solve(new Reporter(_ => stop.Cancel()), stop.Token));
    }

    [Fact]
    public void Values_that_no_job_file_could_hold_are_refused_by_their_key()
    {
        Assert.Equal("array.group_size", Assert.Throws<InvalidJobException>(() => new SplitJob(new(8, 0.25, 0)).Solve()).Key);
        var job = new SelectionJob(new(2), new Scene(0, 0)) { Covariance = new Complex[,] { { 1, 2 }, { 2, 1 } } };
        Assert.Equal("scene.covariance", Assert.Throws<InvalidJobException>(() => job.Solve()).Key);
    }

    private static void Same(string job, string metric, double? value) =>
        Assert.Equal(Jobs.Solve($"{{kind: {job}}}").Metric(metric), value);

    private sealed class Reporter(Action<SearchProgress> report) : IProgress<SearchProgress>
    {
        public void Report(SearchProgress value) => report(value);
    }
}
