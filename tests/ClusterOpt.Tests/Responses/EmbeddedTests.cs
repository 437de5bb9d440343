using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Jobs;

namespace ClusterOpt.Tests.Responses;

public class EmbeddedTests
{
    private const string Keys = "kind: weights\nfrequency: 3 GHz\nsteer: {azimuth: 15, elevation: -10}\nmainlobe_radius: [0.5, 0.7]\n";

    [Theory]
    [InlineData("ffd", false)]
    [InlineData("ffd", true)]
    [InlineData("ffs", true)]
    [InlineData("ffe", false)]
    [InlineData("txt", true)]
    public void Each_solvers_files_give_the_true_level_whichever_their_phase_reference(string format, bool atOrigin)
    {
        var job = Jobs.Parse(Listed($"port*.{format}"), EmbeddedFiles.Set(format, atOrigin));
        Assert.Contains(job.Notes, note => note.Contains(atOrigin ? "refer to one origin" : "own position"));

        // The bundle is what a worker gets.
        var result = JsonNode.Parse(Jobs.Run(Job.Open(job.Bundle)).Files["result.json"]);
        var (drives, beam) = (result.Layout().Weights, new Bearing(15, -10).Direction);
        var ellipse = Scalars.Spaced(0, Math.Tau, 2000).Select(t => beam.Sines + new Point(0.5 * Math.Cos(t), 0.7 * Math.Sin(t)));
        var peak = Sector
            .Cone(90)
            .Lattice(0.02)
            .Where(q => Scalars.Square((q.U - beam.U) / 0.5) + Scalars.Square((q.V - beam.V) / 0.7) >= 1)
            .Concat(ellipse.Where(q => q.Length <= 1).Select(Direction.FromSines))
            .Max(q => EmbeddedFiles.Total(drives, q));
        Assert.Equal(20 * Math.Log10(peak / EmbeddedFiles.Total(drives, beam)), result.Metric("peak_sidelobe_db"), 0.03);
        Assert.Equal(6.02, result.Metric("axial_ratio_db"), 0.02);
    }

    [Fact]
    public void The_cross_polar_level_is_against_the_named_polarisation()
    {
        double CrossDb(string name) =>
            Jobs.Solve($"{Listed("port*.ffd")}\npolarisation: {name}", EmbeddedFiles.Set("ffd")).Metric("cross_polar_db");
        Assert.Equal(20 * Math.Log10(0.5), CrossDb("x"), 0.02);
        Assert.Equal(20 * Math.Log10(0.5 / 1.5), CrossDb("rhcp"), 0.02);
        Assert.Contains(
            "only 0.1 of the ports' power",
            Jobs.Refusal($"{Listed("port*.ffd")}\npolarisation: lhcp", EmbeddedFiles.Set("ffd"))
        );
    }

    [Fact]
    public void An_index_a_list_and_a_study_give_the_same_design()
    {
        var files = EmbeddedFiles.Set("ffd");
        var expected = Jobs.Solve(Listed($"[{string.Join(", ", files.Keys)}]"), files).Metric("peak_sidelobe_db");
        files["index.txt"] = Index();
        Assert.Equal(expected, Jobs.Solve(Keys + "element: {files: index.txt}", files).Metric("peak_sidelobe_db"), 0.01);
        var study = Job.Open(Jobs.Parse(Keys + "element: {files: index.txt}\nvary: {min_efficiency: [0.5, 0.99]}", files).Bundle);
        Assert.Equal(expected, JsonNode.Parse(Jobs.Run(study).Files["0/result.json"]).Metric("peak_sidelobe_db"), 0.01);
        Assert.Equal(["index.txt"], study.Bundle.Files.Keys);
    }

    [Fact]
    public void A_set_that_does_not_fit_is_refused_by_its_cause()
    {
        string Refusal(string job, Action<Dictionary<string, byte[]>> change)
        {
            var files = EmbeddedFiles.Set("ffd");
            files["index.txt"] = Index();
            change(files);
            return Jobs.Refusal(job, files);
        }
        var (indexed, matched) = (Keys + "element: {files: index.txt}", Listed("port*.ffd"));
        Assert.Contains("index.txt:4: the file 'port10.ffd' of port 2 is missing", Refusal(indexed, files => files.Remove("port10.ffd")));
        Assert.Contains("missing between port9.ffd and port11.ffd", Refusal(matched, files => files.Remove("port10.ffd")));
        Assert.Contains("patterns for 5 ports, and the array has 6", Refusal(matched, files => files.Remove("port13.ffd")));
        Assert.Contains(
            "port9.ffd: its grid has 37 θ",
            Refusal(indexed, files => files["port9.ffd"] = EmbeddedFiles.File("ffd", 1, step: 5))
        );
        Assert.Contains("no complex Eθ and Eφ", Refusal(indexed, files => files["port9.ffd"] = Encoding.UTF8.GetBytes(Silent())));
        Assert.Contains("the patterns are for 0.857 times", Refusal(matched.Replace("3 GHz", "3.5 GHz"), _ => { }));
        var swapped = EmbeddedFiles.Set("ffd", atOrigin: true);
        (swapped["port8.ffd"], swapped["port9.ffd"]) = (swapped["port9.ffd"], swapped["port8.ffd"]);
        Assert.Contains("pattern 0 are those of element 1", Jobs.Refusal(matched, swapped));
        Assert.Contains("gives the positions already", Refusal($"{indexed}\n{EmbeddedFiles.Array}", _ => { }));
    }

    [Fact]
    public void A_reference_that_the_phases_contradict_gets_a_warning() =>
        Assert.Contains(Jobs.Parse(Listed("port*.ffd, phase_reference: element"), EmbeddedFiles.Set("ffd", atOrigin: true)).Notes, note =>
            note.StartsWith("Warning: the phases' slopes show the other reference", StringComparison.Ordinal)
        );

    private static string Silent() => "0 180 2\n0 360 2\n" + string.Concat(Enumerable.Repeat("0 0 0 0\n", 4));

    private static string Listed(string files) => $"{Keys}{EmbeddedFiles.Array}\nelement: {{files: {files}}}";

    private static byte[] Index()
    {
        var metres = 299_792_458 / EmbeddedFiles.Hertz;
        var rows = EmbeddedFiles.Positions.Select((p, n) => $"A[{n}]patch:1 port{n + 8} {p.X * metres} {p.Y * metres} 0\n");
        return Encoding.UTF8.GetBytes($"Source Name  File Name  X  Y  Z\n{string.Concat(rows)}");
    }
}
