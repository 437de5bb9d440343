using System.Text;
using ClusterOpt.Formats.Patterns;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Patterns;

public sealed class PatternFileTests : IDisposable
{
    private static readonly double[] Thetas = Scalars.Spaced(0, 180, 37),
        Phis = Scalars.Spaced(0, 360, 37);

    private readonly Scratch _files = new();

    public static TheoryData<string> Formats => ["hfss", "cst-source", "cst-text", "feko", "report", "wide-report", "power", "field"];

    public void Dispose() => _files.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_gives_the_pattern_that_it_was_written_from(string format)
    {
        var element = Read(Write(format));
        foreach (var (theta, phi) in ((double, double)[])[(0, 0), (30, 0), (30, 90), (42.5, 123), (77, 355), (61, -100)])
            Assert.Equal(Lopsided(theta, phi) / Lopsided(0, 0), element.Field(theta, phi), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_that_is_cut_short_is_refused_as_such(string format)
    {
        var text = Write(format);
        foreach (var share in (double[])[0.2, 0.3, 0.41])
        {
            var refusal = Jobs.Refusal(
                Job("{file: p.txt}"),
                new() { ["p.txt"] = Encoding.UTF8.GetBytes(text[..(int)(share * text.Length)]) }
            );
            Assert.Matches("p.txt.*cut short|element.file.*cut short", refusal);
        }
    }

    [Fact]
    public void Between_its_frequencies_a_pattern_is_interpolated_and_beyond_them_it_is_refused()
    {
        var table =
            "freq (GHz),theta,field\n"
            + string.Concat(Thetas.SelectMany(t => ((int[])[9, 11]).Select(f => $"{f},{t},{1 + (f - 8) * t / 360}\n")));
        Assert.Equal(1.5, Read(table).Field(90, 0), 1e-9);
        Assert.Equal(1.75, Read(table).Field(90, 0, frequency: 1.1), 1e-9);
        var refusal = Jobs.Refusal(Job("{file: p.txt}") + "\nband: [9 GHz, 12 GHz]", new() { ["p.txt"] = Encoding.UTF8.GetBytes(table) });
        Assert.Contains("too little of the band", refusal);
    }

    [Fact]
    public void A_negative_theta_lies_half_a_turn_round()
    {
        var rows = Scalars.Spaced(-180, 180, 73).SelectMany(t => Scalars.Spaced(-90, 90, 19).Select(p => $"{t} {p} {Lopsided(t, p)}\n"));
        Assert.Equal(Lopsided(50, 200) / Lopsided(0, 0), Read("theta phi field\n" + string.Concat(rows)).Field(50, 200), 1e-6);
    }

    [Fact]
    public void An_element_that_faces_x_is_refused_until_its_boresight_is_named()
    {
        var table = "theta,phi,field\n" + Rows((t, p) => $"{t},{p},{Math.Max(Direction.FromDegrees(t, p).U, 0)}");
        Assert.Contains("boresight: x", Assert.Throws<BadInputException>(() => Read(table)).Message);
        Assert.Equal(Math.Sqrt(0.5), Read(table, Boresight.X).Field(45, 30), 1e-3);
    }

    [Theory]
    [InlineData("theta,level\n0,1\n45,0.7\n90,0.1\n", "could be in dB, a power or a field")]
    [InlineData("theta,gain (dB),directivity (dB)\n0,1,2\n45,0,1\n90,-9,-8\n", "could be the level")]
    [InlineData("x,y\n0,1\n45,0.7\n90,0.1\n", "no heading names")]
    [InlineData("freq,theta,gain\n1,0,1\n1,90,0.5\n2,0,1\n2,90,0.5\n", "has no unit")]
    public void An_ambiguous_table_is_refused(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(table)).Message);

    [Needs(Need.Nec)]
    public async Task A_dipole_over_ground_from_nec2c_matches_the_closed_form()
    {
        File.WriteAllText(
            _files["dipole.nec"],
            "CM\nCE\nGW 1 41 0 -0.25 0.25 0 0.25 0.25 1e-6\nGE 1\nGN 1\nEX 0 1 21 0 1 0\n"
                + "FR 0 1 0 0 299.7925 0\nRP 0 19 73 1000 0 0 5 5\nEN\n"
        );
        await Nec.RunAsync(_files["dipole.nec"], _files["dipole.out"]);
        var text = File.ReadAllText(_files["dipole.out"]);
        var element = Read(text);
        foreach (var (theta, phi) in ((double, double)[])[(20, 0), (33, 47), (60, 0), (52, 90), (71, 200)])
        {
            var (_, along, up) = Direction.FromDegrees(theta, phi);
            var expected = double.CosPi(along / 2) / Math.Sqrt(1 - along * along) * double.SinPi(up / 2);
            Assert.Equal(20 * Math.Log10(expected), 20 * Math.Log10(element.Field(theta, phi)), 0.1);
        }
        Assert.Contains("cut short", Assert.Throws<BadInputException>(() => Read(text[..(text.Length * 9 / 10)])).Message);
    }

    [Fact]
    public void A_pattern_travels_with_its_job_and_weighs_its_level()
    {
        var table =
            "theta,gain (dBi)\n"
            + string.Concat(Enumerable.Range(0, 91).Select(t => $"{t},{20 * Math.Log10(double.CosPi(t / 180.0) + 1e-9)}\n"));
        var job = Jobs.Parse(Job("{file: patterns/p.csv}"), new() { ["patterns/p.csv"] = Encoding.UTF8.GetBytes(table) });
        var result = System.Text.Json.Nodes.JsonNode.Parse(Jobs.Run(ClusterOpt.Formats.Jobs.Job.Open(job.Bundle)).Files["result.json"]);
        var service = new Service { Scan = Sector.Cone(30), Element = ElementPattern.Cosine(1) };
        Assert.Equal(
            service.Measure(result.Layout(), new Point(0.4, 0.4)).Metrics.PeakSidelobeDb.Value,
            result.Metric("peak_sidelobe_db"),
            0.01
        );
    }

    private static string Job(string element) =>
        $"kind: placement\nelements: 8\naperture: {{shape: circle, radius: 1.5}}\nmainlobe_radius: 0.4\nstarts: 2\n"
        + $"frequency: 10 GHz\nscan: 30\nelement: {element}";

    private static ElementPattern Read(string text, Boresight? boresight = null) =>
        PatternFile.Read(new UserFile("pattern.txt", Encoding.UTF8.GetBytes(text)), 10e9, boresight).Element;

    /// <summary>It has no symmetry that could hide a transposed or mirrored reading.</summary>
    private static double Lopsided(double theta, double phi) =>
        Direction.FromDegrees(theta, phi) is var (u, v, w) ? 1.6 + w + 0.4 * u - 0.2 * v : 0;

    private static string Rows(Func<double, double, string> row, bool phiFastest = false) =>
        string.Concat(
            phiFastest
                ? Thetas.SelectMany(t => Phis.Select(p => row(t, p) + "\n"))
                : Phis.SelectMany(p => Thetas.Select(t => row(t, p) + "\n"))
        );

    private static string Write(string format)
    {
        static string Fields(double t, double p) =>
            string.Join(' ', ((double[])[0.1, -0.7, 0.5, 0.5]).Select(part => $"{part * Lopsided(t, p):e6}"));
        static double Db(double t, double p) => 20 * Math.Log10(Lopsided(t, p));
        return format switch
        {
            "hfss" => "0 180 37\n0 360 37\nFrequencies 1\nFrequency 1e10\n" + Rows(Fields, phiFastest: true),
            "cst-source" =>
                "// CST Farfield Source File\n// Version:\n3.0\n// Data Type\nFarfield\n// #Frequencies\n1\n// Position\n0 0 0\n"
                    + "// zAxis\n0 0 1\n// xAxis\n1 0 0\n// Powers, frequency\n0.4\n0.5\n0.5\n1e10\n\n// Samples\n37 37\n// Phi, Theta\n"
                    + Rows((t, p) => $"{p} {t} {Fields(t, p)}"),
            "cst-text" => "Theta [deg.]  Phi   [deg.]  Abs(E   )[V/m   ]  Abs(Theta)[V/m   ]  Phase(Theta)[deg.]\n"
                + $"{new string('-', 80)}\n{Rows((t, p) => $"  {t}   {p}   {Lopsided(t, p)}  1  0")}",
            "feko" => "##File Type: Far field\n** exported\n#Frequency: 1e10\n#Coordinate System: Spherical\n#No. of Theta Samples: 37\n"
                + "#No. of Phi Samples: 37\n# \"Theta\" \"Phi\"\n"
                + Rows((t, p) => $"{t} {p} {Fields(t, p)} 0 0 {Db(t, p)}"),
            "report" => "\"Freq [GHz]\",\"Phi [deg]\",\"Theta [deg]\",\"dB(GainPhi) []\",\"dB(GainTotal) []\"\n"
                + Rows((t, p) => $"10,{p},{t},-3,{Db(t, p)}"),
            "wide-report" => $"\"Theta [deg]\",{string.Join(',', Phis.Select(p => $"\"dB(GainTotal) [] - Freq='10GHz' Phi='{p}deg'\""))}\n"
                + string.Concat(Thetas.Select(t => $"{t},{string.Join(',', Phis.Select(p => Db(t, p)))}\n")),
            "power" => "gain;phi;theta\n" + Rows((t, p) => $"{Math.Pow(Lopsided(t, p), 2)};{p};{t}".Replace('.', ',')),
            _ => "# theta (rad)\tphi (rad)\tmagnitude\n" + Rows((t, p) => $"{t * Math.PI / 180}\t{p * Math.PI / 180}\t{Lopsided(t, p)}"),
        };
    }
}
