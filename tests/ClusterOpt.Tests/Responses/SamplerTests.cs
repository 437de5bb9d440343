namespace ClusterOpt.Tests.Responses;

public class SamplerTests
{
    [Fact]
    public void Every_planar_sampler_gives_the_plain_sums_and_their_adjoints() => Properties.ForRandom(6, random =>
        {
            var layout = random.Layout(3 + random.Below(40), 5, complex: true);
            DirectionSet Listed(int count) =>
                new([.. Enumerable.Range(0, count).Select(_ => Direction.FromSines(Point.Polar(random.Uniform(), random.Normal())))], 1.1);
            var grid = DirectionSet.InSineSpace(new(0.7, 0.6), new(8, 30), 1.1);
            foreach (var set in (DirectionSet[])[Listed(2), Listed(layout.Count), Listed(70), grid])
                Check(PlanarSampler.For(set, layout.Count), set, layout, random);
            Check(new SeparableSampler<NativeLanes<float>>(grid.Axes.Value.U, grid.Axes.Value.V, 1.1, layout.Count), grid, layout, random);
        });

    [Fact]
    public void Estimated_tops_keep_to_the_given_frequencies_and_reach_the_level() => Properties.ForRandom(4, random =>
        {
            var layout = random.Layout(20, 4);
            var service = new Service
            {
                Band = new(0.95, 1.05),
                Scan = Sector.Of(40, 15),
                Element = ElementPattern.Cosine(1),
            };
            var specification = new Specification(service, false, Mainlobe.InSineSpace(new(0.3, 0.3)));
            double[] frequencies = [0.95, 1, 1.05];
            var response = specification.Response(ArrayGeometry.Flat(layout.Positions));
            var search = new LobeSearch(response, specification, Thoroughness.Ranking, frequencies);
            var tops = search.Estimated(layout.Weights, 0.7, 100).ToArray();
            Assert.All(tops, top => Assert.Contains(top.Case.Frequency, frequencies));
            var array = specification.Drive(layout);
            var highest = tops.Max(top => array.In(top.Case).Level(top.Direction));
            Assert.Equal(Sidelobes.TrueDb(layout, specification.Region), Scalars.PowerDb(highest), 0.1);
        });

    private static void Check(PlanarSampler sampler, DirectionSet set, Layout layout, RandomStream random)
    {
        var ks = Array.ConvertAll(set.Directions, direction => direction.Sines * set.Frequency);
        var fields = new ComplexDense<float>(1, Lanes.Pad(ks.Length));
        sampler.MoveTo(layout.Positions);
        sampler.Radiate(layout.Weights, fields);
        Assert.All(ks.Index(), k => Assert.Equal(0, (fields[0, k.Index] - layout.Field(k.Item.X, k.Item.Y)).Magnitude, 1e-3));

        var adjoints = Array.ConvertAll(ks, _ => random.ComplexNormal() / Math.Sqrt(ks.Length));
        var sums = new Sensitivities(layout.Count, withPositions: true);
        fields.Clear(0);
        fields.Write(0, adjoints);
        sampler.Backproject(fields, sums);
        foreach (var (n, position) in layout.Positions.Index())
        {
            Complex Sum(Func<Point, Complex> factor) =>
                ks.Zip(adjoints, (k, adjoint) => adjoint * Phasors.Of(position.Dot(k)) * factor(k)).Aggregate(Complex.Add);
            Assert.Equal(0, (sums.ToCurrent[n] - Sum(_ => 1)).Magnitude, 1e-3);
            Assert.Equal(0, (sums.AlongX[n] - Sum(k => new(0, Math.Tau * k.X))).Magnitude, 1e-3);
            Assert.Equal(0, (sums.AlongY[n] - Sum(k => new(0, Math.Tau * k.Y))).Magnitude, 1e-3);
        }
    }
}
