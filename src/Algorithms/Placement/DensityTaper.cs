using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Evenly ordered points whose density falls from the centre as an amplitude taper would, but never above what the spacing
/// allows. Order keeps the near sidelobes as low as the taper's, where random points have the level of noise.
/// </summary>
internal sealed class DensityTaper
{
    private const int Steps = 400;
    private const double GoldenTurn = 0.3819660112501051;

    private readonly PlacementJob _job;
    private readonly Symmetry _symmetry;
    private readonly double[] _radii,
        _within = new double[Steps + 1];

    /// <param name="job">The job.</param>
    /// <param name="symmetry">The symmetry to keep.</param>
    /// <param name="shape">Chooses the taper.</param>
    public DensityTaper(PlacementJob job, Symmetry symmetry, RandomStream shape)
    {
        (_job, _symmetry) = (job, symmetry);
        var isLine = job.Aperture.IsLine;
        var half = job.Aperture.Bounds.Size * 0.5;
        var room = isLine ? half.X : Math.Max(half.X, half.Y / job.Squeeze) * (job.Aperture.IsBox ? 1.15 : 1);
        var reach = Math.Min(room, Math.Max(shape.Uniform(0.7, 1.1) / job.MainlobeRadius, Packed(job) * 1.1));
        // A wider main lobe, counted in the aperture's own lobes, calls for a deeper taper.
        var width = Math.Max(2 * reach * job.MainlobeRadius - (isLine ? 0.8 : 1.05), 0.05);
        var depth = Math.Min(width * shape.Uniform(2, 3.4), 5);
        _radii = Scalars.Spaced(0, reach, Steps + 1);
        var most = isLine ? 1 / job.MinSpacing : 1.05 / Scalars.Square(job.MinSpacing);
        double Fill(double peak)
        {
            for (var i = 1; i <= Steps; i++)
            {
                var ring = isLine ? 2 * reach / Steps : Math.PI * job.Squeeze * (_radii[i] * _radii[i] - _radii[i - 1] * _radii[i - 1]);
                _within[i] = _within[i - 1] + ring * Math.Min(peak * Math.Exp(-depth * Scalars.Square((i - 0.5) / Steps)), most);
            }
            return _within[^1];
        }
        Vectors.Scale(_within, 1 / Fill(Scalars.Bisect(peak => Fill(peak) >= job.Elements, 200 * most, 0)));
    }

    /// <summary>The radius along x that holds all elements at the least spacing.</summary>
    public static double Packed(PlacementJob job) =>
        job.Aperture.IsLine ? job.Elements * job.MinSpacing / 2 : 0.56 * job.MinSpacing * Math.Sqrt(job.Elements / job.Squeeze);

    /// <summary>Equal shares of the density on a line, and in a plane a sunflower or concentric rings.</summary>
    public Point[] Points(RandomStream shape, RandomStream random)
    {
        var (count, folds) = (_symmetry.Completed(_job.Elements), _symmetry.Folds);
        var (orbits, blur) = (count / folds, shape.Uniform(0, 0.3));
        var offsets =
            _job.Aperture.IsLine
                ? Enumerable.Range(0, orbits).Select(i => (2.0 * (i + 0.5 + blur * random.Normal()) / count) - 1).Select(OnLine)
            : shape.Below(2) == 0 ? Rings(orbits, shape.Uniform(0.8, 1.3), random)
            : Sunflower(orbits, random.Uniform());
        Point[] centre = count % folds == 1 ? [_symmetry.Centre] : [];
        return [.. offsets.SelectMany(offset => _symmetry.Orbit(_symmetry.Centre + offset)).Concat(centre).Select(_job.Aperture.Nearest)];

        Point OnLine(double share) => new(Math.CopySign(Radius(Math.Abs(share)), share), 0);
    }

    private IEnumerable<Point> Sunflower(int orbits, double turn) =>
        Enumerable.Range(0, orbits).Select(i => At(Radius((i + 0.5) / orbits), turn + i * GoldenTurn / _symmetry.Folds));

    /// <summary>Each ring is so many times as far from the next as its own elements are from each other.</summary>
    private IEnumerable<Point> Rings(int orbits, double aspect, RandomStream random)
    {
        for (var placed = 0; placed < orbits;)
        {
            var count = 1;
            double Edge(int more) => Radius(Math.Min((double)(placed + more) / orbits, 1));
            while (
                placed + count < orbits
                && (Edge(count) - Edge(0)) * (count + 0.5) * _symmetry.Folds < aspect * Math.PI * (Edge(count) + Edge(0))
            )
                count++;
            count = orbits - placed - count < count / 2 ? orbits - placed : count;
            var (radius, turn) = (Radius((placed + count / 2.0) / orbits), random.Uniform());
            for (var i = 0; i < count; i++)
                yield return At(radius, turn + (double)i / (count * _symmetry.Folds));
            placed += count;
        }
    }

    private Point At(double radius, double turns) =>
        Point.Polar(radius, Math.Tau * turns) is var point && _symmetry.Folds > 1 ? point : point with { Y = point.Y * _job.Squeeze };

    /// <summary>The radius that holds this share of the elements.</summary>
    private double Radius(double share)
    {
        var i = Scalars.Interval(_within, share);
        return double.Lerp(_radii[i], _radii[i + 1], Math.Min((share - _within[i]) / (_within[i + 1] - _within[i]), 1));
    }
}
