using System.Text;
using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

/// <summary>Identical boards, multiplexers, and the files that builders get.</summary>
public sealed class HardwareTests
{
    private const string Tiles = "kind: tiling\nfrequency: 10 GHz\nsites: {grid: [4, 4]}\ntile: domino\nscan: 20\nstarts: 1";

    [Theory]
    [InlineData("elements: 15\naperture: {shape: rectangle, width: 4, height: 3}", 5)]
    [InlineData("elements: 12\naperture: {shape: circle, radius: 2}\nkeep_out: [{shape: circle, radius: 0.4, centre: [1, 0]}]", 3)]
    [InlineData("elements: 10\naperture: {shape: line, length: 6}", 2)]
    [InlineData("max_sidelobe: -9\naperture: {shape: circle, radius: 2}", 4)]
    public void Each_board_is_the_first_one_turned(string keys, int boards)
    {
        var files = Run($"kind: placement\nsymmetry: {boards}\nstarts: 4\n{keys}");
        var rows = Rows(files[FileNames.Elements]);
        var each = rows.Length / boards;
        Assert.Equal(0, rows.Length % boards);
        foreach (var (n, row) in rows.Index())
        {
            var (board, first) = (n / each, rows[n % each]);
            var turned = new Complex(first["x"], first["y"]) * Complex.FromPolarCoordinates(1, Math.Tau * board / boards);
            Assert.Equal((n, board), ((int)row["label"], (int)row["board"]));
            Assert.InRange((turned - new Complex(row["x"], row["y"])).Magnitude + Math.Abs(row["w_re"] - first["w_re"]), 0, 1e-9);
        }
        if (!keys.Contains("line", StringComparison.Ordinal))
        {
            var outlines = System.Text.Json.Nodes.JsonNode.Parse(files[FileNames.Result])["design"]["outlines"];
            Assert.All(rows, row => Assert.True(Aperture.Polygon(outlines[(int)row["board"]].Points()).Contains(new(row["x"], row["y"]))));
        }
        Assert.True(Spacing.Smallest(rows.Select(row => new Point(row["x"], row["y"]))) > 0.5 - 1e-6);
    }

    [Theory]
    [InlineData("{banks: 2}", 6)]
    [InlineData("{banks: 2}", 4)]
    [InlineData("{block: [2, 1]}", 6)]
    [InlineData("[[0, 1, 2], [5, 6], [9, 11]]", 8)]
    public void Thinning_finds_the_best_choice_with_one_site_to_a_group(string groups, int elements)
    {
        var files = Run($"kind: thinning\nsites: {{grid: 12}}\ngroups: {groups}\nelements: {elements}\nmainlobe_radius: 0.25\nstarts: 4");
        int Group(int site) =>
            groups[1] == '['
                ? site switch
                {
                    1 or 2 => 0,
                    6 => 5,
                    11 => 9,
                    _ => site,
                }
            : groups.Contains("banks", StringComparison.Ordinal) ? site % 6
            : site / 2;
        double LevelDb(int[] on) =>
            20
            * Math.Log10(
                Scalars
                    .Spaced(0.25, 1, 400)
                    .Max(u => on.Aggregate(Complex.Zero, (sum, n) => sum + Complex.FromPolarCoordinates(1, Math.PI * n * u)).Magnitude)
                    / on.Length
            );
        var best = Enumerable
            .Range(0, 1 << 12)
            .Select(mask => Enumerable.Range(0, 12).Where(site => (mask >> site & 1) == 1).ToArray())
            .Where(on => on.Length == elements && on.DistinctBy(Group).Count() == elements)
            .Min(LevelDb);
        var rows = Rows(files[FileNames.Elements]);
        int[] sites = [.. rows.Select(row => (int)Math.Round(2 * row["x"] + 5.5))];
        Assert.Equal((elements, elements), (sites.DistinctBy(Group).Count(), rows.DistinctBy(row => row["channel"]).Count()));
        Assert.Equal(best, LevelDb(sites), 0.01);
    }

    [Fact]
    public void Banks_that_are_all_in_use_get_a_warning() =>
        Assert.Contains(
            "-13 dB",
            Jobs.Solve("kind: thinning\nsites: {grid: [6, 6]}\ngroups: {banks: 2}\nelements: 18\nstarts: 1")["warnings"].ToString()
        );

    [Theory]
    [InlineData("placement\nelements: 10\nsymmetry: 3\naperture: {shape: circle, radius: 2}", "give elements as 9 or 12")]
    [InlineData("placement\nelements: 9\nsymmetry: 3\naperture: {shape: line, length: 9}", "half a turn")]
    [InlineData("placement\nelements: 9\nsymmetry: 3\naperture: {shape: circle, radius: 2}\nelement: {dipole: {}}", "face one way")]
    [InlineData("thinning\nsites: {grid: 9}\nelements: 3\ngroups: {banks: 2}", "no 2 equal banks")]
    [InlineData("thinning\nsites: {grid: 8}\nelements: 5\ngroups: {banks: 2}", "4 channels for 5 elements")]
    [InlineData("thinning\nsites: {grid: 8}\nelements: 3\ngroups: [[0, 1], [1, 2]]", "list it once")]
    public void Boards_and_groups_that_cannot_be_are_refused(string job, string saying) =>
        Assert.Contains(saying, Jobs.Refusal($"kind: {job}"));

    [Fact]
    public void A_virtual_element_is_the_sum_of_the_two_that_it_names()
    {
        var files = Run(File.ReadAllText(Repository.SmallJob("mimo.minimax")));
        var (transmit, receive) = (Rows(files[FileNames.Transmit]), Rows(files[FileNames.Receive]));
        Assert.All(Rows(files[FileNames.Virtual]), row =>
            Assert.Equal(
                transmit.Single(t => t["label"] == row["tx"])["x"] + receive.Single(r => r["label"] == row["rx"])["x"],
                row["x"],
                1e-12
            )
        );
    }

    [Fact]
    public void A_tiling_s_files_have_its_labels_its_outlines_and_its_shared_phases()
    {
        var files = Run(Tiles);
        var rows = Rows(files[FileNames.Elements]);
        var array = ExportedArray.Read([Named(files, FileNames.Elements)], Named(files, FileNames.Result), new(new(), Steer: (20, 30)));
        Assert.All(rows.GroupBy(row => row["channel"]), tile =>
            Assert.Single(tile.DistinctBy(row => array.Elements[(int)row["label"]].Weight))
        );

        var drawing = ExportFormat.Named("dxf").Write(array);
        Assert.All(rows, row => Assert.Contains($"\n1\nE{row["label"]}\n", drawing));
        Assert.Equal(8, drawing.Split("POLYLINE\n8\nTILES").Length - 1);

        var placed = ExportFormat.Named("pcb").Write(array);
        var back = GeometryFile.Read(new("placement.csv", Encoding.UTF8.GetBytes(placed)), new(Wavelength: array.Wavelength));
        Assert.All(rows, row => Assert.InRange((back.Points[(int)row["label"]].Sines - new Point(row["x"], row["y"])).Length, 0, 1e-6));
        Assert.StartsWith("E15,", placed.Split('\n')[16]);
    }

    [Fact]
    public void Shared_channels_are_not_steered_element_by_element() =>
        Assert.Contains(
            "share channels",
            Assert
                .Throws<BadInputException>(() => new EvaluationResult(Named(Run(Tiles), FileNames.Elements), new(), new(MaxScan: 20)))
                .Message
        );

    [Fact]
    public void A_radars_placement_file_reads_back_as_its_two_sides()
    {
        const string Side = "aperture: {shape: line, length: 3}";
        var files = Run($"kind: mimo\nfrequency: 60 GHz\nstarts: 1\ntransmit: {{elements: 2, {Side}}}\nreceive: {{elements: 3, {Side}}}");
        UserFile[] sides = [Named(files, FileNames.Transmit), Named(files, FileNames.Receive)];
        var array = ExportedArray.Read(sides, Named(files, FileNames.Result), new(new()));
        var board = new UserFile("board.csv", Encoding.UTF8.GetBytes(ExportFormat.Named("pcb").Write(array)));
        var options = new GeometryOptions(Wavelength: array.Wavelength);
        double Level(UserFile file, UserFile second) =>
            (double)EvaluationResult.Of(file, second, options, new(), null).Design.Metrics["peak_sidelobe_db"];
        Assert.Equal(Level(sides[0], sides[1]), Level(board, null), 1e-4);
        Assert.Contains("give it to evaluate alone", Assert.Throws<BadInputException>(() => Level(board, board)).Message);
    }

    [Theory]
    [InlineData("keep_out: [{shape: circle, radius: 7 mm, centre: [12, -7]}]", "0.5", "keep_out[0] lies outside the aperture")]
    [InlineData("", "6", "grating lobe")]
    public void A_forgotten_unit_is_warned_of(string keys, string spacing, string warning) =>
        Assert.Contains(
            Jobs.Parse($"{Tiles.Replace("[4, 4]", $"[4, 4], spacing: {spacing}")}\n{keys}").Notes,
            note => note.Contains(warning, StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("tile: [[0, 0], [1, 0]]", "write a single one as [[[0, 0], [1, 0]]]")]
    [InlineData("tile: domino\naperture: {shape: circle, radius: 20 mm}", "sites.spacing has no unit")]
    public void A_newcomers_slip_gets_its_cure(string keys, string cure) =>
        Assert.Contains(cure, Jobs.Refusal($"kind: tiling\nfrequency: 10 GHz\nsites: {{grid: [4, 4], spacing: 6}}\n{keys}"));

    private static Dictionary<string, string> Run(string job) => Jobs.Run(Jobs.Parse(job)).Files;

    private static UserFile Named(Dictionary<string, string> files, string name) => new(name, Encoding.UTF8.GetBytes(files[name]));

    private static Dictionary<string, double>[] Rows(string table)
    {
        var lines = Array.ConvertAll(table.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => line.Split(','));
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells.Select(double.Parse)).ToDictionary())];
    }
}
