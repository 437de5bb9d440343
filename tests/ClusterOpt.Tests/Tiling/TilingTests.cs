using ClusterOpt.Algorithms.Tiling;

namespace ClusterOpt.Tests.Tiling;

public sealed class TilingTests
{
    [Theory]
    [InlineData(4, 4, 36)]
    [InlineData(8, 5, 14_824)]
    public void Placements_give_the_known_counts_of_domino_tilings(int columns, int rows, int count) =>
        Assert.Equal(count, Covers(Dominoes(columns, rows).Placements).Count());

    [Fact]
    public void The_search_matches_an_exhaustive_one()
    {
        var job = Dominoes(8, 5) with
        {
            MinEfficiency = 1,
            MainlobeRadii = new(0.3, 0.45),
            Service = new() { Scan = Sector.Of(30, 0), Element = ElementPattern.Cosine(1) },
            Starts = 4,
        };
        var found = job.Solve().Metrics.PeakSidelobeDb.Value;

        // No level is below that of a sample, so only the covers whose samples all lie under ours can beat it.
        Point[] views =
        [
            .. from u in Scalars.Spaced(-1, 1, 41) from v in Scalars.Spaced(-1, 1, 31) where u * u + v * v < 1 select new Point(u, v),
        ];
        var samples = views
            .Where(q => Scalars.Square((q.X - 0.5) / 0.3) + Scalars.Square(q.Y / 0.45) > 1)
            .Append(new Point(0.5, 0))
            .ToArray();
        var fields = Array.ConvertAll(job.Placements.Sites, tile =>
            Array.ConvertAll(samples, q =>
                Math.Sqrt(1 - q.LengthSquared) * Field([.. tile.Select(site => job.Sites[site])], q, new(0.5, 0))
            )
        );
        bool MayWin(int[] cover)
        {
            var tiles = cover.Distinct().ToArray();
            double Size(int sample) => tiles.Aggregate(Complex.Zero, (sum, tile) => sum + fields[tile][sample]).Magnitude;
            var ceiling = Size(samples.Length - 1) * Math.Pow(10, (found + 0.01) / 20);
            return Enumerable.Range(0, samples.Length - 1).All(sample => Size(sample) < ceiling);
        }
        double LevelDb(int[] cover) =>
            Ranking.SearchedDb(job.With(new(cover)), job.With(new(cover)).Drive(Layout.Uniform([.. job.Sites])), Thoroughness.Ranking);
        Assert.Equal(Covers(job.Placements).Where(MayWin).Min(LevelDb), found, 0.02);
    }

    [Fact]
    public void The_level_is_that_of_tiles_steered_at_their_centroids()
    {
        var result = Jobs.Solve(
            "kind: tiling\nsites: {grid: [6, 4]}\ntile: L-tromino\nscan: {azimuth: 20, elevation: 10}\n"
                + "mainlobe_radius: 0.5\nmin_efficiency: 0.9\nstarts: 1"
        );
        var layout = result.Layout();
        int[][] tiles = [.. result["design"]["tiles"].AsArray().Select(tile => tile.AsArray().Select(site => (int)site).ToArray())];
        double Level(double[] x)
        {
            var (q, beam) = (new Bearing(x[0], x[1]).Direction.Sines, new Bearing(x[2], x[3]).Direction.Sines);
            double Size(Point towards) =>
                tiles
                    .Aggregate(Complex.Zero, (sum, tile) =>
                        sum + layout.Weights[tile[0]] * Field([.. tile.Select(n => layout.Positions[n])], towards, beam)
                    )
                    .Magnitude;
            return (q - beam).Length < 0.5 ? -300 : 20 * Math.Log10(Size(q) / Size(beam));
        }
        Assert.Equal(BruteForce.Highest(Level, (-90, 90), (-90, 90), (-20, 20), (-10, 10)), result.Metric("peak_sidelobe_db"), 0.03);
        Assert.Equal(Enumerable.Range(0, 24), tiles.SelectMany(tile => tile).Order());
        Assert.All(tiles, tile => Assert.Single(tile.Select(site => layout.Weights[site]).Distinct()));
        Assert.InRange(result.Metric("taper_efficiency"), 0.9, 1);
    }

    [Fact]
    public void Regular_pairs_have_their_grating_lobe()
    {
        var result = Jobs.Solve("kind: tiling\nsites: {grid: 64}\ntile: domino\nscan: 20\nweights: uniform\nstarts: 1");
        var beam = Scalars.SinDegrees(20);
        Assert.Equal(20 * Math.Log10(double.CosPi((beam - 1) / 2) / double.CosPi(beam / 2)), result.Metric("regular_sidelobe_db"), 0.02);
    }

    [Theory]
    [InlineData("sites: {grid: 12}\ntile: [[[0, 0], [2, 0]]]", true)]
    [InlineData("sites: {grid: [4, 6]}\ntile: L-tromino\nscan: 30", false)]
    public void A_warning_says_when_regular_groups_do_better(string keys, bool areBetter)
    {
        var result = Jobs.Solve($"kind: tiling\nstarts: 1\n{keys}");
        Assert.Equal(areBetter, result.Metric("regular_sidelobe_db") < result.Metric("peak_sidelobe_db") - 0.1);
        Assert.Equal(areBetter, result["warnings"].ToJsonString().Contains("do better here", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_amplitudes_slopes_match_finite_differences(bool isCoupledUnderGains)
    {
        var envelope = new Envelope([new(35, 5), new(70, 0)], isAbsolute: true);
        var dipole = new Dipole(0.45, 0.003, 0.25);
        var job = Dominoes(4, 3) with
        {
            Service = isCoupledUnderGains
                ? new()
                {
                    Scan = Sector.Cone(20),
                    Element = dipole,
                    Coupling = new DipoleCoupling(dipole),
                    Limits = new() { Envelope = envelope },
                }
                : new() { Scan = Sector.Cone(20) },
        };
        var random = new RandomStream(3);
        var descent = new AmplitudeDescent(job, new(job.Cover(random)));
        double[] roots = [.. Enumerable.Range(0, 6).Select(_ => random.Uniform(0.6, 1.2))],
            gradient = new double[6];
        double Cost(int i, double by) => descent.Cost([.. roots.Select((x, k) => k == i ? x + by : x)], 8, new(0.1, 1.1), new double[6]);
        descent.Cost(roots, 8, new(0.1, 1.1), gradient);
        Assert.All(Enumerable.Range(0, 6), i => Assert.Equal((Cost(i, 1e-3) - Cost(i, -1e-3)) / 2e-3, gradient[i], 2e-3));
    }

    [Theory]
    [InlineData("sites: {grid: [5, 5]}\ntile: domino", "the 25 sites make no whole number of tiles of 2")]
    [InlineData("sites: {grid: [6, 6]}\ntile: L-tetromino", "coloured column by column")]
    [InlineData("sites: {grid: [6, 1]}\ntile: L-tromino", "no tile fits over the site")]
    [InlineData("sites: {positions: [[0, 0], [1, 0], [2, 0], [1, 1]]}\ntile: domino", "as a chessboard")]
    [InlineData("sites: {grid: [3, 3]}\ntile: L-tromino", "no cover was found")]
    [InlineData("sites: {positions: [0, 0.5, 1.3, 1.9]}\ntile: domino", "must stand on a rectangular or a triangular grid")]
    [InlineData("sites: {grid: [4, 3]}\ntile: [domino, L-tromino]", "add max_channels, from 4 to 6")]
    [InlineData("sites: {grid: [4, 3]}\ntile: domino\nmax_channels: 5", "at least 6")]
    public void What_cannot_be_tiled_is_refused_with_the_reason(string keys, string reason) =>
        Assert.Contains(reason, Jobs.Refusal($"kind: tiling\nscan: 10\n{keys}"));

    [Theory]
    [InlineData("rectangular")]
    [InlineData("triangular")]
    public void Tiles_of_several_sizes_fill_a_disc_within_their_channels(string lattice)
    {
        var result = Jobs.Solve(
            $"kind: tiling\nsites: {{grid: [7, 7], lattice: {lattice}}}\naperture: {{shape: circle, radius: 1.6}}\nscan: 10\n"
                + "tile: [L-tromino, [[0, 0]]]\nmax_channels: 16\nweights: uniform\nstarts: 1"
        );
        var design = result["design"];
        var sites = design["tiles"].AsArray().SelectMany(tile => tile.AsArray().Select(site => (int)site));
        Assert.Equal(design["sites"].AsArray().Select(site => (int)site), sites.Order());
        Assert.InRange(result.Metric("channels"), 11, 16);
        double Area(Point[] corners) => corners.Select((at, i) => at.Cross(corners[(i + 1) % corners.Length])).Sum() / 2;
        var cell = lattice == "triangular" ? Math.Sqrt(3) / 8 : 0.25;
        Assert.Equal(cell * result.Metric("elements"), design["outlines"].AsArray().Sum(tile => Area(tile.Points())), 1e-9);
    }

    private static TilingJob Dominoes(int columns, int rows) => new(Layout.Grid(columns, rows, 0.5, 0.5).Positions, [TileShape.Domino]);

    private static Complex Field(Point[] tile, Point towards, Point beam) =>
        tile.Aggregate(Complex.Zero, (sum, at) =>
            sum + Complex.FromPolarCoordinates(1, Math.Tau * (at.Dot(towards) - Point.Mean(tile).Dot(beam)))
        );

    private static IEnumerable<int[]> Covers(Placements placements)
    {
        IEnumerable<int[]> From(int[] cover) =>
            Array.IndexOf(cover, -1) is >= 0 and var bare
                ? placements
                    .Beginning[bare]
                    .Where(tile => placements.Sites[tile].All(site => cover[site] < 0))
                    .SelectMany(tile => From([.. cover.Select((held, site) => placements.Sites[tile].Contains(site) ? tile : held)]))
                : [cover];
        return From([.. placements.Covering.Select(_ => -1)]);
    }
}
