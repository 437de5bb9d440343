using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>A lattice whose grating lobes lie just outside the region repeats its pattern, so few sidelobes are independent.</summary>
internal sealed class LatticeThinning(PlacementJob job, Symmetry symmetry, RandomStream random)
{
    private const int MostSitesPerElement = 4;

    /// <summary>A table of more entries than this gives way to a grid.</summary>
    private const double LargestTable = 4e6;

    private readonly bool _isLine = job.Aperture.IsLine;
    private readonly int _orbits = symmetry.Completed(job.Elements) / symmetry.Folds;
    private readonly Point? _centre = symmetry.Completed(job.Elements) % symmetry.Folds == 1 ? symmetry.Centre : null;

    /// <summary>A layout that a turn maps onto itself shows every lobe at every such turn, so its region is a whole disc.</summary>
    private readonly SidelobeRegion _region =
        symmetry.Folds > 2 ? new(job.Region.Radius, SidelobeRegion.Disc(Math.Min(job.Mainlobe.X, job.Mainlobe.Y))) : job.Region;

    /// <summary>Sites within about this reach of the centre, or null if no lattice has enough.</summary>
    /// <param name="reach">That reach.</param>
    /// <param name="shape">Chooses the lattice, so that a good one can be thinned again.</param>
    public Point[]? Run(double reach, RandomStream shape)
    {
        var margin = shape.Uniform(_region.IsWeighted ? 0 : 0.6, 1.6);
        var angle = shape.Below(2) == 0 ? shape.Uniform(0, Math.PI) : Math.PI / 2 * (_region.Reach.IsRound ? 1 : shape.Below(2));
        var lattice = GratingFreeLattice.Outside(_region, margin, angle).AtLeast(job.MinSpacing);
        var onSite = _centre is not null || (!_isLine && shape.Below(2) == 0);
        for (var attempt = 0; attempt < 60; attempt++)
        {
            Cancellation.Check();
            var (first, second) = lattice;
            var origin =
                symmetry.Centre
                + (
                    onSite ? default
                    : _isLine ? first * 0.5
                    : (first + second) * (1.0 / 3)
                );
            var sites = Lattices
                .Sites(job.Aperture, origin, first, second)
                .Where(site => job.Distance(site - symmetry.Centre) <= reach && IsFirstOfOrbit(site))
                .ToArray();
            if (sites.Length >= _orbits)
            {
                Point[] offered = [.. random.Permutation(sites.Length).Take(MostSitesPerElement * _orbits).Select(i => sites[i])];
                var chosen =
                    offered.Length == _orbits ? offered : Choose([.. offered.SelectMany(symmetry.Orbit)], lattice).Select(i => offered[i]);
                return [.. chosen.SelectMany(symmetry.Orbit), .. _centre is { } centre ? [centre] : (Point[])[]];
            }
            if (shape.Below(2) == 0)
                reach *= 1.1;
            else
                lattice = lattice.Scaled(0.96).AtLeast(job.MinSpacing);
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

    /// <summary>The swaps take about as long as the rough descent that follows them. More gain nothing after it.</summary>
    private int[] Choose(Point[] sites, GratingFreeLattice lattice)
    {
        var size = Box.Around(sites).Size;
        var directions = IndependentDirections(lattice, new Point(0.4 / Math.Max(size.X, 4), 0.4 / Math.Max(size.Y, 4)));
        Point[] always = _centre is { } centre ? [centre] : [];
        var orbits = sites.Length / symmetry.Folds;
        var tables = (double)orbits * directions.Length is > 0 and <= LargestTable
            ? new SiteTables(sites, symmetry.Folds, null, directions, always)
            : SiteTables.Of(sites, symmetry.Folds, new SidelobeSamples(job.Region, size, 2), always);
        var order = SiteSwaps.FavouringCentre(
            [.. sites.Chunk(symmetry.Folds).Select(orbit => job.Distance(orbit[0] - symmetry.Centre))],
            random
        );
        int[] best = [];
        new SiteSwaps(tables, order, _orbits, _isLine, random).Run(
            Math.Min(100 * orbits, 0.45 * MinimaxDescent.Work(job.LayoutProblem) / tables.Work),
            (choice, peak) =>
            {
                best = choice;
                return peak;
            }
        );
        return best;
    }

    /// <summary>
    /// Samples that are nearer to the beam than to any grating lobe, in one wedge of the symmetry. Each has the largest weight
    /// among the directions that repeat it.
    /// </summary>
    private Sample[] IndependentDirections(GratingFreeLattice lattice, Point step)
    {
        var (first, second) = lattice.Reciprocal;
        Point[] lobes = _isLine ? [first] : [first, second, first + second];
        Point[] repeats = [default, .. lobes, .. lobes.Select(lobe => lobe * -1)];
        var turns = new Symmetry(symmetry.Folds, default);
        var (wedge, cell) = (Math.PI / symmetry.Folds, Box.Around(repeats).Size * 0.35);
        var (edge, _) = _region.MainlobeEdge().GetValueOrDefault();
        var onEdge = (int)(2 * wedge * Math.Max(job.Mainlobe.X / step.X, job.Mainlobe.Y / step.Y)) + 2;
        var directions = _isLine
            ? Scalars.Spaced(job.MainlobeRadius, first.X / 2, (int)(first.X / step.X) + 2).Select(u => new Point(u, 0))
            : Lattices
                .Sites(Aperture.Of(Box.Centred(default, cell * 2)), step with { X = 0 } * 0.5, step with { Y = 0 }, Hexagonal(step))
                .Where(q => q.Y > 0 && Math.Atan2(q.Y, q.X) < wedge && lobes.All(lobe => Math.Abs(lobe.Dot(q)) <= lobe.LengthSquared / 2))
                .Concat(Enumerable.Range(0, onEdge).Select(i => edge(wedge * i / onEdge)));
        return
        [
            .. directions
                .Where(q => !_region.InMainlobe(q))
                .Select(q => new Sample(q, repeats.Max(lobe => turns.Orbit(q + lobe).Max(job.Region.EvenWeight))))
                .Where(sample => sample.Weight > 0),
        ];

        static Point Hexagonal(Point step) => new(Lattices.Hexagonal.X * step.X, Lattices.Hexagonal.Y * step.Y);
    }
}
