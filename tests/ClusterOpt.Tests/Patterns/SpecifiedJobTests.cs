using System.Text.Json.Nodes;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Tests.Patterns;

/// <summary>Searches under a whole specification.</summary>
public class SpecifiedJobTests
{
    private const string Disc = "kind: placement\naperture: {shape: circle, radius: 2.2}\nmin_spacing: 0.55\nstarts: 4\n",
        Sites = "kind: thinning\nsites: {grid: 48}\nstarts: 2\n",
        Line = "kind: weights\narray: {grid: 24}\n",
        Dipoles = "element: {dipole: {}}\n";

    [Theory]
    [InlineData($"{Disc}elements: 16\nscan: 20\nelement: {{cosine: 1, gain: 6}}\nmin_gain: 17.47", "min_gain", 0.05)]
    [InlineData($"{Disc}elements: 16\nelement_power: 1 W\nmin_eirp: 23.5 dBW", "min_eirp", 0.05)]
    [InlineData($"{Disc}elements: 16\nmask: [{{azimuth: [40, 50], elevation: [-5, 5], max: -35}}]", "mask[0]", 1)]
    [InlineData($"{Disc}elements: 12\n{Dipoles}mask: [{{azimuth: [30, 35], elevation: [-3, 3], max: -35}}]", "mask[0]", 1)]
    [InlineData($"{Disc}elements: 12\n{Dipoles}min_gain: 19.3", "min_gain", 1)]
    [InlineData($"{Sites}elements: 34\nmask: [{{azimuth: [20, 26], max: -30}}]", "mask[0]", 4)]
    [InlineData($"{Sites}elements: 34\n{Dipoles}mask: [{{azimuth: [20, 26], max: -28}}]", "mask[0]", 4)]
    [InlineData($"{Line}mainlobe_radius: 0.2\nmin_gain: 13.2", "min_gain", 0.01)]
    [InlineData($"{Line}mainlobe_radius: 0.2\nelement_power: 1 W\nmin_eirp: 25 dBW", "min_eirp", 0.02)]
    [InlineData($"{Line}mainlobe_radius: 0.2\n{Dipoles}scan: 30\nmin_gain: 18.8", "min_gain", 0.05)]
    public void A_limit_that_binds_is_kept_with_little_to_spare(string job, string key, double mostDb)
    {
        var result = Jobs.Solve(job);
        Assert.Equal("done", (string)result["status"]);
        Assert.InRange((double)result["compliance"].AsArray().Single(row => (string)row["requirement"] == key)["margin"], -1e-6, mostDb);
    }

    [Theory]
    [InlineData($"{Disc}elements: 10\nmin_gain: 12", "relax min_gain from 12 to 10")]
    [InlineData($"{Line}element_power: 1 W\nmin_eirp: 30 dBW", "relax min_eirp from 30 dBW to 27.6 dBW")]
    [InlineData($"{Line}envelope: {{off_axis: [[5, -40]]}}", "relax envelope by ")]
    [InlineData($"{Line}max_sidelobe: -20\nerrors: {{phase: 20}}\nmin_yield: 0.9", "relax min_yield by removing it")]
    public async Task A_job_that_cannot_be_met_exits_with_3_and_says_what_to_relax(string job, string saying)
    {
        using var files = new Scratch();
        var ended = (await Child.Run("run", files.Write("job.yaml", job), "--out", files["out"])).Exited(3, saying);
        Assert.Matches(@"^\w+ by \w+\n  requirement +limit +worst +margin +met", ended.Out);
        Assert.Contains("<td>NO</td>", File.ReadAllText(files["out/report.html"]));
    }

    [Theory]
    [InlineData(Disc, "[[20, -13], [60, -15]]", 8, 14)]
    [InlineData(Sites, "[[4, -13], [30, -16]]", 14, 32)]
    public void An_envelope_in_place_of_a_count_finds_few_elements_that_keep_it(string job, string rows, int fewest, int most)
    {
        var result = Jobs.Solve($"{job}envelope: {{off_axis: {rows}}}");
        Assert.InRange(result.Metric("envelope_margin_db"), 0, 3);
        Assert.InRange(result.Metric("elements"), fewest, most);
    }

    [Fact]
    public void A_level_envelope_on_a_line_has_the_margin_of_Dolphs_taper()
    {
        var result = Jobs.Solve($"{Line}envelope: {{off_axis: [[7, -20]]}}");
        var dolph = 20 * Math.Log10(Math.Cosh(23 * Math.Acosh(1 / Math.Cos(Math.PI / 2 * Math.Sin(double.DegreesToRadians(7))))));
        Assert.Equal(dolph - 20, result.Metric("envelope_margin_db"), 0.02);
        Assert.True((bool)result["metrics"]["proved_optimal"]);
    }

    [Theory]
    [InlineData("mask: [{azimuth: [30, 40], max: -33}, {azimuth: [-25, -20], max: -31}]")]
    [InlineData("mask: [{azimuth: [30, 40], max: -34}]\nmax_sidelobe: -19")]
    public void Weights_for_a_yield_have_it_in_an_independent_draw(string limits)
    {
        var result = Jobs.Solve($"{Line}{limits}\nerrors: {{amplitude: 0.3, phase: 2}}\nmin_yield: 0.9");
        var (design, random) = (result.Layout(), new RandomStream(77));
        (double From, double To, double Max)[] ceilings =
        [
            .. result["job"]["mask"].AsArray().Select(row => (Sine(row["azimuth"][0]), Sine(row["azimuth"][1]), (double)row["max"])),
            .. result["job"]["max_sidelobe"] is { } level && (double)result["job"]["mainlobe_radius"] is var edge
                ? [(edge, 1, (double)level), (-1, -edge, (double)level)]
                : ((double, double, double)[])[],
        ];
        bool Passes(int trial)
        {
            Complex Error() =>
                Complex.FromPolarCoordinates(Math.Pow(10, 0.3 * random.Normal() / 20), double.DegreesToRadians(2 * random.Normal()));
            var built = new Layout(design.Positions, Array.ConvertAll(design.Weights, weight => weight * Error()));
            var beam = built.Field(0, 0).Magnitude;
            return ceilings.All(row =>
                Scalars
                    .Spaced(row.From, row.To, 2 + (int)(200 * (row.To - row.From)))
                    .All(u => built.Field(u, 0).Magnitude <= beam * Math.Pow(10, row.Max / 20))
            );
        }
        Assert.InRange(Enumerable.Range(0, 2000).Count(Passes) / 2000.0, 0.87, 0.95);
        Assert.InRange(result.Metric("yield"), 0.9, 0.94);

        static double Sine(JsonNode degrees) => double.SinPi((double)degrees / 180);
    }

    [Theory]
    [InlineData("{grid: 32}\nmainlobe_radius: 0.13", "azimuth", 0, 0, -30.98)]
    [InlineData("{grid: 32}\nmainlobe_radius: 0.13\nsteer: 25", "azimuth", 25, 0, -29)]
    [InlineData("{grid: [6, 10]}\nsteer: {azimuth: 0, elevation: -15}", "elevation", 0, -15, -20)]
    public void A_difference_beam_has_its_null_its_slope_and_its_level(
        string array,
        string plane,
        double azimuth,
        double elevation,
        double most
    )
    {
        var result = Jobs.Solve($"kind: weights\narray: {array}\nbeam: {{difference: {plane}}}");
        var layout = result.Layout();
        double Field(double off)
        {
            var towards = plane == "azimuth" ? new Bearing(azimuth + off, elevation) : new Bearing(azimuth, elevation + off);
            return layout.Field(towards.Sines.X, towards.Sines.Y).Magnitude;
        }
        var peak = Scalars.Spaced(-20, 20, 4001).Max(Field);
        Assert.InRange(Field(0) / peak, 0, 1e-4);
        Assert.Equal((Field(0.01) + Field(-0.01)) / 0.02 / peak, result.Metric("difference_slope_per_deg"), 2e-3);
        Assert.InRange(result.Metric("peak_sidelobe_db"), -40, most);
    }

    [Fact]
    public void The_near_norm_has_the_gradient_of_its_value()
    {
        var (layout, service) = (new RandomStream(3).Layout(7, 3), new Service { Scan = Sector.Cone(20), Range = new(4, 9) });
        var norm = NearNorm.Create(7);
        norm.Samples = [new NearTops(new(service, false, Mainlobe.InSineSpace(new(0.4, 0.4))), new(3, 3)).Some(besideTops: true)];
        Numbers.AssertGradient((x, gradient) => norm.Evaluate(x, 8, gradient), Variables(layout), tolerance: 1e-3, step: 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void So_does_the_cost_under_a_mask_and_an_envelope_of_gains(bool couples)
    {
        var service = new Service
        {
            Element = Dipole.Usual,
            Coupling = couples ? Dipole.Usual.Coupling : null,
            Limits = new() { Envelope = new([new(25, 8), new(60, 2)], isAbsolute: true) },
        };
        var job = new PlacementJob(6, Aperture.Circle(2), 0.55, 0.4) { Service = service, Mask = [new(new(40, 50), -12, new(-5, 5))] };
        var problem = couples ? new CoupledProblem(job, service.Coupling) : job.LayoutProblem;
        var layout = problem.Repair(new RandomStream(4).Layout(6, 2.5));
        var cost = new CostSum(problem.SidelobeTerm(MinimaxDescent.Coarse).Term(8));
        Numbers.AssertGradient(
            cost.Evaluate,
            Variables(new(layout.Positions, [.. layout.Weights.Select(w => w * 6)])),
            tolerance: 5e-3,
            step: 1e-3
        );
    }

    private static double[] Variables(Layout layout) =>
        [.. Coordinates.Pack(layout.Positions), .. layout.Weights.Select(weight => weight.Real)];
}
