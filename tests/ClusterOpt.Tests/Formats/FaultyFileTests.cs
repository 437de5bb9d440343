using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

/// <summary>The files in tests/faults, which are easy to misread, against values computed independently.</summary>
public class FaultyFileTests
{
    private static readonly GeometryOptions InWavelengths = new(LengthUnit.Wavelength);

    [Theory]
    [InlineData("prefixed-headings.csv", -9.542)]
    [InlineData("bracketed.txt", -9.542)]
    [InlineData("probe.json", -9.542)]
    [InlineData("index-n.csv", -22.910)]
    [InlineData("equals-in-name.csv", -11.303)]
    public void A_file_has_its_known_sidelobe(string name, double level) =>
        Assert.Equal(level, Evaluate(Load(name), InWavelengths).Metric("peak_sidelobe_db"), 0.001);

    [Fact]
    public void Uneven_ground_is_phased_and_says_so()
    {
        var result = Evaluate(Load("uneven-ground.csv"), At(1e9));
        Assert.Equal(9.028, result.Metric("directivity_dbi"), 0.001);
        Assert.InRange(result.Metric("peak_sidelobe_db"), -1, 1e-9);
        Assert.Contains("phased to broadside", result["notes"].ToJsonString());
    }

    [Theory]
    [InlineData("U")]
    [InlineData("Elev")]
    [InlineData("altitude")]
    public void A_height_is_kept_under_any_of_its_names(string heading)
    {
        var file = Text(Load("enu.csv").Text().Replace(",U", $",{heading}"));
        Assert.Equal(6.581, Evaluate(file, InWavelengths, new((0, 0))).Metric("directivity_dbi"), 0.001);
    }

    [Fact]
    public void Serial_numbers_are_refused_with_the_columns_that_settle_it()
    {
        Assert.Contains(
            "--columns: skip,x,y,z",
            Assert.Throws<BadInputException>(() => Evaluate(Load("id-first.txt"), InWavelengths)).Message
        );
        Assert.Equal(8.889, Evaluate(Load("id-first.txt"), InWavelengths with { Columns = "skip,x,y,z" }).Metric("directivity_dbi"), 0.001);
    }

    [Theory]
    [InlineData("-90deg", "-90deg")]
    [InlineData("-90deg", "-1.57079633")]
    [InlineData("15mm", "1.5 cm")]
    public void An_HFSS_array_definition_has_units_on_its_cells_and_bare_phases_in_radians(string cell, string same)
    {
        var result = Evaluate(Text(Load("unit-cells.txt").Text().Replace(cell, same)), At(1e10));
        Assert.Equal(-12.506, result.Metric("peak_sidelobe_db"), 0.001);
        Assert.Equal(29.98, result.Metric("beam_theta_deg"), 0.005);
    }

    [Fact]
    public void Longitudes_and_latitudes_are_places_on_the_ellipsoid()
    {
        var places = GeometryFile.Read(Load("lonlat.txt"), new(LengthUnit.Metre, 1)).Array.Layout.Positions;
        // At 50° a degree is 71,696 m of longitude and 111,229 m of latitude.
        Assert.Equal(71.696, places[1].X - places[0].X, 0.001);
        Assert.Equal(111.229, places[2].Y - places[0].Y, 0.001);
    }

    [Fact]
    public void An_upright_line_reports_its_beam_in_the_frame_that_it_was_steered_in()
    {
        var result = Evaluate(Load("z-line.csv"), InWavelengths, new((60, 25)));
        Assert.Equal((60, 25), (result.Metric("beam_theta_deg"), result.Metric("beam_phi_deg")));
        Assert.Equal(90, Evaluate(Load("z-line.csv"), InWavelengths).Metric("beam_theta_deg"));
        Assert.Contains("θ from +z", (string)result["notes"].AsArray()[^1]);
    }

    [Fact]
    public void Warnings_name_every_coincident_element_and_any_lobe_above_the_beam()
    {
        Assert.Contains("0, 1, 2, 3, 4 and 5", Evaluate(Load("six-coincide.csv"), InWavelengths)["warnings"].ToJsonString());
        var difference = Text("x,w_re\n0,1\n0.5,1\n1,1\n1.5,1\n2,-1\n2.5,-1\n3,-1\n3.5,-0.5");
        Assert.Contains("above the beam", Evaluate(difference, InWavelengths, new((0, 0)))["warnings"].ToJsonString());
    }

    [Theory]
    [InlineData(",")]
    [InlineData("\n")]
    public void A_huge_table_is_refused_before_its_cells_are_made(string separator)
    {
        var file = Text(string.Join(separator, Enumerable.Repeat("1", 2_000_000)));
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("limit of 20000 elements", Assert.Throws<BadInputException>(() => Evaluate(file, InWavelengths)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 * file.Bytes.Length);
    }

    [Fact]
    public void A_workbook_gives_its_one_table_or_the_sheet_that_is_named()
    {
        (string, object[][]) notes = ("Notes", [["Made for the panel"]]),
            first = ("Tx", [["My array"], ["name", "x (mm)", "y (mm)"], ["a", 1.234, 0], ["b", "2,5", 7], ["c", 9, 1]]),
            second = ("Rx", [["x (m)"], [0], [0.25]]);
        Point[] Read(string table, params (string, object[][])[] sheets) =>
            GeometryFile.Read(new UserFile("a.xlsx", Excel.Workbook(sheets)), new(Wavelength: 1e-3, Table: table)).Array.Layout.Positions;
        Assert.Equal(1.234, Read(null, notes, first)[0].X, 1e-12);
        Assert.Equal(250, Read("rx", notes, first, second) is [var a, var b] ? b.X - a.X : 0, 1e-9);
        Assert.Contains("--table", Assert.Throws<BadInputException>(() => Read(null, first, second)).Message);
        var broken = new UserFile("a.xlsx", Excel.Workbook(first)[..200]);
        Assert.Contains("damaged", Assert.Throws<BadInputException>(() => GeometryFile.Read(broken, InWavelengths)).Message);
    }

    [Theory]
    [InlineData("```yaml\nkind: split\narray: {antennas: 8}\n```", "job.yaml:1: this line is a Markdown code fence")]
    [InlineData("kind: split\narray:\n\tantennas: 8\n  spacing: 0.25", "indented with tabs")]
    [InlineData("kind: split\n\tarray: {antennas: 8}", "indented with tabs")]
    public void A_pasted_job_is_refused_with_its_cause(string job, string cause) => Assert.Contains(cause, Jobs.Refusal(job));

    private static GeometryOptions At(double hertz) => new(Wavelength: Quantities.SpeedOfLight / hertz);

    private static UserFile Load(string name) => UserFile.Load(Repository.PathOf("tests", "faults", name), UserFile.Megabyte);

    private static UserFile Text(string text) => new("a.txt", Encoding.UTF8.GetBytes(text));

    private static JsonNode Evaluate(UserFile file, GeometryOptions options, BeamOptions beam = null) =>
        JsonNode.Parse(new EvaluationResult(file, options, beam ?? new()).Document);
}
