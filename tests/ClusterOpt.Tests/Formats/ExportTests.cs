using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

public sealed partial class ExportTests(Xunit.Abstractions.ITestOutputHelper log) : IDisposable
{
    private static readonly GeometrySettings AtTenGigahertz = new(Frequency: "10 GHz");

    /// <summary>A sunflower with a slight taper.</summary>
    private static readonly Layout Sparse = new(
        [.. Enumerable.Range(0, 20).Select(k => Point.Polar(0.52 * Math.Sqrt(k + 0.5), 2.399963 * k))],
        [.. Enumerable.Range(0, 20).Select(k => (Complex)(1 - k / 50.0))]
    );

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("hfss", null)]
    [InlineData("cst", null)]
    [InlineData("feko", "x,y,z,amplitude,phase")]
    [InlineData("acoular", null)]
    public void A_table_reads_back_with_its_steering(string format, string columns)
    {
        var settings = AtTenGigahertz with { Columns = columns, Unit = columns is null ? null : "m" };
        var read = GeometryFile.Read(Text("exported", Export(format, Sparse, (25, 40))), settings.Options).Array.Layout;
        var expected = format == "acoular" ? Layout.Uniform(Sparse.Positions) : Sparse.Steered(Direction.FromDegrees(25, 40).Sines);
        Assert.All(Enumerable.Range(0, Sparse.Count), k =>
            Assert.Equal(0, (read.Positions[k] - expected.Positions[k]).Length + (read.Weights[k] - expected.Weights[k]).Magnitude, 1e-9)
        );
    }

    [Needs(Need.Nec)]
    public async Task Nec_finds_the_steered_beam_where_we_do()
    {
        await Nec.RunAsync(_files.Write("array.nec", Export("nec", Sparse, (25, 40))), _files["array.out"]);
        var table = File.ReadAllText(_files["array.out"]).Split("RADIATION PATTERNS")[1];
        double Cell(Match row, int column) => double.Parse(row.Groups[column].Value, CultureInfo.InvariantCulture);
        (Direction At, double Db)[] gains =
        [
            .. PatternRow().Matches(table).Select(row => (Direction.FromDegrees(Cell(row, 1), Cell(row, 2)), Cell(row, 3))),
        ];
        var (beam, top) = (Direction.FromDegrees(25, 40), gains.MaxBy(gain => gain.Db));
        Assert.InRange(double.RadiansToDegrees(Math.Acos(Math.Min(top.At.Dot(beam), 1))), 0, 2);

        var steered = Sparse.Steered(beam.Sines);
        double Uncoupled(Direction q) =>
            20 * Math.Log10(steered.Field(q.U, q.V).Magnitude * double.CosPi(q.V / 2) / Math.Sqrt(1.000001 - q.V * q.V) + 1e-9);
        var outside = Array.FindAll(gains, gain => (gain.At.Sines - beam.Sines).Length > 0.3);
        var (coupled, ours) = (outside.Max(gain => gain.Db) - top.Db, outside.Max(gain => Uncoupled(gain.At)) - Uncoupled(beam));
        log.WriteLine($"The peak sidelobe is {coupled:0.00} dB with coupling, and {ours:0.00} dB without.");
        Assert.Equal(ours, coupled, 3.0);
    }

    [Fact]
    public void Dipoles_that_would_touch_are_refused_and_a_dead_one_has_no_source()
    {
        Assert.Contains("--dipole-length", Assert.Throws<BadInputException>(() => Export("nec", Layout.Grid(2, 2, 0.5, 0.5))).Message);
        Assert.Equal(2, Export("nec", new Layout([new(0, 0), new(1, 0), new(2, 0)], [1, 0, 1])).Split("\nEX ").Length - 1);
    }

    [Needs(Need.Ezdxf)]
    public async Task A_runs_drawing_has_its_outline_keep_out_and_elements_and_passes_an_audit()
    {
        const string Job = """
            {kind: placement, frequency: 10 GHz, elements: 5, starts: 2, aperture: {shape: rectangle, width: 90 mm, height: 60 mm},
             keep_out: [{shape: circle, radius: 7 mm}]}
            """;
        foreach (var (name, text) in Jobs.Run(Jobs.Parse(Job)).Files)
            _files.Write(name, text);
        (await Child.Run("export", _files.Root, "--to", "dxf", "--out", _files["board.dxf"])).Succeeded();
        var drawing = File.ReadAllText(_files["board.dxf"]);
        Assert.Contains("VERTEX\n8\nOUTLINE\n10\n45\n20\n30\n", drawing);
        Assert.Contains("CIRCLE\n8\nKEEP_OUT\n10\n0\n20\n0\n30\n0\n40\n7\n", drawing);
        Assert.Equal(5, drawing.Split("CIRCLE\n8\nELEMENTS").Length - 1);
        Assert.Contains("No errors found", (await Child.RunProgram("ezdxf", ["audit", _files["board.dxf"]])).Succeeded().Out);
    }

    [Needs(Need.Python)]
    public async Task The_Python_recipe_in_the_manual_runs()
    {
        var recipe = File.ReadAllText(Repository.PathOf("docs", "export.md")).Split("```python\n")[1].Split("```")[0];
        var script = _files.Write(
            "recipe.py",
            $"import os\nos.chdir(r'{_files.Root}')\n{recipe.Replace("[\"clusteropt\",", $"[\"dotnet\", r'{Child.Tool}',")}"
        );
        Assert.StartsWith("16 elements reach -3", (await Child.RunProgram("python3", [script])).Succeeded().Out);
    }

    private static UserFile Text(string name, string text) => new(name, Encoding.UTF8.GetBytes(text));

    private static string Export(string format, Layout layout, (double, double)? steer = null) =>
        ExportFormat
            .Named(format)
            .Write(
                ExportedArray.Read(
                    [Text("elements.csv", Csv.Elements(layout, null))],
                    null,
                    new(AtTenGigahertz.Options, AtTenGigahertz.Hertz, steer)
                )
            );

    [GeneratedRegex(@"^ +(\d+\.\d\d) +(\d+\.\d\d) +-?[\d.]+ +-?[\d.]+ +(-?[\d.]+) ", RegexOptions.Multiline)]
    private static partial Regex PatternRow();
}
