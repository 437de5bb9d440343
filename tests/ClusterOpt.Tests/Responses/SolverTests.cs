using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Patterns;
using ClusterOpt.Formats.Text;
using Xunit.Abstractions;

namespace ClusterOpt.Tests.Responses;

/// <summary>nec2c as the judge. Decks are written here, at a wavelength of 1 m, and share no code with the product's.</summary>
public sealed class SolverTests(ITestOutputHelper log) : IDisposable
{
    private const int Segments = 9,
        Feed = 5;

    private readonly Scratch _files = new();

    /// <summary>A wire's two ends about its place, and its radius.</summary>
    private (Direction From, Direction To, double Radius) _wire = (new(0, -0.235, 0.25), new(0, 0.235, 0.25), 0.002);

    public void Dispose() => _files.Dispose();

    [Needs(Need.Nec)]
    public async Task Two_dipoles_couple_as_nec2c_finds()
    {
        var source = await Source();
        foreach (var offset in (Point[])[new(0.2, 0), new(0.5, 0), new(0, 0.5), new(0.35, 0.35), new(1.4, 0.9)])
        {
            var currents = Currents(await Solve([default, offset], source, [1, 0], "XQ"));
            var theirs = -currents[Segments..].Aggregate(Complex.Add) / currents[..Segments].Aggregate(Complex.Add);
            Assert.InRange((Dipole.Usual.Coupling.At(offset, 1) - theirs).Magnitude, 0, 0.01 * theirs.Magnitude + 5e-4);
        }
    }

    [Needs(Need.Nec)]
    public async Task A_sweep_of_two_slanted_wires_predicts_their_array_of_40()
    {
        _wire = (new(-0.13, -0.13, 0.2), new(0.13, 0.13, 0.2), 0.001);
        var (source, sweep) = (await Source(), new StringBuilder("dx,dy,s21_re,s21_im,s11_re,s11_im\n"));
        foreach (var distance in (double[])[0.5, 0.6, 0.75, 1, 1.5, 2.2, 3.2])
        {
            foreach (var offset in Enumerable.Range(0, 8).Select(i => Point.Polar(distance, Math.PI * i / 8)))
            {
                var currents = Currents(await Solve([default, offset], source, [1, 0], "XQ"));
                var (s11, s21) = (1 - 2 * source.Real * currents[Feed - 1], -2 * source.Real * currents[Segments + Feed - 1]);
                sweep.AppendLine($"{offset.X:0.######},{offset.Y:0.######},{s21.Real},{s21.Imaginary},{s11.Real},{s11.Imaginary}");
            }
        }
        var files = new Dictionary<string, byte[]>
        {
            ["pairs.csv"] = Encoding.UTF8.GetBytes(sweep.ToString()),
            ["lone.out"] = Encoding.UTF8.GetBytes(await Solve([default], source, [1], Pattern(3))),
        };
        const string Job = """
            {kind: placement, elements: 40, aperture: {shape: circle, radius: 2.8}, mainlobe_radius: 0.27, weights: uniform, starts: 40,
             element: {file: lone.out}, coupling: {pairs: pairs.csv}}
            """;
        async Task<(double Ours, double Theirs)> Levels(string job)
        {
            var result = Jobs.Solve(job, files);
            var gains = Gains(await Solve(result.Layout().Positions, source, result.Layout().Weights, Pattern(1.5)));
            var peak = gains.Where(gain => gain.Key.Sines.Length >= 0.27).Max(gain => gain.Value);
            return (result.Metric("peak_sidelobe_db"), 20 * Math.Log10(peak / gains[Direction.Broadside]));
        }
        var (coupled, blind) = (await Levels(Job), await Levels(Job.Replace("{pairs: pairs.csv}", "none")));
        log.WriteLine($"Ours and nec2c's: {coupled} with the sweep, and {blind} without.");
        Assert.Equal(coupled.Theirs, coupled.Ours, 0.5);
        Assert.InRange(blind.Theirs - coupled.Theirs, 1, 20);
    }

    [Needs(Need.Nec)]
    public async Task Embedded_patterns_from_nec2c_give_nulls_that_it_confirms()
    {
        var (source, positions, files) = (await Source(), Layout.Grid(12, 1, 0.5, 1).Positions, new Dictionary<string, byte[]>());
        for (var port = 0; port < positions.Length; port++)
        {
            Complex[] volts = [.. positions.Select((_, n) => n == port ? Complex.One : 0)];
            files[$"port{port}.out"] = Encoding.UTF8.GetBytes(await Solve(positions, source, volts, Pattern(3)));
        }
        const string Job = "{kind: weights, array: {grid: 12}, steer: 15, mainlobe_radius: 0.22, mask: [{azimuth: [-42, -34], max: -55}], ";
        async Task<(double Null, double Sidelobe, double Ours)> Levels(string element)
        {
            var result = Jobs.Solve($"{Job}{element}}}", files);
            var gains = Gains(await Solve(positions, source, result.Layout().Weights, "RP 0 721 1 1000 -90 0 0.25 0"));
            var beam = gains.MinBy(gain => gain.Key.AngleTo(new Bearing(15, 0).Direction));
            double Highest(Func<Direction, bool> counts) => 20 * Math.Log10(gains.Where(g => counts(g.Key)).Max(g => g.Value) / beam.Value);
            return (
                Highest(q => Bearing.Of(q).Azimuth is >= -42 and <= -34),
                Highest(q => Math.Abs(q.U - beam.Key.U) >= 0.22),
                result.Metric("peak_sidelobe_db")
            );
        }
        var (embedded, blind) = (await Levels("element: {files: port*.out}"), await Levels("element: {dipole: {}}, coupling: none"));
        log.WriteLine($"The null, the sidelobe and ours: {embedded} with embedded patterns, and {blind} without.");
        Assert.InRange(embedded.Null, -60, -54.5);
        Assert.Equal(embedded.Sidelobe, embedded.Ours, 0.1);
        Assert.InRange(blind.Null, -50, 0);
    }

    [Needs(Need.Nec)]
    public async Task Verify_and_the_exported_deck_confirm_a_run()
    {
        const string Job = """
            {kind: weights, frequency: 28 GHz, band: [27 GHz, 29 GHz], array: {grid: [6, 3], spacing: 0.55}, steer: 20, failed: [4],
             mask: [{azimuth: [-50, -45], elevation: [0, 0], max: -35}], element: {dipole: {}}}
            """;
        foreach (var (name, text) in Jobs.Run(Jobs.Parse(Job)).Files)
            _files.Write(name, text);
        var result = Jobs.ReadJson(_files.Root, "result.json");
        (await Child.Run("verify", _files.Root)).Succeeded();
        var verified = JsonNode.Parse((await Child.Run("verify", _files.Root, "--json")).Succeeded().Out);
        Assert.True((bool)verified["agrees"]);
        Assert.Equal(result.Metric("peak_sidelobe_db"), verified.Metric("peak_sidelobe_db"), 0.02);
        Assert.Equal(result.Metric("peak_sidelobe_db"), verified.Metric("nec2c_peak_sidelobe_db"), 0.3);
        Assert.Equal(1, File.ReadAllText(_files["report.html"]).AsSpan().Count("Verified with nec2c"));

        (await Child.Run("export", _files.Root, "--to", "nec", "--out", _files["array.nec"])).Succeeded();
        Assert.All(File.ReadAllLines(_files["array.nec"]), card => Assert.InRange(card.Length, 2, 80));
        await Nec.RunAsync(_files["array.nec"], _files["array.out"]);
        var gains = Gains(File.ReadAllText(_files["array.out"]));
        var (beam, radii) = (gains.MinBy(gain => gain.Key.AngleTo(new Bearing(20, 0).Direction)), result["job"]["mainlobe_radius"]);
        bool Counts(Direction q) => double.Hypot((q.U - beam.Key.U) / (double)radii[0], q.V / (double)radii[1]) >= 1;
        var nominal = verified["cases"].AsArray().Single(each => (double)each["frequency_ratio"] == 1);
        var level = 20 * Math.Log10(gains.Where(gain => Counts(gain.Key)).Max(gain => gain.Value) / beam.Value);
        Assert.Equal((double)nominal["clusteropt"]["peak_sidelobe_db"], level, 0.3);
    }

    [Needs(Need.Unix)]
    public async Task Verify_says_what_it_needs()
    {
        async Task<Finished> Verify(string element)
        {
            foreach (var (name, text) in Jobs.Run(Jobs.Parse($"{{kind: weights, array: {{grid: 4}}, element: {element}}}")).Files)
                _files.Write(name, text);
            return await Child.RunProgram("dotnet", [Child.Tool, "verify", _files.Root], new() { ["PATH"] = _files.Root });
        }
        (await Verify("{dipole: {}}")).Exited(1, "apt install nec2c");
        (await Verify("{cosine: 1}")).Exited(2, "no element.dipole");
    }

    private static string Pattern(double step) => $"RP 0 {90 / step + 1} {360 / step} 1000 0 0 {step} {step}";

    private static Complex[] Currents(string output) =>
        [
            .. output
                .Split("CURRENTS AND LOCATION")[1]
                .Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(cells => cells.Length == 10 && cells[0].All(char.IsAsciiDigit))
                .Select(cells => new Complex(double.Parse(cells[6]), double.Parse(cells[7]))),
        ];

    private static Dictionary<Direction, double> Gains(string output) =>
        PatternFile
            .Parse(new UserFile("nec.out", Encoding.UTF8.GetBytes(output)))
            .Samples.DistinctBy(sample => Direction.FromDegrees(sample.Theta, sample.Phi ?? 0))
            .ToDictionary(sample => Direction.FromDegrees(sample.Theta, sample.Phi ?? 0), sample => sample.Field);

    private async Task<Complex> Source() => Complex.Conjugate(1 / Currents(await Solve([default], 0, [1], "XQ"))[Feed - 1]);

    private async Task<string> Solve(Point[] places, Complex source, Complex[] volts, string request)
    {
        static string End(Point place, Direction end) => $"{place.X + end.U:0.#####} {place.Y + end.V:0.#####} {end.W}";
        string[] cards =
        [
            "CM test\nCE",
            .. places.Select((p, n) => $"GW {n + 1} {Segments} {End(p, _wire.From)} {End(p, _wire.To)} {_wire.Radius}"),
            "GE 1\nGN 1\nFR 0 1 0 0 299.792458 0",
            .. places.Select((_, n) => $"LD 4 {n + 1} {Feed} {Feed} {source.Real:0.###} {source.Imaginary:0.###}"),
            .. volts.Index().Where(v => v.Item != 0).Select(v => $"EX 0 {v.Index + 1} {Feed} 0 {v.Item.Real:G7} {v.Item.Imaginary:G7}"),
            $"{request}\nEN\n",
        ];
        await Nec.RunAsync(_files.Write("deck.nec", string.Join('\n', cards)), _files["deck.out"]);
        return File.ReadAllText(_files["deck.out"]);
    }
}
