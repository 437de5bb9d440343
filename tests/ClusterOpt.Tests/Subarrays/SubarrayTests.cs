using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Tests.Subarrays;

public class SubarrayTests
{
    private static readonly SubarrayJob Paper = new(8, new Tile(4, 4, new Point(0.5, 0.6), new Point(2, 2.4)), Aperture.Rectangle(20, 20))
    {
        Service = new() { Scan = Sector.Cone(30) },
    };

    private static readonly Point[] Compact = TilePacking.Compact(Paper);

    private static readonly Point[] Scattered =
    [
        new(-4.1, -2.3),
        new(-1.7, -3.1),
        new(1.1, -2.5),
        new(3.9, -1.1),
        new(-2.5, 0.7),
        new(0.3, 0.1),
        new(2.7, 2.1),
        new(-0.5, 3.7),
    ];

    [Theory]
    [InlineData(true, -12.477, 10.662, 6.359, 0.8027, 26.462, 0.008425, -7)]
    [InlineData(false, -7.529, 6.826, 5.446, 0.6029, 26.193, 0.005875, -6)]
    public void Figures_match_an_independent_computation(
        bool compact,
        double sidelobe,
        double wide,
        double narrow,
        double eccentricity,
        double directivity,
        double rmse,
        double threshold
    )
    {
        var centres = compact ? Compact : Scattered;
        var figures = Paper.Measure(centres);
        Assert.Equal(sidelobe, figures.SidelobeDb, 0.001);
        Assert.Equal(wide, figures.WideWidth, 0.001);
        Assert.Equal(narrow, figures.NarrowWidth, 0.001);
        Assert.Equal(eccentricity, figures.Eccentricity, 0.0001);
        Assert.Equal(directivity, Paper.HemisphereDirectivityDbi(ArrayMetrics.Pairs(Paper.Elements(centres)).Radiated), 0.001);

        var finding = new DirectionFinding(Paper.Elements(centres).Positions, new DoaSettings([-10, -9, -8, -7, -6, -5, 30], 2000, 30));
        Assert.Equal(1.3425, finding.PriorInformation, 0.0001);
        Assert.Equal(rmse, Math.Sqrt(finding.Bound(0).Trace), 1e-6);
        var curve = finding.Curve(Run(finding.MonteCarlo()));
        // The threshold turns on a few outliers, so another random stream may move it by a step.
        Assert.InRange(DirectionFinding.Threshold(curve).Value, threshold - 1, threshold + 1);
        Assert.Equal(1, curve[^1].Rmse / curve[^1].RmseBound, 0.04);
        Assert.Equal(1, curve[^1].RootDeterminant / curve[^1].RootDeterminantBound, 0.08);
    }

    [Theory]
    [InlineData(0.5, -9.83)]
    [InlineData(3, -12.1)]
    public void The_phase_search_beats_rounding_within_its_cap(double cap, double reference)
    {
        var shifters = new QuantisedSteering(Paper, new SteeringSettings(new Point(0.3, 0.1), 3) { MaxGainLossDb = cap }, Scattered);
        var best = Enumerable.Range(0, 6).Select(i => shifters.Search(new Unit(i, RandomStream.For(0, 0, i)))).MinBy(choice => choice.Cost);
        var (ideal, rounded, figures, _) = shifters.Describe(best.Steps);
        Assert.Equal(-9.47, ideal.PeakSidelobeDb, 0.01);
        Assert.Equal(-9.39, rounded.PeakSidelobeDb, 0.01);
        Assert.InRange(figures.GainLossDb, 0, cap);
        Assert.InRange(figures.PeakSidelobeDb, -20, reference);
    }

    [Fact]
    public void The_scorer_matches_a_plain_loop_over_its_grid()
    {
        var grid = new TileGrid(Paper);
        var (layout, region) = (Paper.Elements(Scattered), Paper.Region(Scattered));
        var plain =
            grid.U.SelectMany(u => grid.V.Select(v => new Point(u, v))).Where(region.Contains).Max(q => layout.Field(q.X, q.Y).Power())
            / (128 * 128);
        var scorer = new TileScorer(grid, 8);
        scorer.Place(Scattered);
        Assert.Equal(plain, scorer.Scan<Lanes512<float>>(region.Mainlobe.Value, float.PositiveInfinity), 1e-5);
        Assert.Equal(plain, scorer.Scan<NativeLanes<float>>(region.Mainlobe.Value, 1), 1e-5);
        Assert.InRange(scorer.Peak(Scattered, region.Mainlobe.Value, 0.05), 0.05, plain + 1e-5);
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 1, 16)]
    [InlineData(37.1, 1, 64)]
    [InlineData(100, 0.3, 16)]
    [InlineData(20, 0.59, 256)]
    public void The_descents_gradient_matches_finite_differences(double product, double eccentricity, int power)
    {
        // The smaller aperture and the larger footprint make tiles stick out and overlap.
        var job = Paper with
        {
            Tile = Paper.Tile with { Footprint = new Point(2.5, 2.5) },
            Aperture = Aperture.Circle(6),
            MaxProduct = product,
            MaxEccentricity = eccentricity,
        };
        var cost = new TileCost(job, new TileSamples(job), isPolish: true);
        cost.SetSamples(Scattered, 0.1, 1.1);
        Numbers.AssertGradient((x, gradient) => cost.Evaluate(x, power, 3, gradient), Coordinates.Pack(Scattered), 1e-5);
    }

    [Fact]
    public void The_descents_norm_matches_a_plain_loop()
    {
        var (layout, region) = (Paper.Elements(Scattered), Paper.Region(Scattered));
        var samples = new TileSamples(Paper).Above(0, Paper.Covariance(Scattered)).ToArray();
        var plain =
            Math.Log(
                samples
                    .Select(sample => sample.Direction)
                    .Where(q => region.Mainlobe.Value.Form(q) >= 1)
                    .Sum(q => Math.Pow(layout.Field(q.X, q.Y).Magnitude / 128, 32))
            ) / 32;
        SidelobeNorm[] norms = [new SidelobeNorm<Lanes512<float>, float>(null, 8), new SidelobeNorm<NativeLanes<double>, double>(null, 8)];
        Assert.All(norms, norm =>
        {
            norm.SetSamples(samples, region.Mainlobe);
            Assert.Equal(plain, norm.Evaluate(Coordinates.Pack(Scattered), 32, new double[16]), 1e-5);
        });
    }

    [Fact]
    public void Without_pruning_the_tree_equals_brute_force()
    {
        var job = new SubarrayJob(3, new Tile(2, 2, new Point(0.5, 0.5), new Point(1, 1.2)), Aperture.Rectangle(4, 3.6))
        {
            MaxSidelobeDb = 0,
        };
        var settings = new TreeSettings
        {
            Columns = 6,
            Rows = 5,
            BinSize = 1e6,
            PerBin = 100_000,
            Cost = (0, 1, 0),
        };
        var tree = new PrefixTreeSearch(job, settings with { EverySiteIsARoot = true }).Solve();
        var sites = Layout.Grid(6, 5, 4 / 6.0, 3.6 / 5).Positions.Where(site => job.Admits([], site)).ToArray();
        var all = (
            from a in sites.Index()
            from b in sites.Index()
            from c in sites.Index()
            where a.Index < b.Index && b.Index < c.Index && job.Admits([a.Item], b.Item) && job.Admits([a.Item, b.Item], c.Item)
            select job.Measure(new Poses([a.Item, b.Item, c.Item]))
        ).ToArray();
        Assert.Equal(all.Length, tree.Dictionary.Layouts);
        Assert.Equal(all.Min(figures => figures.SidelobeDb), job.Measure(tree.Centres).SidelobeDb, 1e-9);
        Assert.All(all, figures =>
            Assert.Contains(tree.Dictionary.ParetoFront, front =>
                front.Figures.SidelobeDb <= figures.SidelobeDb + 1e-6
                && front.Figures.Product <= figures.Product + 1e-6
                && front.Figures.Eccentricity <= figures.Eccentricity + 1e-6
            )
        );
    }

    [Fact]
    public void A_layer_is_binned_by_eigenvalues_and_merges_the_same_in_any_order()
    {
        var (sites, settings) = (
            new SiteGrid(Paper, 30, 30),
            new TreeSettings
            {
                Columns = 30,
                Rows = 30,
                BinSize = 0.7,
            }
        );
        ushort[] parents = [0, 300, 40, 500, 90, 610, 300, 200];
        var layer = new TreeLayer(sites, settings, parents, 2, 0);
        var whole = layer.Expand(0, 4, layer.Cutoffs([]));
        var late = layer.Expand(2, 4, layer.Cutoffs([]));
        Assert.Equal(whole, TreeLayer.Prune([.. late, .. layer.Expand(0, 2, layer.Cutoffs(late))], 2));
        Assert.All(whole, child =>
        {
            ushort[] layout = [.. parents.AsSpan(2 * child.Parent, 2), (ushort)child.Site];
            Point[] centres = [.. layout.Select(site => sites.Position(site))];
            var covariance = Symmetric2.Covariance(centres);
            Assert.Equal(
                ((int)(covariance.Larger / 0.7 + 1e-9), (int)(covariance.Smaller / 0.7 + 1e-9)),
                Math.DivRem(child.Bin, settings.BinsPerSide(sites))
            );
            Assert.Equal(ArrayMetrics.Pairs((Paper with { Count = 3 }).Elements(centres)).Radiated, sites.Radiated(layout), 1e-9);
        });
    }

    [Fact]
    public void Annealed_tiles_never_overlap_or_leave_the_aperture() => Properties.ForRandom(5, random =>
        {
            var aperture = random.Pick([
                Aperture.Circle(2.7),
                Aperture.Rectangle(4.5, 3),
                Aperture.Polygon(new(0, 0), new(6, 0), new(6, 2), new(2, 2), new(2, 6), new(0, 6)),
            ]);
            var job = new SubarrayJob(1 + random.Below(5), new Tile(3, 2, new Point(0.5, 0.6), new Point(1.5, 1.5)), aperture);
            var centres = new AnnealingSearch(job, 1).Solve().Centres;
            Assert.Equal(job.Count, centres.Length);
            Assert.All(centres.Index(), tile => Assert.True(job.Admits(centres, tile.Item, tile.Index)));
        });

    [Theory]
    [InlineData(1, 400)]
    [InlineData(2, 100)]
    public void Tiles_spread_along_an_aperture_that_is_exactly_so_many_tiles_high(int rows, double product)
    {
        var tile = new Tile(8, 1, new Point(0.5, 0.5), new Point(4, 1));
        var job = new SubarrayJob(5, tile, Aperture.Rectangle(40, rows)) { MaxProduct = product };
        var centres = new AnnealingSearch(job, 4).Solve().Centres;
        Assert.InRange(job.Measure(centres).Product, 0, product);
        Assert.All(centres.Index(), each => Assert.True(job.Admits(centres, each.Item, each.Index)));
    }

    [Fact]
    public void Tiles_that_cannot_fit_are_refused() =>
        Assert.Contains(
            "job.yaml:1: count: packed in rows, this aperture has room for 6 tiles",
            Jobs.Refusal("{kind: subarrays, count: 7, subarray: {grid: [4, 4]}, aperture: {shape: rectangle, width: 7.9, height: 4}}")
        );

    [Theory]
    [InlineData("subarrays.annealing", "500", "20", "max_beamwidth_product")]
    [InlineData("subarrays.prefix-tree", "-7", "-30", "max_sidelobe")]
    public async Task A_limit_that_nothing_meets_exits_with_three_and_the_nearest_miss(
        string name,
        string limit,
        string tighter,
        string key
    )
    {
        using var files = new Scratch();
        var job = files.Write("job.yaml", File.ReadAllText(Repository.SmallJob(name)).Replace(limit, tighter));
        (await Child.Run("run", job, "--out", files["out"])).Exited(3, $"relax {key} from {tighter} to ");
        Assert.Equal("unmet", (string)Jobs.ReadJson(files["out"], "result.json")["status"]);
    }

    private static T Run<T>(Stage<T> stage)
    {
        var tally = stage.OpenTally(null);
        foreach (var outcome in Enumerable.Range(0, stage.Units).Select(i => stage.Run(new Unit(i, RandomStream.For(0, 0, i)))))
            tally.Fold(outcome);
        return tally.Close();
    }

    [Fact]
    public void The_papers_cost_buys_a_rounder_beam_than_the_sidelobe_alone()
    {
        SteeredBeam Steer((double, double, double) weights)
        {
            var shifters = new QuantisedSteering(Paper, new(new Point(0.3, 0.1), 3) { MaxGainLossDb = 3, Cost = weights }, Scattered);
            return shifters.Describe(shifters.Search(new Unit(0, new RandomStream(1))).Steps);
        }
        var (round, low) = (Steer((0, 0, 1)), Steer((0, 1, 0)));
        var covariance = Paper.Covariance(Scattered);
        Assert.Equal(Math.Sqrt(1 - covariance.Smaller / covariance.Larger), round.Ideal.Cost.Value, 1e-6);
        Assert.True(round.Searched.Cost < 0.7 * round.Ideal.Cost);
        Assert.True(low.Searched.PeakSidelobeDb < round.Searched.PeakSidelobeDb - 1);
    }

    [Fact]
    public void A_sparse_design_finds_directions_more_finely_than_the_compact_one()
    {
        var job = new SubarrayJob(4, new Tile(2, 2, new(0.5, 0.5), new(1, 1)), Aperture.Rectangle(8, 8))
        {
            MaxProduct = 100,
            Starts = 2,
            Doa = new DoaSettings([15], 200, 30),
        };
        var design = job.Solve();
        Assert.Equal(1, design.BenchmarkDoa[0].Rmse / design.BenchmarkDoa[0].RmseBound, 0.15);
        Assert.True(design.Doa[0].Rmse < 0.6 * design.BenchmarkDoa[0].Rmse);
    }
}
