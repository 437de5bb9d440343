using ClusterOpt.Algorithms.Thinning;

namespace ClusterOpt.Tests.Thinning;

public class ThinningTests
{
    [Theory]
    [InlineData(14, 1, 8, 0.2)]
    [InlineData(4, 3, 7, 0.55)]
    public void Small_lattices_match_exhaustive_search(int columns, int rows, int elements, double radius)
    {
        var sites = Layout.Grid(columns, rows, 0.5, 0.5).Positions;
        var job = new ThinningJob(sites, elements) { MainlobeRadii = new Point(radius, radius), Fixed = [sites[1]] };
        var best = Enumerable
            .Range(0, 1 << sites.Length)
            .Where(bits => int.PopCount(bits) == elements && (bits & 2) > 0)
            .Min(bits => Sidelobes.PeakDb(Layout.Uniform([.. sites.Where((_, k) => (bits >> k & 1) == 1)]), job.Region));
        var design = job.Solve();
        Assert.Equal(best, design.Metrics.PeakSidelobeDb.Value, 1e-3);
        Assert.Contains(1, design.Sites);
    }

    [Fact]
    public void The_grid_and_the_list_give_the_same_norm_and_slopes_at_any_width()
    {
        var sites = Layout.Grid(7, 5, 0.5, 0.6).Positions;
        var samples = new SidelobeSamples(new SidelobeRegion(1, SidelobeRegion.Disc(0.3)), new Point(3, 3), 3);
        Sample[] all = [.. samples.Edges, .. samples.OnGrid()];
        SiteFields[] ways =
        [
            new SiteFields<NativeLanes<float>>(new SiteTables(sites, 1, null, all, []), 8),
            new SiteFields<NativeLanes<float>>(new SiteTables(sites, 1, samples, samples.Edges, []), 8),
            new SiteFields<Lanes512<float>>(new SiteTables(sites, 1, samples, samples.Edges, []), 8),
        ];
        int[] on = [.. new RandomStream(3).Permutation(35).Take(20)];
        var layout = Layout.Uniform([.. on.Select(k => sites[k])]);
        var expected = Math.Log(all.Sum(sample => Math.Pow(layout.Field(sample.Direction.X, sample.Direction.Y).Magnitude, 8))) / 4;
        foreach (var fields in ways)
        {
            Array.ForEach(on, site => fields.Add(site, 1));
            fields.Evaluate();
            fields.Evaluate();
            Assert.Equal(expected, fields.Norm, 1e-4);
            Assert.Equal(1, fields.Slope(4) / ways[0].Slope(4), 1e-3);
        }
    }

    [Fact]
    public void Sites_are_numbered_along_x_and_keep_outs_stay_empty()
    {
        var result = Jobs.Solve(
            "{kind: thinning, sites: {grid: [5, 4], lattice: triangular}, elements: 12, "
                + "keep_out: [{shape: circle, radius: 0.4}], starts: 2}"
        );
        var (positions, height) = (result["design"]["positions"].Points(), Math.Sqrt(3) / 4);
        foreach (var (site, position) in result["design"]["sites"].AsArray().Select(index => (int)index).Zip(positions))
        {
            Assert.Equal((site % 5 - 2) * 0.5 + (site / 5 % 2 - 0.5) / 4, position.X, 1e-12);
            Assert.Equal((site / 5 - 1.5) * height, position.Y, 1e-12);
            Assert.True(position.Length >= 0.4);
        }
    }

    [Fact]
    public void A_level_asks_for_the_fewest()
    {
        var result = Jobs.Solve("{kind: thinning, sites: {grid: 24}, max_sidelobe: -12, mainlobe_radius: 0.12, starts: 2}");
        Assert.InRange(result.Metric("peak_sidelobe_db"), -16, -12);
        var fewer = Jobs.Solve(
            $"{{kind: thinning, sites: {{grid: 24}}, elements: {result.Metric("elements") - 1}, mainlobe_radius: 0.12}}"
        );
        Assert.True(fewer.Metric("peak_sidelobe_db") > -12);
    }

    [Theory]
    [InlineData("elements: 9", "to the 8 sites")]
    [InlineData("elements: 4, fixed: [0]", "is on no site; the nearest is site 3")]
    [InlineData("elements: 4, fixed: [0.25], keep_out: [{shape: line, length: 1}]", "inside a keep-out")]
    public void A_wrong_job_is_refused(string keys, string message) =>
        Assert.Contains(message, Jobs.Refusal($"{{kind: thinning, sites: {{grid: 8}}, {keys}}}"));
}
