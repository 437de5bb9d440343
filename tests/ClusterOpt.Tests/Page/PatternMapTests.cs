namespace ClusterOpt.Tests.Page;

public class PatternMapTests
{
    private static readonly Box Front = Box.Centred(default, new Point(180, 180));

    [Theory]
    [InlineData(8, false)]
    [InlineData(48, true)]
    public void A_uniform_grids_worst_lobe_is_its_lines_first(int side, bool isPooled)
    {
        var map = new PatternMap(Grid(side, 0.5).At(new(21.3, -10.7), 1), Front);
        // |sin(Nψ) / (N sin ψ)| between its first two nulls.
        var first = Scalars.Spaced(Math.PI / side, 2 * Math.PI / side, 10_001).Max(psi => Math.Abs(Math.Sin(side * psi) / Math.Sin(psi)));
        Assert.Equal(20 * Math.Log10(first / side), map.WorstLobe().Value.LevelDb, 0.001);
        Assert.Equal(isPooled, map.IsPooled);
        Assert.Equal(1, map.Levels.Cast<double>().Max(), 1e-9);
    }

    [Fact]
    public void A_grating_lobe_narrower_than_the_nodes_is_found_where_it_must_be()
    {
        var (at, levelDb) = new PatternMap(Grid(40, 0.7).At(new(40, 0), 1.1), Front).WorstLobe().Value;
        Assert.Equal(0, levelDb, 0.001);
        Assert.Equal(Scalars.SinDegrees(40) - 1 / (0.7 * 1.1), Scalars.SinDegrees(at.Azimuth), 1e-4);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(15)]
    [InlineData(40)]
    public void A_sparse_arrays_worst_lobe_is_the_exact_one(double width)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            Point[] positions = [.. Enumerable.Range(0, 60).Select(_ => new Point(random.NextDouble(), random.NextDouble()) * width)];
            var given = SpatialArray.Of(InSpace(positions), Layout.Uniform(positions).Weights);
            var exact = Evaluation.Of(given, Direction.Broadside, null).Metrics.PeakSidelobeDb.Value;
            Assert.Equal(exact, new PatternMap(Uniform(positions).At(default, 1), Front).WorstLobe().Value.LevelDb, 0.02);
        }
    }

    private static SteerableArray Grid(int side, double spacing) =>
        Uniform([.. Enumerable.Range(0, side * side).Select(n => new Point(n % side, n / side) * spacing)]);

    private static Direction[] InSpace(Point[] positions) => [.. positions.Select(position => new Direction(position.X, position.Y, 0))];

    private static SteerableArray Uniform(Point[] positions)
    {
        var geometry = new ArrayGeometry(InSpace(positions));
        var specification = new Specification(new(), false, null);
        return new(specification.Drive(specification.Response(geometry), Layout.Uniform(positions).Weights), specification, default, null);
    }
}
