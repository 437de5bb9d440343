namespace ClusterOpt.Algorithms.Placement;

/// <summary>The kinds of start that minimax mixes, since the best kind depends on the job.</summary>
internal sealed class MinimaxStarts(PlacementJob job, MinimaxDescent descent, RandomStream random)
{
    private const int MostSitesPerElement = 4;

    private readonly Spacing _spacing = job.Spacing;

    public Candidate? Run(int index)
    {
        var free = Symmetry.In(job.Aperture, 1);
        if (job.Start is { } given && index % 4 == 0)
        {
            var jitter = index == 0 ? 0 : random.Uniform(0.02, 0.3);
            return descent.Descend(Layout.Uniform([.. given.Positions.Select(p => Jitter(p, jitter))]), free, isGood: index == 0);
        }
        if (index % 2 == 0)
        {
            var symmetry = PickSymmetry(job.Aperture.IsLine ? [1, 2] : [1, 3, 3]);
            if (ThinnedLattice(symmetry) is { } thinned)
                return descent.Descend(Layout.Uniform(thinned), symmetry, isGood: true);
        }
        if (index % 8 == 7 && Lattices.Spread(_spacing, job.Elements) is { } spread)
            return descent.Descend(Layout.Uniform([.. spread.Select(p => Jitter(p, 0.1))]), free, isGood: false);
        var turns = PickSymmetry(job.Aperture.IsLine ? [1, 1, 2] : [1, 1, 3, 3, 5, 7, 9, 11, 13, 15]);
        return descent.Descend(Layout.Uniform(Scattered(turns)), turns, isGood: false);
    }

    private Point Jitter(Point point, double size) =>
        job.Aperture.Nearest(point + new Point(random.Normal(), random.Normal()) * size);

    private Symmetry PickSymmetry(int[] orders) => Symmetry.In(job.Aperture, random.Pick([.. orders.Where(folds => job.Elements % folds <= 1)]));

    /// <summary>The radius that the main lobe calls for, at random within the range that tapers span, and wide enough to hold all.</summary>
    private double Reach()
    {
        var packed = job.Aperture.IsLine ? job.Elements * job.MinSpacing / 2 : 0.56 * job.MinSpacing * Math.Sqrt(job.Elements);
        return Math.Max(random.Uniform(0.45, 1.1) / job.MainlobeRadius, packed * random.Uniform(1, 1.5));
    }

    /// <summary>Random points whose density falls off from the centre.</summary>
    private Point[] Scattered(Symmetry symmetry)
    {
        var reach = Math.Min(Reach(), job.Aperture.Outline.Max(corner => (corner - symmetry.Centre).Length));
        var edgeDensity = random.Uniform(0.1, 1);
        var window = Box.Centred(symmetry.Centre, new Point(2 * reach, 2 * reach));
        var box = new Box(job.Aperture.Bounds.Clamp(window.Low), job.Aperture.Bounds.Clamp(window.High));
        var points = new Point[job.Elements];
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
            var radius = (point - symmetry.Centre).Length / reach;
            return (attempt > 60 || (radius <= 1 && random.Uniform() < double.Lerp(1, edgeDensity, radius * radius)))
                && symmetry.Orbit(point).All(job.Aperture.Contains)
                && (attempt > 80 || _spacing.Admits(points.AsSpan(0, placed), point));
        }
    }

    /// <summary>A lattice whose grating lobes lie just outside the region repeats its pattern, so few sidelobes are independent.</summary>
    private Point[]? ThinnedLattice(Symmetry symmetry)
    {
        var gratingLobe = job.Region.Radius + job.MainlobeRadius * random.Uniform(0.6, 1.6);
        var pitch = Math.Max((job.Aperture.IsLine ? 1 : 2 / Math.Sqrt(3)) / gratingLobe, job.MinSpacing);
        var heading = Point.Polar(1, job.Aperture.IsLine ? 0 : random.Below(2) * random.Uniform(0, Math.PI));
        var reach = Reach();
        var hasCentre = symmetry.Folds > 1 && job.Elements % symmetry.Folds == 1;
        var onSite = hasCentre || (!job.Aperture.IsLine && random.Below(2) == 0);
        var orbits = job.Elements / symmetry.Folds;
        for (var attempt = 0; attempt < 60; attempt++)
        {
            Point first = heading * pitch, second = Lattices.Hexagonal.Turned(heading) * pitch;
            var origin = symmetry.Centre + (onSite ? default : job.Aperture.IsLine ? first * 0.5 : (first + second) * (1.0 / 3));
            var sites = Lattices.Sites(job.Aperture, origin, first, second)
                .Where(site => (site - symmetry.Centre).Length <= reach && IsFirstOfOrbit(site, symmetry)).ToArray();
            if (sites.Length >= orbits)
            {
                var offered = random.Permutation(sites.Length).Take(MostSitesPerElement * orbits).Select(i => sites[i]);
                return [.. Thin([.. offered.SelectMany(symmetry.Orbit)], symmetry, orbits), .. hasCentre ? [symmetry.Centre] : (Point[])[]];
            }
            if (random.Below(2) == 0)
                reach *= 1.1;
            else
                pitch = Math.Max(pitch * 0.96, job.MinSpacing);
        }
        return null;
    }

    private bool IsFirstOfOrbit(Point site, Symmetry symmetry)
    {
        var offset = site - symmetry.Centre;
        var turns = Math.Atan2(offset.Y, offset.X) / Math.Tau + 0.5123;
        return symmetry.Folds == 1
            || (offset.Length > 1e-6 && turns % 1 < 1.0 / symmetry.Folds && symmetry.Orbit(site).All(job.Aperture.Contains));
    }

    /// <summary>Gives each site the weight sin²θ, and lowers the sidelobes while a rising penalty drives the weights to 0 or 1.</summary>
    private IEnumerable<Point> Thin(Point[] sites, Symmetry symmetry, int orbits)
    {
        int count = sites.Length, folds = symmetry.Folds;
        var norm = SidelobeNorm.Create<float>(SidelobeSamples.Of(job.Region, Box.Around(sites).Size, 2), count);
        double[] physical = [.. Coordinates.Pack(sites), .. new double[count]], slopes = new double[3 * count];
        var fill = (double)orbits * folds / count;
        var angles = Enumerable.Range(0, count / folds).Select(_ => Math.Asin(Math.Sqrt(fill)) * random.Uniform(0.3, 1.7)).ToArray();
        for (var hardness = 1.0; hardness < 40 && fill < 1; hardness *= 1.8)
            Lbfgs.Minimise((theta, gradient) => Cost(theta, gradient, hardness), angles, 20, 0.2);
        return Enumerable.Range(0, angles.Length).OrderByDescending(o => Math.Abs(Math.Sin(angles[o]))).Take(orbits)
            .SelectMany(o => sites.Skip(o * folds).Take(folds));

        double Cost(double[] theta, double[] gradient, double hardness)
        {
            double total = 0, grey = 0;
            for (var o = 0; o < theta.Length; o++)
            {
                var weight = Scalars.Square(Math.Sin(theta[o]));
                physical.AsSpan(2 * count + o * folds, folds).Fill(weight);
                total += weight / orbits;
                grey += weight * (1 - weight) / orbits;
            }
            var cost = norm.Evaluate(physical, 16, slopes) + hardness * grey + 10 * hardness * Scalars.Square(total - 1);
            for (var o = 0; o < theta.Length; o++)
            {
                var slope = hardness * (1 - 2 * physical[2 * count + o * folds] + 20 * (total - 1)) / orbits;
                for (var i = 0; i < folds; i++)
                    slope += slopes[2 * count + o * folds + i];
                gradient[o] = slope * Math.Sin(2 * theta[o]);
            }
            return cost;
        }
    }
}
