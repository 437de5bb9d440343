using ClusterOpt.Algorithms.Mimo;

namespace ClusterOpt.Tests.Mimo;

public sealed class VirtualLimitTests
{
    private const string Radar = """
        kind: mimo
        transmit: {elements: 3, aperture: {shape: line, length: 8}}
        receive: {elements: 4, aperture: {shape: line, length: 8}}
        field_of_view: 50
        mainlobe_radius: 0.2
        starts: 6

        """;

    [Theory]
    [InlineData("")]
    [InlineData("grid: 0.5\n")]
    public void A_board_keeps_limits_that_it_would_break_without_them(string grid)
    {
        var (free, limited) = (Jobs.Solve(Radar + grid), Jobs.Solve($"{Radar}{grid}max_beamwidth: 5\nmin_virtual_spacing: 0.4"));
        Assert.True(free.Metric("beamwidth_azimuth_deg") > 5.5);
        Assert.Equal("done", (string)limited["status"]);
        Assert.InRange(limited.Metric("beamwidth_azimuth_deg"), 3, 5);
        Assert.True(Spacing.Smallest(limited["design"]["virtual"].Points()) > 0.4 - 1e-6);
    }

    [Fact]
    public void A_beam_that_the_apertures_cannot_make_is_unmet() =>
        Assert.Contains("relax max_beamwidth from 1 to", (string)Jobs.Solve($"{Radar}max_beamwidth: 1")["shortfall"]);

    [Fact]
    public void The_penalty_s_gradient_matches_finite_differences()
    {
        var side = new MimoSide(3, Aperture.Circle(2), 0.5);
        var limits = new VirtualLimits(new(side, side) { MaxBeamwidths = new(8, 12), MinVirtualSpacing = 0.9 });
        var random = new RandomStream(4);
        double[] x = [.. Enumerable.Range(0, 12).Select(_ => random.Uniform(-1, 1))],
            gradient = new double[12];
        double Moved(int i, double by) => limits.Penalty([.. x.Select((value, k) => k == i ? value + by : value)], new double[12], 1);
        Assert.True(limits.Penalty(x, gradient, 1) > 1);
        Assert.All(Enumerable.Range(0, 12), i => Assert.Equal((Moved(i, 1e-6) - Moved(i, -1e-6)) / 2e-6, gradient[i], 1e-4));
    }

    [Fact]
    public void A_filled_board_with_an_overlap_has_its_window_s_level()
    {
        Point[] Row(params double[] xs) => Array.ConvertAll(xs, x => new Point(x, 0));
        var design = MimoDesign.Measure(Row(0, 1.5, 3.5), Row(0, 0.5, 1, 1.5), new(), null, 10, true, null, 0, Taper.Chebyshev(30));
        Assert.Equal(-30, design.Virtual.Metrics.PeakSidelobeDb.Value, 0.01);
    }
}
