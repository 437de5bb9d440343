using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Subarrays;

public class TurnedTileTests
{
    private const string Module = "subarray: {positions: [[0, 0], [0.6, 0.1], [0.2, 0.55], [-0.4, 0.35]], footprint: [1.6, 1.3]}";

    private const string Panel = """
        kind: subarrays
        count: 4
        aperture: {shape: polygon, vertices: [[-3, -3], [3, -3], [3, 0.5], [0.5, 0.5], [0.5, 3], [-3, 3]]}
        keep_out: [{shape: circle, radius: 0.4, centre: [-1, -1]}]
        max_beamwidth_product: 150
        starts: 2
        """;

    private static readonly Point[] Offsets = [new(0, 0), new(0.6, 0.1), new(0.2, 0.55), new(-0.4, 0.35)];

    [Fact]
    public void Boxes_overlap_exactly_when_clipping_one_by_the_other_leaves_an_area() =>
        Properties.ForRandom(500, random =>
        {
            TurnedBox Draw() =>
                new(new(random.Normal(), random.Normal()), new(random.Uniform(0.2, 3), 1), Point.Polar(1, random.Uniform(0, 7)));
            var (first, second) = (Draw(), Draw());
            var depth = first.Into(second).Depth;
            if (Math.Abs(depth) > 1e-3)
                Assert.Equal(depth > 0, SharedArea(first.Corners, second.Corners) > 1e-9);
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_gradient_matches_finite_differences(bool mayTurn)
    {
        // These tiles overlap, stick out and miss the beam's limits.
        var job = new SubarrayJob(4, Tile.Of(Offsets, new Point(2.2, 1.9)), Aperture.Circle(2.6))
        {
            MayTurn = mayTurn,
            MaxProduct = 120,
            MaxEccentricity = 0.1,
        };
        var poses = new Poses([new(-1.3, -0.9), new(0.5, -1.1), new(1.7, 0.8), new(-0.4, 1.2)], mayTurn ? [0.3, -1.1, 2.2, 0.9] : null);
        var cost = new TileCost(job, new TileSamples(job), isPolish: false);
        cost.SetSamples(poses, 0, 1.1);
        Numbers.AssertGradient((x, gradient) => cost.Evaluate(x, 16, 3, gradient), cost.Variables(poses), 2e-3, 3e-4);
    }

    [Fact]
    public void Turned_tiles_keep_their_shape_stay_clear_and_give_the_reported_level()
    {
        var files = Jobs.Run(Jobs.Parse($"{Panel}\n{Module}\nrotate: true\nfixed: [[1.5, -2]]\nrounds: 1")).Files;
        var result = JsonNode.Parse(files["result.json"]);
        var (design, centres) = (result["design"], result["design"]["centres"].Points());
        double[] angles = [.. design["angles_deg"].AsArray().Select(angle => double.DegreesToRadians((double)angle))];
        Assert.Equal((new Point(1.5, -2), 0), (centres[0], angles[0]));
        Assert.Contains(angles, angle => Math.Abs(Math.Sin(2 * angle)) > 0.05);

        Point[] expected = [.. centres.SelectMany((at, k) => Offsets.Select(offset => at + offset.Turned(Point.Polar(1, angles[k]))))];
        var rows = files["elements.csv"].Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(row => row.Split(',')).ToArray();
        double Cell(int row, int column) => double.Parse(rows[row][column], System.Globalization.CultureInfo.InvariantCulture);
        foreach (var (n, position) in expected.Index())
            Assert.InRange((new Point(Cell(n, 0), Cell(n, 1)) - position).Length, 0, 1e-9);

        UserFile Named(string name) => new(name, Encoding.UTF8.GetBytes(files[name]));
        var array = ExportedArray.Read([Named("elements.csv")], Named("result.json"), new(new(Wavelength: 1), 3e8));
        Assert.Equal((double.RadiansToDegrees(angles[2]) + 360) % 360, array.Elements[11].RotationDeg, 1e-9);

        Point[][] outlines = [.. design["outlines"].AsArray().Select(outline => outline.Points())];
        Point[] keepOut = [.. Aperture.Circle(0.4).Outline.Select(corner => corner - new Point(1, 1))];
        Point[][] forbidden = [new Box(new(0.5, 0.5), new(9, 9)).Corners, keepOut];
        foreach (var (k, outline) in outlines.Index())
        {
            Assert.Equal(1.6 * 1.3, SharedArea(outline, Aperture.Rectangle(6, 6).Outline), 1e-7);
            Assert.All(outlines.Take(k).Concat(forbidden), other => Assert.InRange(SharedArea(outline, other), 0, 1e-7));
        }

        var (layout, spread) = (Layout.Uniform(expected), Symmetric2.Covariance(expected));
        bool IsSidelobe(Point q) => q.Length <= 1 && Math.Tau * Math.Sqrt(spread.Form(q)) >= 1.8;
        double Level(double[] q) => IsSidelobe(new Point(q[0], q[1])) ? layout.Field(q[0], q[1]).Magnitude : 0;
        Assert.Equal(20 * Math.Log10(BruteForce.Highest(Level, (-1, 1), (0, 1)) / 16), result.Metric("peak_sidelobe_db"), 0.02);
        Assert.InRange(result.Metric("beamwidth_product_deg2"), 0, 150.001);
    }

    [Fact]
    public void A_file_drawn_from_a_corner_is_centred_and_gets_a_footprint()
    {
        var files = new Dictionary<string, byte[]> { ["module.csv"] = Encoding.UTF8.GetBytes("x_mm,y_mm\n10,10\n15,10\n10,16\n") };
        var job = Jobs.Parse($"{Panel}\nfrequency: 29.9792458 GHz\nsubarray: {{file: module.csv}}", files);
        Assert.Contains(job.Notes, note => note.Contains("centred on its footprint", StringComparison.Ordinal));
        var design = JsonNode.Parse(Jobs.Run(job).Files["result.json"])["design"];
        Assert.InRange((Box.Around(design["outlines"][0].Points()).Size - new Point(1, 1.1)).Length, 0, 1e-9);
    }

    [Theory]
    [InlineData($"{Module}\nmethod: prefix-tree", "use method: annealing")]
    [InlineData("subarray: {grid: [2, 2]}\nrotate: true\nelement: 3gpp-38.901", "rotate: would turn each tile's elements")]
    [InlineData("subarray: {positions: [[0, 0], [2, 0]], footprint: 1}", "subarray.footprint: must be larger")]
    [InlineData("subarray: {positions: [[0, 0], [0, 0], [0.5, 0]]}", "stand in one place")]
    [InlineData("subarray: {grid: 2, positions: [0, 1]}", "give exactly one of")]
    public void What_cannot_be_modelled_is_refused(string keys, string cure) => Assert.Contains(cure, Jobs.Refusal($"{Panel}\n{keys}"));

    /// <summary>Sutherland and Hodgman's clipping of one convex polygon by another, both anticlockwise.</summary>
    private static double SharedArea(Point[] subject, Point[] window)
    {
        static IEnumerable<(Point From, Point To)> Sides(Point[] corners) => corners.Zip(corners.Skip(1).Concat(corners.Take(1)));
        foreach (var (from, to) in Sides(window))
        {
            var kept = new List<Point>();
            foreach (var (a, b) in Sides(subject))
            {
                var (atA, atB) = ((to - from).Cross(a - from), (to - from).Cross(b - from));
                if (atA >= 0)
                    kept.Add(a);
                if (atA >= 0 != atB >= 0)
                    kept.Add(a + (b - a) * (atA / (atA - atB)));
            }
            subject = [.. kept];
        }
        return Math.Abs(Sides(subject).Sum(side => side.From.Cross(side.To))) / 2;
    }
}
