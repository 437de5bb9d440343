using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>A lattice whose grating lobes lie just outside the region repeats its pattern, so few sidelobes are independent.</summary>
internal sealed class LatticeThinning(PlacementJob job, Symmetry symmetry, RandomStream random)
{
    private const int MostSitesPerElement = 4;

    /// <summary>A line's table of more entries than this gives way to a grid.</summary>
    private const double LargestTable = 4e6;

    private readonly bool _isLine = job.Aperture.IsLine;
    private readonly Symmetry _turns = new(symmetry.Folds, default);
    private readonly int _orbits = symmetry.Completed(job.Elements) / symmetry.Folds;
    private readonly Point? _centre = symmetry.Completed(job.Elements) % symmetry.Folds == 1 ? symmetry.Centre : null;

    /// <summary>A layout that a turn maps onto itself shows every lobe at every such turn, so its region is a whole disc.</summary>
    private readonly SidelobeRegion _region =
        symmetry.Folds > 2 ? new(job.Region.Radius, SidelobeRegion.Disc(Math.Min(job.Mainlobe.X, job.Mainlobe.Y))) : job.Region;

    /// <summary>
    /// The swaps' work over that of a start's descent. More swaps lead all starts to like choices, and gain nothing after it. A
    /// symmetric layout has few variables to descend in, so its choice counts for more.
    /// </summary>
    private double ShareOfWork => symmetry.Folds > 2 ? 0.45 : 0.25;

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

    private int[] Choose(Point[] sites, GratingFreeLattice lattice)
    {
        Point[] always = _centre is { } centre ? [centre] : [];
        var orbits = sites.Length / symmetry.Folds;
        var tables = _isLine ? TablesOfLine(sites, lattice, always) : TablesOfPlane(sites, lattice, always);
        var order = SiteSwaps.FavouringCentre(
            [.. sites.Chunk(symmetry.Folds).Select(orbit => job.Distance(orbit[0] - symmetry.Centre))],
            random
        );
        int[] best = [];
        new SiteSwaps(tables, order, _orbits, _isLine, random).Run(
            Math.Min(100 * orbits, ShareOfWork * MinimaxDescent.Work(job.LayoutProblem) / tables.Work),
            (choice, peak) =>
            {
                best = choice;
                return peak;
            }
        );
        return best;
    }

    /// <summary>The pattern repeats, so it is sampled from the main lobe to half way to the first grating lobe.</summary>
    private SiteTables TablesOfLine(Point[] sites, GratingFreeLattice lattice, Point[] always)
    {
        var (size, lobe) = (Box.Around(sites).Size, lattice.Reciprocal.First);
        var count = (int)(lobe.X * Math.Max(size.X, 4) * MinimaxDescent.Coarse) + 2;
        if ((double)sites.Length / symmetry.Folds * count > LargestTable)
            return SiteTables.Of(sites, symmetry.Folds, new SidelobeSamples(job.Region, size, 2), always);
        var directions = Scalars.Spaced(job.MainlobeRadius, lobe.X / 2, count).Select(u => new Point(u, 0));
        return new(sites, symmetry.Folds, null, Weighted(directions, [default, lobe, lobe * -1]), always);
    }

    /// <summary>One period of the pattern and the main lobe's edge. A symmetry needs only a list for one wedge of them.</summary>
    private SiteTables TablesOfPlane(Point[] sites, GratingFreeLattice lattice, Point[] always)
    {
        var (first, second) = lattice.Reciprocal;
        Point[] repeats = [default, first, second, first + second, first * -1, second * -1, (first + second) * -1];
        var (cell, wedge) = (new LatticeCell(lattice, sites, MinimaxDescent.Coarse, q => Weight(q, repeats)), Math.PI / symmetry.Folds);
        var (size, (edge, _)) = (Box.Around(sites).Size, _region.MainlobeEdge().GetValueOrDefault());
        var lobes = Math.Max(job.Mainlobe.X * Math.Max(size.X, 4), job.Mainlobe.Y * Math.Max(size.Y, 4));
        var count = (int)(2 * wedge * lobes * MinimaxDescent.Coarse) + 2;
        var onEdge = Weighted(Enumerable.Range(0, count).Select(i => edge(wedge * i / count)), repeats);
        var entries = 2.0 * cell.U.Length * cell.V.Length * sites.Length / (symmetry.Folds * symmetry.Folds);
        if (symmetry.Folds > 1 && entries <= SiteTables.LargestList)
        {
            var inWedge = cell.Directions.Where(q => (Math.Atan2(q.Y, q.X) + Math.PI) % Math.PI < wedge);
            return new(sites, symmetry.Folds, null, [.. onEdge, .. Weighted(inWedge, repeats)], always);
        }

        // With few elements one site changes the pattern so much that its slope misleads, so the best few are tried.
        return new(sites, symmetry.Folds, cell, onEdge, always) { Shortlist = 4 };
    }

    private Sample[] Weighted(IEnumerable<Point> directions, Point[] repeats) =>
        [.. directions.Select(q => new Sample(q, Weight(q, repeats))).Where(sample => sample.Weight > 0)];

    /// <summary>The largest weight among the directions that repeat this one, by a grating lobe or by a turn.</summary>
    private double Weight(Point direction, Point[] repeats)
    {
        if (_region.InMainlobe(direction))
            return 0;
        var largest = 0.0;
        foreach (var lobe in repeats)
        {
            var repeat = direction + lobe;
            var weight = symmetry.Folds == 1 ? job.Region.EvenWeight(repeat) : _turns.Orbit(repeat).Max(job.Region.EvenWeight);
            largest = Math.Max(largest, weight);
        }
        return largest;
    }
}
