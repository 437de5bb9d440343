using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Patterns;

public class ServiceJobTests
{
    private const string Small = "kind: placement\nelements: 12\naperture: {shape: rectangle, width: 4, height: 3}\nstarts: 8\n";

    private const string InUse = """
        frequency: 28 GHz
        band: [26 GHz, 30 GHz]
        scan: {azimuth: 40, elevation: 10}
        element: {cosine: 1}

        """;

    private const string Tiles = """
        kind: subarrays
        count: 4
        subarray: {grid: [2, 2]}
        aperture: {shape: rectangle, width: 6, height: 6}
        max_beamwidth_product: 250
        starts: 4

        """;

    [Theory]
    [InlineData("frequency: 28 GHz\nband: [30 GHz, 26 GHz]", "job.yaml:6: band: is reversed")]
    [InlineData("band: [26 GHz, 30 GHz]", "band: applies only with frequency")]
    [InlineData("frequency: 28 GHz\nband: [26, 30]", "check the units")]
    [InlineData("scan: 50\nfield_of_view: 40", "job.yaml:5: scan: steers the beam to 50 degrees, past the field of view")]
    [InlineData("max_scan: 50\nfield_of_view: 40", "job.yaml:5: max_scan: steers")]
    [InlineData("scan: 90\nelement: {cosine: 1}", "into a null of the element")]
    [InlineData("scan: 20\nmax_scan: 30", "keep one of the two")]
    [InlineData("field_of_view: {azimuth: 60}", "needs an azimuth and an elevation")]
    [InlineData("keep_out: [{shape: circle, radius: 1}]\nfixed: [[0.5, 0]]", "fixed[0]: (0.5, 0) wavelengths is inside keep_out[0]")]
    [InlineData("fixed: [[5, 0]]", "outside the aperture")]
    [InlineData("fixed: [[1, 0], [1.2, 0]]", "less than min_spacing")]
    [InlineData("fixed: [1, 0]", "[[x, y]]")]
    [InlineData("keep_out: [{shape: circle, radius: 9}]", "covers the whole aperture")]
    [InlineData("keep_out: [{shape: line, length: 1}]", "keep_out[0]: a line has no area")]
    public void A_job_that_contradicts_itself_is_refused_with_the_cause(string keys, string cause) =>
        Assert.Contains(cause, Jobs.Refusal(Small + keys));

    [Theory]
    [InlineData("kind: placement\nelements: 20\naperture: {shape: rectangle, width: 150, height: 150}")]
    [InlineData("kind: subarrays\ncount: 2\nsubarray: {grid: [2, 2]}\naperture: {shape: rectangle, width: 150, height: 150}")]
    [InlineData("kind: synthesis\nelements: 4\nreference: {grid: [4, 4], spacing: 30}")]
    public void The_size_limits_count_the_band(string job)
    {
        Jobs.Parse(job);
        Assert.Contains("band and scan widen", Jobs.Refusal(job + "\nfrequency: 1 GHz\nband: [1 GHz, 10 GHz]"));
    }

    [Fact]
    public void Three_keys_make_a_job_whose_main_lobe_suits_its_aperture()
    {
        var job = Jobs.Parse("kind: placement\nelements: 30\naperture: {shape: rectangle, width: 26, height: 2.6}");
        Assert.Equal("[0.05,0.5]", job.Values["mainlobe_radius"].ToJsonString());
    }

    [Fact]
    public void A_design_for_a_service_beats_one_for_broadside_there_and_only_the_second_is_called_fragile()
    {
        const string Sparse = "kind: placement\nelements: 24\naperture: {shape: circle, radius: 3.5}\nstarts: 16\n";
        var (plain, made) = (Jobs.Run(Jobs.Parse(Sparse)), Jobs.Run(Jobs.Parse(Sparse + InUse)));
        Assert.Matches("fragile.*give the job .*(scan|band)", plain.Summary);
        Assert.DoesNotContain("fragile", made.Summary);
        Assert.Contains("The worst lobe points to azimuth", made.Summary);
        var level = JsonNode.Parse(made.Files["result.json"]).Metric("peak_sidelobe_db");
        Assert.Equal(level, Evaluate(made, Sparse + InUse).Metric("peak_sidelobe_db"), 1e-3);
        Assert.True(Evaluate(plain, Sparse + InUse).Metric("peak_sidelobe_db") > level + 3);
    }

    [Fact]
    public void A_run_beside_its_elements_lends_them_its_service_and_its_report_has_the_charts()
    {
        var run = Jobs.Run(Jobs.Parse(Small + InUse + "errors: {phase: 5}"));
        var evaluation = new EvaluationResult(
            Named(run, "elements.csv"),
            new GeometryOptions(),
            new BeamOptions(),
            new(Named(run, "result.json"))
        );
        foreach (var metric in (string[])["peak_sidelobe_db", "directivity_dbi", "sidelobe_with_errors_db", "usable_bandwidth_percent"])
            Assert.Equal(JsonNode.Parse(run.Files["result.json"]).Metric(metric), JsonNode.Parse(evaluation.Document).Metric(metric), 1e-3);
        foreach (
            var title in (string[])["Level against frequency", "Level against scan angle", "Spread under errors", "scan loss", "squint"]
        )
            Assert.Contains(title, run.Files["report.html"]);
    }

    [Fact]
    public void A_misspelt_key_in_a_service_file_is_refused() =>
        Assert.Contains("did you mean 'scan'", Assert.Throws<BadInputException>(() => Service("scna: 30")).Message);

    [Theory]
    [InlineData("minimax")]
    [InlineData("alternating-projections")]
    public void Keep_outs_and_fixed_elements_hold_in_a_plane(string method)
    {
        var positions = Jobs.Solve(
                $"{Small}{InUse}method: {method}\nfixed: [[2, 1.5], [-1.1, 0.3]]\nkeep_out:\n- {{shape: circle, radius: 0.8}}\n"
                    + "- {shape: rectangle, width: 2, height: 1, centre: [1.5, -0.2]}"
            )
            .Layout()
            .Positions;
        Assert.Equal([new(2, 1.5), new(-1.1, 0.3)], positions[..2]);
        Assert.All(positions, p => Assert.True(p.Length >= 0.8 - 1e-9 && (p.X <= 0.5 + 1e-9 || Math.Abs(p.Y + 0.2) >= 0.5 - 1e-9)));
        Assert.True(Spacing.Smallest(positions) >= 0.5 - 1e-9);
    }

    [Fact]
    public void Keep_outs_and_fixed_elements_hold_on_a_crowded_line()
    {
        var xs = Jobs.Solve(
                "kind: placement\nelements: 15\naperture: {shape: line, length: 10}\nstarts: 8\nfixed: [-5, 1.3, 5]\n"
                    + "keep_out: [{shape: line, length: 2, centre: [-1, 0]}]"
            )
            .Layout()
            .Positions.Select(p => p.X)
            .ToArray();
        Assert.Equal([-5, 1.3, 5], xs[..3]);
        Assert.DoesNotContain(xs, x => Math.Abs(x + 1) < 1 - 1e-9);
        Assert.All(xs.Order().Zip(xs.Order().Skip(1), (left, right) => right - left), gap => Assert.True(gap >= 0.5 - 1e-9));
    }

    [Fact]
    public void The_nearest_point_of_a_cut_aperture_is_that_of_a_fine_grid() => Properties.ForRandom(10, random =>
        {
            Point Anywhere(double size) => Box.Centred(default, new Point(size, size)).Draw(random);
            var aperture = Aperture
                .Circle(2)
                .Without(Aperture.Circle(1), Anywhere(3))
                .Without(Aperture.Circle(0.7), Anywhere(3))
                .Without(Aperture.Polygon(new(0, 0), new(2, 0.3), new(0.5, 1.5)), Anywhere(3));
            var allowed = Layout.Grid(161, 161, 0.025, 0.025).Positions.Where(p => aperture.Nearest(p) == p).ToArray();
            foreach (var point in Enumerable.Range(0, 20).Select(_ => Anywhere(5)))
            {
                Assert.True(aperture.Contains(aperture.Nearest(point)));
                Assert.True((aperture.Nearest(point) - point).Length <= allowed.Min(p => (p - point).Length) + 1e-9);
            }
        });

    [Fact]
    public void Tiles_keep_out_stay_fixed_and_are_judged_in_their_service()
    {
        var job = Tiles + InUse + "keep_out: [{shape: circle, radius: 1}]\nfixed: [[2, 0.25]]";
        var run = Jobs.Run(Jobs.Parse(job));
        var result = JsonNode.Parse(run.Files["result.json"]);
        var centres = result["design"]["centres"].Points();
        Assert.Equal(new Point(2, 0.25), centres[0]);
        Assert.All(centres, centre => Assert.True(Box.Centred(centre, new Point(1, 1)).Clamp(default).Length >= 1 - 1e-9));
        Assert.Equal(result.Metric("peak_sidelobe_db"), Evaluate(run, job).Metric("peak_sidelobe_db"), 1e-3);
    }

    [Theory]
    [InlineData("max_scan: 30")]
    [InlineData("scan: 30\nelement: {cosine: 1}")]
    public void Synthesis_holds_its_sidelobes_under_a_scan(string scan)
    {
        const string Line =
            "kind: synthesis\nreference: {grid: 24, taper: {name: chebyshev, sidelobes: 30}}\nmax_sidelobe: -25\nstarts: 4\n";
        var (still, steered) = (Jobs.Run(Jobs.Parse(Line)), Jobs.Run(Jobs.Parse(Line + scan)));
        Assert.Null(steered.Shortfall);
        Assert.True(Evaluate(steered, scan).Metric("peak_sidelobe_db") <= -25 + 1e-6);
        Assert.True(Evaluate(still, scan).Metric("peak_sidelobe_db") > -15);
        Assert.True(Evaluate(steered, scan).Metric("elements") < 24);
    }

    private static UserFile Named(RunResult run, string name) => new(name, Encoding.UTF8.GetBytes(run.Files[name]));

    private static ServiceFile Service(string text) => new(new UserFile("service.yaml", Encoding.UTF8.GetBytes(text)), null);

    private static JsonNode Evaluate(RunResult run, string service) =>
        JsonNode.Parse(
            new EvaluationResult(Named(run, "elements.csv"), new GeometryOptions(), new BeamOptions(Service: Service(service))).Document
        );
}
