using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

public class EvaluationTests
{
    private static readonly Layout Square = Layout.Grid(8, 8, 0.5, 0.5);

    [Theory]
    [InlineData("placement.minimax")]
    [InlineData("subarrays.annealing")]
    [InlineData("synthesis.omp")]
    public async Task Our_own_elements_give_back_the_runs_figures(string name)
    {
        using var files = new Scratch();
        foreach (var (file, text) in Jobs.Run(ClusterOpt.Formats.Jobs.Job.Load(Repository.SmallJob(name))).Files)
            files.Write(file, text);
        var evaluated = JsonNode.Parse(
            (await Child.Run("evaluate", files["elements.csv"], "--json", "--out", files["out"])).Succeeded().Out
        );
        Assert.All(["peak_sidelobe_db", "directivity_dbi", "min_spacing", "beamwidth_u_deg", "usable_scan_deg"], metric =>
            Assert.Equal(Jobs.ReadJson(files.Root, "result.json").Metric(metric), evaluated.Metric(metric), 1e-6)
        );
        Assert.True(File.Exists(files["out/report.html"]));
        (await Child.Run("evaluate", files["elements.csv"], "--out", files.Root)).Exited(2, "holds a run");
    }

    [Fact]
    public void A_beam_is_the_same_whether_steered_by_the_flag_or_found_in_the_weights()
    {
        var steered = Csv.Elements(Square.Steered(Direction.FromDegrees(30, 45).Sines), null);
        JsonNode[] results =
        [
            Evaluate(Csv.Elements(Square, null), new((30, 45))),
            Evaluate(steered, new()),
            Evaluate(steered, new((30, 45))),
        ];
        Assert.All(results, result =>
        {
            Assert.Equal(30, result.Metric("beam_theta_deg"), 1e-4);
            Assert.Equal(45, result.Metric("beam_phi_deg"), 1e-4);
            Assert.Equal(-12.797, result.Metric("peak_sidelobe_db"), 0.001);
            Assert.Equal(results[0].Metric("directivity_dbi"), result.Metric("directivity_dbi"), 1e-6);
        });
    }

    [Fact]
    public void A_tilted_plane_and_an_upright_line_keep_their_figures()
    {
        var (first, second) = Direction.FromDegrees(50, 20).Tangents();
        var tilted = Evaluate(Table(Square.Positions.Select(p => new Direction(5e6, 2e6, -3e6) + first * p.X + second * p.Y)), new());
        Assert.Equal(19.737, tilted.Metric("directivity_dbi"), 0.001);
        Assert.Equal(-12.797, tilted.Metric("peak_sidelobe_db"), 0.001);
        var upright = Evaluate(Table(Enumerable.Range(0, 10).Select(k => new Direction(0, 0, k / 2.0))), new());
        Assert.Equal(10, upright.Metric("directivity_dbi"), 1e-9);
        Assert.Equal(-12.966, upright.Metric("peak_sidelobe_db"), 0.001);
    }

    [Fact]
    public void A_volume_matches_dense_sampling_of_the_sphere()
    {
        var random = new RandomStream(8);
        var points = Enumerable
            .Range(0, 14)
            .Select(_ => new Direction(random.Uniform(-1, 1), random.Uniform(-1, 1), random.Uniform(-1, 1)))
            .ToArray();
        var beam = Direction.FromDegrees(120, 40);
        // A Fibonacci lattice covers the sphere evenly.
        var samples = Enumerable
            .Range(0, 200_000)
            .Select(k => Direction.FromDegrees(90 - Scalars.AsinDegrees((2 * k + 1) / 200_000.0 - 1), k * 137.50776405))
            .Select(way => (way, Power: points.Select(p => Phasors.Of(p.Dot(way - beam))).Aggregate(Complex.Add).Power() / (14 * 14)))
            .ToArray();
        var result = Evaluate(Table(points), new((120, 40), MainlobeRadius: 0.6));
        Assert.Equal(-Scalars.PowerDb(samples.Average(sample => sample.Power)), result.Metric("directivity_dbi"), 0.001);
        var sampled = Scalars.PowerDb(samples.Where(sample => sample.way.Dot(beam) <= 0.8).Max(sample => sample.Power));
        Assert.InRange(result.Metric("peak_sidelobe_db"), sampled - 1e-6, sampled + 0.05);
        Assert.InRange(Evaluate(Table(points), new((120, 40))).Metric("peak_sidelobe_db"), sampled - 3, sampled + 0.05);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(500)]
    public void A_vast_aperture_narrows_the_field_of_view_and_says_so(double height)
    {
        var random = new RandomStream(1);
        var result = Evaluate(
            Table(random.Layout(60, 20_000).Positions.Select(p => new Direction(p.X, p.Y, random.Uniform(0, height)))),
            new((0, 0))
        );
        Assert.InRange(result.Metric("field_of_view_deg"), 0.1, 10);
        Assert.InRange(result.Metric("peak_sidelobe_db"), -9, -3);
        Assert.Contains("field of view was narrowed", result["notes"].ToJsonString());
    }

    [Fact]
    public void A_start_from_a_file_is_never_made_worse()
    {
        var start = Layout.Grid(10, 1, 0.8, 0.8, Taper.Chebyshev(35));
        var files = new Dictionary<string, byte[]> { ["start.csv"] = Encoding.UTF8.GetBytes(Csv.Elements(start, null)) };
        var result = Jobs.Solve(
            "{kind: placement, start: {file: start.csv}, aperture: {shape: line, length: 8}, mainlobe_radius: 0.2, starts: 1}",
            files
        );
        Assert.InRange(result.Metric("peak_sidelobe_db"), -60, ArrayMetrics.Of(start, 0.2).PeakSidelobeDb.Value + 1e-9);
    }

    private static string Table(IEnumerable<Direction> points) => Csv.Table("x,y,z", points.Select(p => new[] { p.U, p.V, p.W }));

    private static JsonNode Evaluate(string text, BeamOptions beam) =>
        JsonNode.Parse(
            new EvaluationResult(
                new UserFile("a.csv", Encoding.UTF8.GetBytes(text)),
                new GeometryOptions(LengthUnit.Wavelength),
                beam
            ).Document
        );
}
