using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Patterns;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Patterns;

/// <summary>One element, 4.322 dB down at 40° along x and 1.081 dB along y, as ranges and solvers write it.</summary>
public sealed class PatternTableTests
{
    [Theory]
    [InlineData("variable-as-level", "not used: 'h [mm]'")]
    [InlineData("attenuation", "as a loss")]
    [InlineData("two-components", "the parts of a linear field")]
    [InlineData("two-blocks", "polarisations were added")]
    [InlineData("az-el", "Azimuth 0")]
    [InlineData("chamber-matrix", "phi down and theta across")]
    [InlineData("planet", "a Planet file")]
    [InlineData("minus-inf", "as dB")]
    [InlineData("cst-comment", "a CST text export")]
    [InlineData("quadrant", "mirrored")]
    [InlineData("grasp", "GRASP")]
    [InlineData("one-cut", "turned all round")]
    public void Each_form_gives_the_same_element_and_says_how_it_was_read(string name, string note)
    {
        var result = Evaluate("line.csv", name);
        Assert.Equal(4.322, result.Metric("scan_loss_db"), 0.003);
        Assert.Contains(result["notes"].AsArray(), line => ((string)line).Contains(note));
    }

    [Theory]
    [InlineData("line-along-y")]
    [InlineData("az-el")]
    [InlineData("chamber-matrix")]
    [InlineData("planet")]
    [InlineData("quadrant")]
    [InlineData("grasp")]
    public void An_element_does_not_turn_with_a_line_along_y(string name) =>
        Assert.Equal(1.081, Evaluate("line-along-y-array.csv", name).Metric("scan_loss_db"), 0.02);

    [Fact]
    public void An_element_that_faces_sideways_gets_a_warning_with_its_cure() =>
        Assert.Contains("if the element faces there, set boresight: y", Evaluate("line.csv", "faces-sideways")["notes"].ToString());

    [Fact]
    public void The_frequency_flag_serves_a_job_that_has_none()
    {
        var service = ServiceFile.Load(PathOf("frequency-flag.yaml"), (3e9, Quantities.SpeedOfLight));
        Assert.Equal(4.322, Evaluations.Of(PathOf("line.csv"), service: service).Metric("scan_loss_db"), 0.003);
    }

    [Theory]
    [InlineData("theta,rhcp (dB),lhcp (dB)", "0,0,-200|45,-9.0309,-9.0309|90,-20,-200", null)]
    [InlineData("theta,mag(rETheta) [mV],mag(rEPhi) [V]", "0,1000,0|45,300,0.4|90,100,0", null)]
    [InlineData("theta,pol,gain", "0,H,1|45,H,0.1|90,H,0.01|0,V,0|45,V,0.15|90,V,0", null)]
    [InlineData("THETA,DB(GAINTHETA),DB(GAINPHI),NOTES", "0,0,-200,|45,-9.0309 dB,-9.0309,|90,-20,-200,", null)]
    [InlineData("Theta,Co-pol (dB),X-pol (dB)", "0,0,-200|45,-9.0309,-9.0309|90,-20,-200", null)]
    [InlineData("Theta,Gain +45 (dB),Gain -45 (dB)", "0,0,-200|45,-9.0309,-9.0309|90,-20,-200", null)]
    [InlineData("Theta,Re(E),Im(E)", "0,1,0|45,0.3,0.4|90,0.1,0", null)]
    [InlineData("Theta,Gain (V/m)", "0,1|45,0.5|90,0.1", null)]
    [InlineData("Az (deg),Gain (dB)", "-90,-20|-45,-1|0,0|45,-6.0206|90,-20", null)]
    [InlineData("Az (deg CW),Gain (dB)", "90,-20|45,-1|0,0|-45,-6.0206|-90,-20", null)]
    [InlineData("h [],theta,field", "7,0,1|7,45,0.5|7,90,0.1", null)]
    [InlineData("Winkel,Nr,Pegel", "0,1,0|45,2,-6.0206|90,3,-20", "theta,skip,gain (dB)")]
    [InlineData("theta\\phi,0,90,180,270", "0,0,0,0,0|45,-6.0206,-6.0206,-6.0206,-6.0206|90,-20,-20,-20,-20", null)]
    [InlineData("theta,level\ndeg,dB", "0,10|45,3.9794|90,1", null)]
    public void The_total_field_is_found_among_the_columns(string heading, string rows, string columns) =>
        Assert.Equal(0.5, Read($"{heading}\n{rows.Replace('|', '\n')}\n", columns).Field(45, 0), 1e-4);

    [Theory]
    [InlineData("Horizontal", "Vertical", 0.5)]
    [InlineData("Horizontal", "Total", 0.4)]
    public void A_chambers_blocks_give_their_total_or_their_sum(string first, string second, double expected)
    {
        static string Block(string name, double top, double aside) =>
            $"{name},Frequency (MHz)\n,915,Theta Angle (degree),0,45,90,135\n,,Phi Angle (degree),Gain,Gain,Gain,Gain\n"
            + string.Concat(Enumerable.Range(0, 4).Select(i => $",,{90 * i},{top},{aside * aside},0.01,0.01\n"));
        Assert.Equal(expected, Read(Block(first, 0, 0.3) + Block(second, 1, 0.4)).Field(45, 0), 1e-6);
    }

    [Theory]
    [InlineData("w [mm],theta,field|1,0,1|1,45,0.5|1,90,0.1|2,0,1|2,45,0.51|2,90,0.1", "for each value of 'w [mm]'")]
    [InlineData("azimuth,elevation,gain (dB)|0,0,0|0,90,-3|0,180,-9", "could be θ")]
    [InlineData("azimuth,elevation,gain (dB)|0,0,0|0,45,-3|0,90,-9", "zenith or the horizon")]
    [InlineData("theta,gain (dB),x-pol (dB)|0,0,-9|45,-6,-9|90,-20,-22", "the total or the co-polar")]
    [InlineData("# in dBi|theta,gain|0,9|45,6|90,2", "could be in dB")]
    [InlineData("theta,loss (dB)|0,0|45,-6|90,-20", "values are negative")]
    [InlineData("theta,co (dB),rhcp (dB)|0,0,0|45,-6,-7|90,-20,-22", "could be the level")]
    public void A_table_with_two_readings_is_refused(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(table.Replace('|', '\n'))).Message);

    [Fact]
    public void Of_a_Feko_files_requests_the_largest_is_read()
    {
        var text = "##File Type: Far field\n" + FekoBlock("cut", 1e9, 19, 1) + FekoBlock("sphere", 1e9, 37, 12);
        Assert.Equal(0.75, Read(text).Field(60, 100), 1e-3);
    }

    [Fact]
    public void A_solvers_file_that_is_too_large_to_travel_is_condensed()
    {
        var padding = string.Concat(Enumerable.Repeat($"** {new string('x', 1000)}\n", JobFolder.LargestFile / 1000));
        var text = $"##File Type: Far field\n{FekoBlock("sphere", 1e9, 37, 12)}{padding}";
        var small = LargePattern.Load(JobFolder.Of(new Dictionary<string, byte[]> { ["p.ffe"] = Encoding.UTF8.GetBytes(text) }), "p.ffe");
        Assert.InRange(small.Bytes.Length, 1, 100_000);
        Assert.Equal(0.75, PatternFile.Read(small, 1e9).Element.Field(60, 100), 1e-3);
    }

    private static string FekoBlock(string request, double hertz, int thetas, int phis) =>
        $"#Request Name: {request}\n#Frequency: {hertz}\n#No. of Theta Samples: {thetas}\n#No. of Phi Samples: {phis}\n"
        + string.Concat(
            from phi in Enumerable.Range(0, phis)
            from theta in Scalars.Spaced(0, 180, thetas)
            select $"{theta} {30 * phi} {1 + double.CosPi(theta / 180)} 0 0 0\n"
        );

    private static string PathOf(string name) => Repository.PathOf("tests", "faults", "elements", name);

    private static JsonNode Evaluate(string array, string service) =>
        Evaluations.Of(PathOf(array), service: ServiceFile.Load(PathOf($"{service}.yaml")));

    private static ElementPattern Read(string text, string columns = null) =>
        PatternFile.Read(new UserFile("pattern.txt", Encoding.UTF8.GetBytes(text)), 1e9, columns: columns).Element;
}
