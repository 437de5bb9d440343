namespace ClusterOpt.Algorithms.Placement;

/// <summary>A lattice whose grating lobes lie just outside the region repeats its pattern, so few sidelobes are independent.</summary>
internal sealed class LatticeThinning(PlacementJob job, Symmetry symmetry, RandomStream random)
{
    private const int MostSitesPerElement = 4;

    /// <summary>Swaps beat the relaxation if there is time to try each possible one a few times, and gain little past many.</summary>
    private const double FewestTries = 8,
        MostTries = 150;

    private readonly bool _isLine = job.Aperture.IsLine;
    private readonly int _orbits = symmetry.Completed(job.Elements) / symmetry.Folds;
    private readonly Point? _centre = symmetry.Completed(job.Elements) % symmetry.Folds == 1 ? symmetry.Centre : null;

    /// <summary>The pitch times the distance of the nearest grating lobe.</summary>
    private double Reciprocal => _isLine ? 1 : 2 / Math.Sqrt(3);

    /// <summary>Sites within about this reach of the centre, or null if no lattice has enough.</summary>
    public Point[]? Run(double reach)
    {
        var pitch = Math.Max(Reciprocal / (job.Region.Radius + job.MainlobeRadius * random.Uniform(0.6, 1.6)), job.MinSpacing);
        var heading = Point.Polar(1, _isLine ? 0 : random.Below(2) * random.Uniform(0, Math.PI));
        var onSite = _centre is not null || (!_isLine && random.Below(2) == 0);
        for (var attempt = 0; attempt < 60; attempt++)
        {
            Point first = heading * pitch,
                second = Lattices.Hexagonal.Turned(heading) * pitch;
            var origin =
                symmetry.Centre
                + (
                    onSite ? default
                    : _isLine ? first * 0.5
                    : (first + second) * (1.0 / 3)
                );
            var sites = Lattices
                .Sites(job.Aperture, origin, first, second)
                .Where(site => (site - symmetry.Centre).Length <= reach && IsFirstOfOrbit(site))
                .ToArray();
            if (sites.Length >= _orbits)
            {
                Point[] offered = [.. random.Permutation(sites.Length).Take(MostSitesPerElement * _orbits).Select(i => sites[i])];
                var chosen =
                    offered.Length == _orbits ? offered : Choose([.. offered.SelectMany(symmetry.Orbit)], first).Select(i => offered[i]);
                return [.. chosen.SelectMany(symmetry.Orbit), .. _centre is { } centre ? [centre] : (Point[])[]];
            }
            if (random.Below(2) == 0)
                reach *= 1.1;
            else
                pitch = Math.Max(pitch * 0.96, job.MinSpacing);
        }
        return null;
    }

    private bool IsFirstOfOrbit(Point site)
    {
        var offset = site - symmetry.Centre;
        var turns = Math.Atan2(offset.Y, offset.X) / Math.Tau + 0.5123;
        return symmetry.Folds == 1
            || (offset.Length > 1e-6 && turns % 1 < 1.0 / symmetry.Folds && symmetry.Orbit(site).All(job.Aperture.Contains));
    }

    /// <summary>The swaps may take as long as the descent that follows them.</summary>
    private int[] Choose(Point[] sites, Point latticeStep)
    {
        var directions = IndependentDirections(latticeStep, 1 / (2.5 * Math.Max(Box.Around(sites).LongerSide, 4)));
        var possible = (double)_orbits * (sites.Length / symmetry.Folds - _orbits);
        var swaps = Math.Min(MostTries * possible, MinimaxDescent.Work(job) / SiteSwaps.Work(directions.Length));
        return swaps < FewestTries * possible || directions.Length == 0
            ? Relax(sites)
            : new SiteSwaps(sites, symmetry.Folds, _centre, job.Elements, directions).Anneal(_orbits, (int)swaps, random);
    }

    /// <summary>Samples of the region that are nearer to the beam than to any grating lobe, in one wedge of the symmetry.</summary>
    private Point[] IndependentDirections(Point latticeStep, double step)
    {
        var (period, inner) = (Reciprocal / latticeStep.Length, job.MainlobeRadius);
        var outer = Math.Min(job.Region.Radius, period / (_isLine ? 2 : Math.Sqrt(3)));
        if (outer <= inner)
            return [];
        if (_isLine)
            return [.. Scalars.Spaced(inner, outer, (int)(2 * outer / step) + 2).Select(u => new Point(u, 0))];
        var (wedge, heading) = (Math.PI / symmetry.Folds, latticeStep * (1 / latticeStep.Length));
        Point[] towardsLobes = [.. Enumerable.Range(0, 3).Select(i => Point.Polar(1, Math.PI * (i + 0.5) / 3).Turned(heading))];
        var onEdge = (int)(2 * wedge * inner / step) + 2;
        return
        [
            .. Enumerable.Range(0, onEdge).Select(i => Point.Polar(inner, wedge * i / onEdge)),
            .. Lattices
                .Sites(Aperture.Circle(outer), new Point(0, step / 2), new Point(step, 0), Lattices.Hexagonal * step)
                .Where(q => q.Y > 0 && q.Length > inner && Math.Atan2(q.Y, q.X) < wedge)
                .Where(q => towardsLobes.All(way => Math.Abs(way.Dot(q)) <= period / 2)),
        ];
    }

    /// <summary>Gives each site the weight sin²θ, and lowers the sidelobes while a rising penalty drives the weights to 0 or 1.</summary>
    private int[] Relax(Point[] sites)
    {
        int count = sites.Length,
            folds = symmetry.Folds,
            orbits = _orbits;
        var norm = SidelobeNorm.Create<float>(SidelobeSamples.Of(job.Region, Box.Around(sites).Size, 2), count);
        double[] physical = [.. Coordinates.Pack(sites), .. new double[count]],
            slopes = new double[3 * count];
        var fill = (double)orbits * folds / count;
        var angles = Enumerable.Range(0, count / folds).Select(_ => Math.Asin(Math.Sqrt(fill)) * random.Uniform(0.3, 1.7)).ToArray();
        for (var hardness = 1.0; hardness < 40; hardness *= 1.8)
            Lbfgs.Minimise((theta, gradient) => Cost(theta, gradient, hardness), angles, 20, 0.2);
        return [.. Enumerable.Range(0, angles.Length).OrderByDescending(o => Math.Abs(Math.Sin(angles[o]))).Take(orbits)];

        double Cost(double[] theta, double[] gradient, double hardness)
        {
            double total = 0,
                grey = 0;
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
