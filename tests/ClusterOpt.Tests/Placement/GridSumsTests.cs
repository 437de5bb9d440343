using ClusterOpt.Algorithms.Placement;

namespace ClusterOpt.Tests.Placement;

public class GridSumsTests
{
    private const int Count = 75;

    public static TheoryData<double, double> Sizes => new() { { 9, 7 }, { 60, 0 }, { 30, 2 } };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Interpolated_sums_and_slopes_match_the_direct_ones(double width, double height)
    {
        var samples = Samples(width, height);
        var (x, expectedSlopes) = (Variables(width, height), new double[3 * Count]);
        Assert.InRange(samples.MostKnots(Count), KaiserBessel.Taps + 2, Count);

        // At a low power every sample counts, where at a high one the main lobe's edge would hide the grid.
        var expected = OnGridAlone(new SidelobeNorm<NativeLanes<double>, double>(samples, Count)).Evaluate(x, 4, expectedSlopes);
        SidelobeNorm[] norms =
        [
            new SidelobeNorm<Lanes512<float>, float>(samples, Count),
            new SidelobeNorm<NativeLanes<float>, float>(samples, Count),
        ];
        foreach (var norm in norms.Select(OnGridAlone))
        {
            var slopes = new double[x.Length];
            Assert.Equal(expected, norm.Evaluate(x, 4, slopes), 2e-5);
            Assert.InRange(slopes.Zip(expectedSlopes, (a, b) => Math.Abs(a - b)).Max(), 0, 5e-4 * expectedSlopes.Max(Math.Abs));
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_grid_matches_a_plain_loop_even_where_an_element_strays_far(double width, double height)
    {
        var (samples, x) = (Samples(width, height), Variables(width, height));
        var norm = OnGridAlone(SidelobeNorm.Create<float>(samples, Count));
        foreach (var stray in (double[])[0, 3 * width, 0])
        {
            (x[0], x[Count]) = (stray, height > 0 ? -stray : 0);
            var layout = Layout.Real(Coordinates.Unpack(x, Count), x[(2 * Count)..]);
            double Level(Point q) => layout.Field(q.X, q.Y).Magnitude / layout.Field(0, 0).Magnitude;
            var expected = Math.Log(samples.OnGrid().Sum(sample => Math.Pow(Level(sample.Direction), 4))) / 4;
            Assert.Equal(expected, norm.Evaluate(x, 4, new double[x.Length]), 2e-5);
        }
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    public void A_lattices_cell_holds_the_peak_of_its_whole_pattern(double angle)
    {
        var (region, random) = (new SidelobeRegion(1, SidelobeRegion.Ellipse(new Point(0.1, 0.5))), new RandomStream(3));
        var lattice = GratingFreeLattice.Outside(region, 1, angle);
        Point[] sites = [.. Lattices.Sites(Aperture.Rectangle(20, 4), default, lattice.First, lattice.Second)];
        var cell = new LatticeCell(lattice, sites, 16, q => region.InMainlobe(q) ? 0 : 1);
        var (fields, chosen) = (SiteFields.Create(new SiteTables(sites, 1, cell, [], []), 8), random.Permutation(sites.Length)[..20]);
        Array.ForEach(chosen, site => fields.Add(site, 1));
        fields.Evaluate();

        var layout = Layout.Uniform([.. chosen.Select(site => sites[site])]);
        var (first, second) = lattice.Reciprocal;
        var period = Scalars.Spaced(0, 1, 500).SelectMany(s => Scalars.Spaced(0, 1, 500).Select(t => first * s + second * t));
        var peak = period.Where(q => !region.InMainlobe(lattice.Nearest(q))).Max(q => layout.Field(q.X, q.Y).Power());
        Assert.Equal(Scalars.PowerDb(peak / layout.Field(0, 0).Power()), Scalars.PowerDb(fields.Peak / 400), 0.2);
    }

    private static SidelobeSamples Samples(double width, double height) =>
        new(new SidelobeRegion(1, SidelobeRegion.Disc(0.4), isLine: height == 0), new Point(width, height), 3);

    private static double[] Variables(double width, double height)
    {
        var random = new RandomStream(1);
        IEnumerable<double> Row(double low, double high) => Enumerable.Range(0, Count).Select(_ => random.Uniform(low, high));
        return [.. Row(-width / 2, width / 2), .. Row(-height / 2, height / 2), .. Row(0.5, 1.5)];
    }

    private static SidelobeNorm OnGridAlone(SidelobeNorm norm)
    {
        norm.SetSamples([]);
        return norm;
    }
}
