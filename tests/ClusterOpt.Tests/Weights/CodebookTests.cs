using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Weights;

public sealed class CodebookTests
{
    private const string Line = "kind: weights\narray: {grid: 10}\nmainlobe_radius: 0.3\nphase_bits: 4\nstarts: 1\n";

    [Theory]
    [InlineData("amplitude_step: 1.5 dB\namplitude_bits: 3")]
    [InlineData("amplitude_bits: 3\nfailed: [2]")]
    public void Decoded_codes_give_the_reported_figures(string amplitudes)
    {
        var files = Jobs.Run(Jobs.Parse($"{Line}{amplitudes}\nbeams: {{azimuth: {{from: -20, to: 25, count: 4}}}}")).Files;
        var result = System.Text.Json.Nodes.JsonNode.Parse(files[FileNames.Result]);
        var rows = files[FileNames.Codebook].Split('\n')[1..^1].Select(line => Array.ConvertAll(line.Split(','), double.Parse)).ToArray();
        Assert.All(rows, row => Assert.True(row[4] is >= 0 and < 16 && row[5] is >= 0 and < 8 && row[4..].All(double.IsInteger)));
        double Amplitude(double code) => amplitudes.Contains("step", StringComparison.Ordinal) ? Math.Pow(10, -1.5 * code / 20) : code / 7;
        double GainDb(double[][] beam, double u) =>
            10
            * Math.Log10(
                beam.Aggregate(Complex.Zero, (sum, row) =>
                        sum + Complex.FromPolarCoordinates(row[6] * Amplitude(row[5]), Math.Tau * (row[4] / 16 + row[3] * u / 2))
                    )
                    .Power() / beam.Sum(row => row[6] * Scalars.Square(Amplitude(row[5])))
            );
        var beams = rows.Chunk(10).ToArray();
        Assert.Equal([-20, -5, 10, 25], beams.Select(beam => beam[0][1]));
        foreach (var (i, beam) in beams.Index())
        {
            var steering = Scalars.SinDegrees(beam[0][1]);
            var sidelobes = Scalars.Spaced(-1, steering - 0.3, 2000).Concat(Scalars.Spaced(steering + 0.3, 1, 2000));
            var level = sidelobes.Max(u => GainDb(beam, u)) - GainDb(beam, steering);
            Assert.Equal(level, result["design"]["beams"][i].Metric("peak_sidelobe_db"), 0.01);
        }
        double BestDb(double azimuth) => beams.Max(beam => GainDb(beam, Scalars.SinDegrees(azimuth)));
        var loss = beams.Max(beam => BestDb(beam[0][1])) - Scalars.Spaced(-20, 25, 9001).Min(BestDb);
        Assert.Equal(loss, result.Metric("coverage_loss_db"), 0.01);
    }

    [Fact]
    public void A_beam_is_solved_as_its_own_job_is()
    {
        var (book, alone) = (Jobs.Solve($"{Line}amplitude_step: 1\nbeams: [0, 30]"), Jobs.Solve($"{Line}amplitude_step: 1\nsteer: 30"));
        Assert.Equal(alone["metrics"].ToJsonString(), book["design"]["beams"][1]["metrics"].ToJsonString());
    }

    [Fact]
    public void Beams_that_the_efficiency_limits_stay_near_their_ideal_with_one_start()
    {
        const string Panel = "kind: weights\narray: {grid: [16, 16]}\nphase_bits: 6\namplitude_step: 0.5\nstarts: 1\n";
        var beams = Jobs.Solve(Panel + "beams: {azimuth: [-45, 45], elevation: [-30]}")["design"]["beams"].AsArray();
        Assert.All(beams, beam => Assert.InRange(beam.Metric("taper_efficiency"), 0.5, 0.51));
        Assert.All(beams, beam => Assert.InRange(beam.Metric("peak_sidelobe_db") - beam.Metric("ideal_sidelobe_db"), -0.2, 0.6));
    }

    [Theory]
    [InlineData("{grid: [4, 3]}")]
    [InlineData("{cylinder: {radius: 1.5, columns: 5, rows: 3, arc: 90}}")]
    public void Evaluate_measures_the_first_beam_at_its_own_steering(string array)
    {
        var text = $"kind: weights\narray: {array}\nphase_bits: 4\namplitude_step: 1\nstarts: 1\nbeams: [-20, 15]";
        var run = Jobs.Run(Jobs.Parse(text));
        var first = System.Text.Json.Nodes.JsonNode.Parse(run.Files[FileNames.Result])["design"]["beams"][0];
        Assert.Equal(first.Metric("peak_sidelobe_db"), Evaluations.Of(run).Metric("peak_sidelobe_db"), 1e-3);
        Assert.Equal(first.Metric("peak_sidelobe_db"), Evaluations.Of(run, Evaluations.Service(text)).Metric("peak_sidelobe_db"), 1e-3);
    }

    [Theory]
    [InlineData("beams: [0, 10]", "one of amplitude_step, amplitude_bits and phase_only")]
    [InlineData("beams: [0, 10]\nphase_only: true\nsteer: 5", "remove steer")]
    [InlineData("beams: [0, 40]\nphase_only: true\nmask: [{azimuth: [35, 45], max: -30}]", "for beam 1, at azimuth 40")]
    public void A_codebook_that_cannot_be_is_refused(string keys, string saying) => Assert.Contains(saying, Jobs.Refusal(Line + keys));
}
