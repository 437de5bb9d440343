using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Patterns;

/// <summary>The figures of a whole specification, against closed forms and a search that shares no code with the product.</summary>
public class SpecificationTests
{
    private const string Band = "frequency: 10 GHz\nband: [9 GHz, 10.5 GHz]\n";

    [Theory]
    [InlineData(-30, 30, -25, -5, -90, 20)]
    [InlineData(-10, 40, 10, 10, -20, 60)]
    [InlineData(15, 40, -20, 10, -50, 50)]
    [InlineData(20, 20, -10, -10, -10, 40)]
    public void A_lopsided_scan_and_view_give_the_level_of_a_brute_force_search(int left, int right, int low, int high, int bottom, int top)
    {
        var layout = new RandomStream((ulong)right).Layout(14, 3.5);
        var metrics = Metrics(
            layout,
            $"{Band}scan: {{azimuth: [{left}, {right}], elevation: [{low}, {high}]}}\nelement: {{cosine: 1}}\nmainlobe_radius: 0.35\n"
                + $"field_of_view: {{azimuth: [-40, 75], elevation: [{bottom}, {top}]}}"
        );
        double Level(double[] x)
        {
            var (q, beam) = (Towards(x[0], x[1]), Towards(x[2], x[3]));
            var k = (q - beam).Sines * x[4];
            return k.Length < 0.35 ? -300 : Db(layout.Field(k.X, k.Y).Magnitude / layout.Field(0, 0).Magnitude * q.W / beam.W);
        }
        AssertFinds(
            BruteForce.Highest(Level, (-40, 75), (bottom, top), (left, right), (low, high), (0.9, 1.05)),
            metrics["peak_sidelobe_db"]
        );
    }

    [Theory]
    [InlineData("dB", -6)]
    [InlineData("dBi", 10)]
    public void An_envelope_holds_against_the_true_angle_over_the_whole_scan(string unit, double first)
    {
        var layout = new RandomStream(5).Layout(20, 3.5);
        var metrics = Metrics(
            layout,
            $"{Band}scan: {{azimuth: 40, elevation: [-20, 5]}}\nelement: {{cosine: 1, gain: 5}}\n"
                + $"envelope: {{unit: {unit}, off_axis: [[15, {first}], [60, {first - 4}]]}}"
        );
        var norm = Math.Sqrt(layout.Weights.Sum(weight => weight.Magnitude * weight.Magnitude));
        double Excess(double[] x)
        {
            var (q, beam) = (Towards(x[0], x[1]), Towards(x[2], x[3]));
            var (k, angle) = ((q - beam).Sines * x[4], double.RadiansToDegrees(Math.Acos(Math.Min(q.Dot(beam), 1))));
            var field = layout.Field(k.X, k.Y).Magnitude * q.W;
            var level = unit == "dBi" ? 5 + Db(field / norm) : Db(field / layout.Field(0, 0).Magnitude / beam.W);
            return angle < 15 ? -300 : level - first + 4 * Math.Min(Math.Log(angle / 15) / Math.Log(4), 1);
        }
        AssertFinds(
            BruteForce.Highest(Excess, (-90, 90), (-90, 90), (-40, 40), (-20, 5), (0.9, 1.05)),
            -(double)metrics["envelope_margin_db"]
        );
    }

    [Theory]
    [InlineData(10.3, 0)]
    [InlineData(12.1, 0)]
    [InlineData(11.2, 0.2)]
    public void A_step_in_an_envelope_is_held_on_its_circle(double at, double width)
    {
        var layout = Layout.Grid(7, 6, 0.45, 0.5);
        var metrics = Metrics(
            layout,
            $"scan: {{azimuth: 15, elevation: [-12, -4]}}\nenvelope: {{off_axis: [[5, 0], [{at - width}, 0], [{at}, -20]]}}"
        );
        double OnCircle(double[] x)
        {
            var beam = Towards(x[1], x[2]);
            var (across, upwards) = beam.Upright();
            var k = beam.Towards(across * Math.Cos(x[0]) + upwards * Math.Sin(x[0]), double.DegreesToRadians(at)) - beam;
            return 20 + Db(layout.Field(k.U, k.V).Magnitude / layout.Field(0, 0).Magnitude);
        }
        AssertFinds(BruteForce.Highest(OnCircle, (0, Math.Tau), (-15, 15), (-12, -4)), -(double)metrics["envelope_margin_db"]);
    }

    [Fact]
    public void Near_levels_are_never_below_a_brute_force_search_and_tend_to_the_far_one()
    {
        const string Service =
            $"{Band}scan: {{azimuth: 25, elevation: 15}}\nfield_of_view: {{azimuth: 40, elevation: 30}}\nmainlobe_radius: 0.3\n";
        var layout = new RandomStream(9).Layout(16, 4);
        double Level(double[] x)
        {
            var (q, beam) = (Towards(x[0], x[1]), Towards(x[2], x[3]));
            double Distance(Direction towards, Point at) => (towards * x[5] - new Direction(at.X, at.Y, 0)).Length;
            var (field, focus) = (Complex.Zero, Complex.Zero);
            foreach (var (at, weight) in layout.Positions.Zip(layout.Weights))
            {
                field +=
                    weight * Complex.FromPolarCoordinates(1 / Distance(q, at), Math.Tau * x[4] * (Distance(beam, at) - Distance(q, at)));
                focus += weight / Distance(beam, at);
            }
            return ((q - beam).Sines * x[4]).Length < 0.3 ? -300 : Db(field.Magnitude / focus.Magnitude);
        }
        JsonNode Peak(string range) => Metrics(layout, Service + range)["peak_sidelobe_db"];
        AssertFinds(BruteForce.Highest(Level, (-40, 40), (-30, 30), (-25, 25), (-15, 15), (0.9, 1.05), (5, 20)), Peak("range: [5, 20]"));
        Assert.Equal((double)Peak(""), (double)Peak("range: 100000"), 0.005);
    }

    [Fact]
    public void A_uniform_half_wave_planes_gain_and_EIRP_are_those_of_its_area()
    {
        // With cos θ of power and a gain of π, each element has the gain of its cell: 4πA/λ².
        var metrics = Metrics(
            Layout.Grid(16, 16, 0.5, 0.5),
            $"element: {{cosine: 0.5, gain: {Db(Math.Sqrt(Math.PI))}}}\nscan: 60\nelement_power: 20 dBm"
        );
        var gain = 10 * Math.Log10(4 * Math.PI * 64 * 0.5);
        Assert.Equal(gain, (double)metrics["gain_dbi"], 1e-6);
        Assert.Equal(gain + 10 * Math.Log10(256 * 0.1), (double)metrics["eirp_dbw"], 1e-6);
    }

    [Theory]
    [InlineData("isotropic", 0)]
    [InlineData("{cosine: 1}", 7.782)]
    [InlineData("3gpp-38.901", 8)]
    [InlineData("{file: gain.csv}", 5)]
    [InlineData("{file: normalised.csv}", 7.782)]
    public void An_elements_gain_is_its_files_own_or_else_its_directivity(string element, double dbi)
    {
        static byte[] Table(double peak) =>
            Encoding.UTF8.GetBytes(
                "theta,gain (dB)\n"
                    + string.Concat(
                        Enumerable.Range(0, 181).Select(theta => $"{theta},{peak + Db(Math.Max(double.CosPi(theta / 180.0), 1e-4))}\n")
                    )
            );
        var files = new Dictionary<string, byte[]> { ["gain.csv"] = Table(5), ["normalised.csv"] = Table(0) };
        Assert.Equal(10 + dbi, (double)Metrics(Layout.Grid(10, 1, 2, 1), $"element: {element}", files)["gain_dbi"], 0.01);
    }

    [Fact]
    public void The_pointing_error_is_the_way_to_the_top_of_the_pattern_at_the_widest_steering()
    {
        var line = Layout.Grid(8, 1, 0.5, 1);
        var top = Enumerable
            .Range(0, 20_000)
            .Select(i => 40 + i * 1e-3)
            .MaxBy(angle => line.Field(Towards(angle, 0).U - Towards(55, 0).U, 0).Magnitude * Towards(angle, 0).W);
        Assert.Equal(55 - top, (double)Metrics(line, "element: {cosine: 1}\nscan: {azimuth: [-20, 55]}")["pointing_error_deg"], 0.003);
    }

    [Fact]
    public void A_range_of_speeds_is_the_band_that_it_makes_and_a_turned_element_is_a_turned_array()
    {
        var layout = new RandomStream(2).Layout(12, 3);
        double Level(Layout array, string keys) =>
            (double)
                Metrics(array, $"frequency: 1 kHz\nwave_speed: 340\nmainlobe_radius: 0.4\n{keys}", RandomJobs.Files)["peak_sidelobe_db"];
        Assert.Equal(Level(layout, "band: [850, 1250]"), Level(layout, "wave_speed_range: [272, 400]"), 1e-9);
        var turned = new Layout([.. layout.Positions.Select(at => at.Turned(Point.Polar(1, Math.PI / 6)))], layout.Weights);
        Assert.Equal(Level(layout, "element: {file: element.csv}"), Level(turned, "element: {file: element.csv, rotate: 30}"), 0.01);
    }

    [Theory]
    [InlineData("min_eirp: 30 dBW", "element_power")]
    [InlineData("element_power: 10", "a power with its unit")]
    [InlineData("range: 20\nmin_gain: 10", "gain is a figure of far ones")]
    [InlineData("range: 1", "among elements")]
    [InlineData("range: [30, 10]", "is reversed")]
    [InlineData("range: 20\nelement: {dipole: {}}", "coupled elements for near sources")]
    [InlineData("scan: {azimuth: [20, -20]}", "is reversed")]
    [InlineData("scan: 20\nmask: [{azimuth: [40, 50], max: -20}]", "give envelope")]
    [InlineData("envelope: {off_axis: [[20, -10]]}\nmainlobe_radius: 0.3", "first angle")]
    [InlineData("envelope: {off_axis: [[20, 5]]}", "unit: dBi")]
    [InlineData("envelope: {off_axis: [[40, -5], [20, -8]]}", "must rise")]
    [InlineData("frequency: 2 kHz\nwave_speed_range: [330, 350]", "give wave_speed")]
    public void Keys_that_do_not_go_together_are_refused_by_name(string keys, string saying) =>
        Assert.Contains(saying, Jobs.Refusal($"kind: placement\nelements: 12\naperture: {{shape: circle, radius: 2}}\n{keys}"));

    private static double Db(double field) => 20 * Math.Log10(field + 1e-15);

    private static Direction Towards(double azimuth, double elevation)
    {
        var (across, up) = (double.SinCosPi(azimuth / 180), double.SinCosPi(elevation / 180));
        return new(up.CosPi * across.SinPi, up.SinPi, up.CosPi * across.CosPi);
    }

    private static void AssertFinds(double bruteForce, JsonNode reported) =>
        Assert.InRange((double)reported, bruteForce - 0.005, bruteForce + 0.05);

    private static JsonNode Metrics(Layout layout, string service, Dictionary<string, byte[]> files = null)
    {
        var file = new UserFile("array.csv", Encoding.UTF8.GetBytes(Csv.Elements(layout, null, null)));
        return JsonNode.Parse(new EvaluationResult(file, new(), new(Service: Evaluations.Service(service, files))).Document)["metrics"];
    }
}
