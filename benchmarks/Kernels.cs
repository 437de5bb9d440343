using BenchmarkDotNet.Attributes;
using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Benchmarks;

/// <summary>The kernels in which searches spend their time, at the sizes of the papers' problems.</summary>
public class Kernels
{
    private static readonly RandomStream Draws = RandomStream.For(0, 0, 0);
    private static readonly Aperture Square = Aperture.Rectangle(16, 16);
    private static readonly SidelobeRegion Region = new(1, SidelobeRegion.Disc(0.08));

    private static readonly SubarrayJob Tiles = new(8, new Tile(4, 4, new Point(0.5, 0.6), new Point(2, 2.4)), Aperture.Rectangle(20, 20))
    {
        Service = new() { Scan = Sector.Cone(30) },
    };

    private readonly Layout _large = new(Scatter(256), [.. Scatter(256).Select(part => new Complex(part.X, part.Y))]);
    private readonly Layout _sparse = Layout.Uniform(Scatter(81));
    private readonly double[] _axis = Scalars.Spaced(-1, 1, 512),
        _cos = new double[512],
        _sin = new double[512];
    private readonly Dense<double> _factor = new(256, 256),
        _product = new(256, 256);
    private readonly SidelobeNorm _norm = SidelobeNorm.Create<float>(new SidelobeSamples(Region, Square.Bounds.Size, 4), 81);
    private readonly double[] _variables = [.. Coordinates.Pack(Scatter(81)), .. Enumerable.Repeat(1.0, 81)],
        _gradient = new double[3 * 81];
    private readonly Point[] _centres = Scatter(8);
    private readonly TileScorer _scorer = new(new TileGrid(Tiles), 8);

    [Benchmark(Description = "512 phasors")]
    public void FillPhasors() => Phasors.Fill(_axis, 7.3, _cos.AsSpan(), _sin);

    [Benchmark(Description = "Matrix product, 256³")]
    public void Multiply() => Products.Multiply(_factor, _factor, _product);

    [Benchmark(Description = "Pattern of 256 elements on 512×513")]
    public double GridPower() => GridPattern.Rows(_large, _axis, 1 / 256.0, 256).Sum(row => row[0]);

    [Benchmark(Description = "Exact peak sidelobe of 81 elements")]
    public double ExactPeak() => Sidelobes.PeakDb(_sparse, Region);

    [Benchmark(Description = "Sidelobe norm and gradient of 81 elements")]
    public double NormAndGradient() => _norm.Evaluate(_variables, 128, _gradient);

    [Benchmark(Description = "Sampled peak of 8 tiles")]
    public double TilePeak() => _scorer.Peak(_centres, SubarrayJob.Mainlobe(Tiles.Covariance(_centres)));

    private static Point[] Scatter(int count) => [.. Enumerable.Range(0, count).Select(_ => Square.Draw(Draws))];
}
