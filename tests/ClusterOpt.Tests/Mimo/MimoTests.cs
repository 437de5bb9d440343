using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Tests.Mimo;

public class MimoTests
{
    private static readonly Service View = new() { FieldOfView = Sector.Cone(60) };

    [Fact]
    public void On_a_grid_a_three_by_four_line_matches_exhaustive_search()
    {
        var job = new MimoJob(new(3, Aperture.Line(6), 1), new(4, Aperture.Line(6)))
        {
            Service = View,
            MainlobeRadii = new Point(0.085, 0.085),
            Grid = new Point(0.5, 0.5),
            Starts = 8,
        };
        var offsets = Scalars.Spaced(0.085, 2 * Scalars.SinDegrees(60), 1500);
        // A side may be moved as a whole, so its first site is the leftmost.
        double[][] Factors(int count, bool isSpaced) =>
            [
                .. Enumerable
                    .Range(0, 1 << 13)
                    .Where(bits => bits % 2 == 1 && int.PopCount(bits) == count && !(isSpaced && (bits & bits >> 1) > 0))
                    .Select(bits =>
                        Layout.Uniform([.. Enumerable.Range(0, 13).Where(k => (bits >> k & 1) == 1).Select(k => new Point(k / 2.0, 0))])
                    )
                    .Select(side => Array.ConvertAll(offsets, u => side.Field(u, 0).Magnitude / count)),
            ];
        var receivers = Factors(4, false);
        var best = Factors(3, true).Min(t => receivers.Min(r => t.Zip(r, (a, b) => a * b).Max()));
        Assert.Equal(20 * Math.Log10(best), job.Solve().Virtual.Metrics.PeakSidelobeDb.Value, 0.005);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_product_norm_is_the_virtual_arrays_and_has_its_gradient(bool isLine)
    {
        var random = new RandomStream(3);
        Point[] antennas = [.. random.Layout(7, 3).Positions.Select(p => isLine ? p with { Y = 0 } : p)];
        var region = (View with { Element = ElementPattern.Cosine(1), Scan = Sector.Cone(20) }).Region(isLine, SidelobeRegion.Disc(0.2));
        var (samples, x) = (new SidelobeSamples(region, new Point(6, 6), 3), Coordinates.Pack(antennas));
        var (product, whole) = (SidelobeNorm.OfProduct(samples, 3, 4), Coordinates.Pack(Board.Virtual(antennas[..3], antennas[3..])));
        Assert.Equal(
            SidelobeNorm.Create<double>(samples, 12).Evaluate(whole, 8, new double[24]),
            product.Evaluate(x, 8, new double[14]),
            1e-4
        );
        Numbers.AssertGradient((at, gradient) => product.Evaluate(at, 8, gradient), x, tolerance: 1e-3, step: 2e-3);
        double[] withWeights = [.. x, 1, 0.8, 0, 1.1, 0.9, 0, 1];
        Numbers.AssertGradient((at, gradient) => product.Evaluate(at, 4, gradient), withWeights, tolerance: 1e-3, step: 2e-3);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.5)]
    public void A_shared_board_keeps_footprints_separation_pins_and_the_grid(double? pitch)
    {
        var side = new MimoSide(3, Aperture.Rectangle(5, 4)) { Footprint = new Point(0.5, 1.5) };
        var job = new MimoJob(side with { Fixed = [new(1, 0)] }, side)
        {
            Service = View,
            MinSeparation = 1.2,
            Starts = 2,
            Grid = pitch is { } step ? new Point(step, step) : null,
        };
        var design = job.Solve();
        Point[] all = [.. design.Transmit, .. design.Receive];
        Assert.Equal(new Point(1, 0), all[0]);
        Assert.All(all, (at, k) =>
        {
            Assert.True(Math.Abs(at.X) <= 2.25 + 1e-9 && Math.Abs(at.Y) <= 1.25 + 1e-9);
            Assert.All(all[..k], other => Assert.True(Math.Abs(at.X - other.X) >= 0.5 - 1e-8 || Math.Abs(at.Y - other.Y) >= 1.5 - 1e-8));
            Assert.True(pitch is null || (double.IsInteger(2 * at.X) && double.IsInteger(2 * at.Y)));
        });
        Assert.InRange(design.Transmit.Min(t => design.Receive.Min(r => (t - r).Length)), 1.2 - 1e-8, 9);
    }

    [Fact]
    public void A_filled_virtual_line_has_the_figures_of_the_closed_forms()
    {
        Point[] Along(params double[] xs) => [.. xs.Select(x => new Point(x, 0))];
        var design = MimoDesign.Measure(Along(0, 2, 4), Along(0, 0.5, 1, 1.5), View);
        Assert.Equal(-13.06, design.Virtual.Metrics.PeakSidelobeDb.Value, 0.01);
        Assert.Equal(double.RadiansToDegrees(Math.Sqrt(6 / (10 * Math.PI * Math.PI * 12 * 143))), design.CrbAzimuthDeg.Value, 1e-9);
        Assert.Equal(4, MimoDesign.Measure(Along(0, 0.5), Along(0, 0.5, 1), View).DistinctVirtualElements);
    }

    [Fact]
    public void At_a_high_SNR_one_target_meets_its_bound_and_two_are_both_found()
    {
        var job = new MimoJob(new(3, Aperture.Line(6), 1), new(4, Aperture.Line(6)))
        {
            Service = View,
            Starts = 8,
            Doa = new DoaSettings([-10, 30], 300, 60),
        };
        var design = job.Solve();
        Assert.Equal(1, design.Doa[1].Rmse / design.Doa[1].RmseBound, 0.15);
        Assert.InRange(design.WeakTargetsFound[0], 0, 0.3);
        Assert.InRange(design.WeakTargetsFound[1], 0.9, 1);
    }

    [Theory]
    [InlineData("min_separation: 3", "they need a line of 5")]
    [InlineData("min_separation: 9", "no two places in their apertures")]
    [InlineData("footprint: [1.5, 1]", "transmit.elements: min_spacing and the footprint leave room for at most 2")]
    [InlineData("grid: 3", "1 sites for its 3 elements")]
    public void Sides_that_cannot_fit_are_refused_with_the_reason(string keys, string message)
    {
        const string Side = "{elements: 3, aperture: {shape: line, length: 4}}";
        Assert.Contains(message, Jobs.Refusal($"{{kind: mimo, transmit: {Side}, receive: {Side}, field_of_view: 50, {keys}}}"));
    }

    [Fact]
    public async Task Evaluate_gives_a_runs_own_figure_from_its_two_files()
    {
        using var files = new Scratch();
        var run = Jobs.Run(ClusterOpt.Formats.Jobs.Job.Load(Repository.SmallJob("mimo.minimax")));
        string[] sides = [.. ((string[])["transmit.csv", "receive.csv"]).Select(name => files.Write(name, run.Files[name]))];
        var printed = (await Child.Run(["evaluate", .. sides, "--service", Repository.SmallJob("mimo.minimax"), "--json"])).Succeeded().Out;
        Assert.Equal(
            System.Text.Json.Nodes.JsonNode.Parse(run.Files["result.json"]).Metric("worst_ambiguity_db"),
            System.Text.Json.Nodes.JsonNode.Parse(printed).Metric("worst_ambiguity_db"),
            1e-6
        );
    }
}
