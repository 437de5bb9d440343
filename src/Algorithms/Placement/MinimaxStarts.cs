using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>The kinds of start that minimax mixes, since the best kind depends on the job.</summary>
internal sealed class MinimaxStarts(PlacementJob job, RandomStream random)
{
    private static readonly int[] AnyFolds = [1, 1, 1, 3, 3, 5, 7, 9, 11, 13, 15];

    private readonly Spacing _spacing = job.Spacing;

    public Recipe Mixed(int index) =>
        index switch
        {
            _ when job.Symmetry == 3 && index % 2 == 1 => new(StartKind.Thinned, 3),
            _ when job.Symmetry > 1 => new(index % 4 == 0 ? StartKind.Tapered : StartKind.Scattered, job.Symmetry),
            _ when job.Start is not null && index % 3 == 0 => new(StartKind.Given),
            _ when index % 8 is 0 or 4 => new(StartKind.Tapered, index == 0 ? 1 : PickFolds(AnyFolds)),
            _ when index % 16 == 7 => new(StartKind.Spread),
            _ when index % 2 == 1 => new(StartKind.Thinned, PickFolds([1, 3, 3])),
            _ => new(StartKind.Scattered, PickFolds(AnyFolds)),
        };

    /// <summary>A symmetric start descends without its symmetry if it has one element too many to keep, or must take in pins.</summary>
    public (Point[] Positions, Symmetry Symmetry, bool IsGood) Draw(Recipe recipe, bool isFirst)
    {
        var (symmetry, shape) = (Symmetry.In(job.Aperture, recipe.Folds), new RandomStream((ulong)recipe.Shape));
        var (positions, isGood) = recipe.Kind switch
        {
            StartKind.Given when job.Start is { } given => (Jittered(given.Positions, isFirst ? 0 : random.Uniform(0.02, 0.3)), isFirst),
            StartKind.Thinned when new LatticeThinning(job, symmetry, random).Run(Reach(shape), shape) is { } thinned => (thinned, true),
            StartKind.Spread when Lattices.Spread(_spacing, job.Elements) is { } spread => (Jittered(spread, 0.1), false),
            StartKind.Tapered => (new DensityTaper(job, symmetry, shape).Points(shape, random), false),
            _ => (Scattered(symmetry, shape), false),
        };
        var kept = job.Imposed ?? (positions.Length == job.Elements && job.Fixed.Count == 0 ? symmetry : Symmetry.In(job.Aperture, 1));
        return (positions[..job.Elements], kept, isGood);
    }

    private Point[] Jittered(Point[] points, double size) =>
        Array.ConvertAll(points, point => job.Aperture.Nearest(point + new Point(random.Normal(), random.Normal()) * size));

    /// <summary>No turn maps an oval main lobe onto itself, and turns seldom pay in a region that is not round.</summary>
    private int PickFolds(int[] inPlane)
    {
        int[] orders =
            job.Aperture.IsLine ? [1, 1, 2]
            : job.Squeeze is > 0.8 and < 1.25 && (job.Region.Reach.IsRound || random.Below(3) == 0) ? inPlane
            : [1];
        return random.Pick([.. orders.Where(folds => (job.Elements + 1) % folds <= 2)]);
    }

    /// <summary>
    /// The radius along x that the main lobe calls for, at random within the range that tapers span, and wide enough to hold all.
    /// </summary>
    private double Reach(RandomStream shape) =>
        Math.Max(shape.Uniform(0.45, 1.1) / job.MainlobeRadius, DensityTaper.Packed(job) * shape.Uniform(1, 1.5));

    /// <summary>Random points whose density falls off from the centre.</summary>
    private Point[] Scattered(Symmetry symmetry, RandomStream shape)
    {
        var reach = Math.Min(Reach(shape), job.Aperture.Outline.Max(corner => job.Distance(corner - symmetry.Centre)));
        var edgeDensity = shape.Uniform(0.1, 1);
        var window = Box.Centred(symmetry.Centre, new Point(2 * reach, 2 * reach * job.Squeeze));
        var box = new Box(job.Aperture.Bounds.Clamp(window.Low), job.Aperture.Bounds.Clamp(window.High));
        var points = new Point[symmetry.Completed(job.Elements)];
        Array.Fill(points, symmetry.Centre);
        for (var placed = 0; placed + symmetry.Folds <= points.Length; placed += symmetry.Folds)
        {
            var point = box.Draw(random);
            for (var attempt = 0; attempt < 100 && !Suits(point, placed, attempt); attempt++)
                point = box.Draw(random);
            symmetry.Orbit(point).Select(job.Aperture.Nearest).ToArray().CopyTo(points, placed);
        }
        return points;

        // Late attempts drop the density, then the spacing; the descent's penalty sorts out what is left.
        bool Suits(Point point, int placed, int attempt)
        {
            var radius = job.Distance(point - symmetry.Centre) / reach;
            return (attempt > 60 || (radius <= 1 && random.Uniform() < double.Lerp(1, edgeDensity, radius * radius)))
                && symmetry.Orbit(point).All(job.Aperture.Contains)
                && (attempt > 80 || _spacing.Admits(points.AsSpan(0, placed), point));
        }
    }
}
