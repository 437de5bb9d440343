using System.Collections.Concurrent;

namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>A layout as a descent's variables, and its smooth cost with the penalties for its limits. For one thread.</summary>
internal interface ILayoutCost
{
    /// <summary>The first variables move the elements along x.</summary>
    double[] Variables(Layout layout);

    Layout Layout(double[] variables);

    /// <summary>The sum of the sidelobes' term and the penalties at this stiffness, in these variables.</summary>
    SmoothCost Objective(CostTerm sidelobes, double stiffness);
}

/// <summary>
/// What <see cref="MinimaxSearch"/> needs to know of a job: its cost, its limits and its moves. Safe to share between threads.
/// </summary>
/// <param name="elements">The elements that move or are pinned.</param>
/// <param name="region">Where sidelobes count.</param>
/// <param name="size">The extent of the array that radiates.</param>
internal abstract class LayoutProblem(int elements, SidelobeRegion region, Point size)
{
    private readonly ConcurrentDictionary<double, SidelobeSamples> _samples = [];

    public int Elements => elements;
    public SidelobeRegion Region => region;

    /// <summary>Layouts that the design must not be worse than.</summary>
    public virtual IEnumerable<Layout> Known => [];

    public SidelobeSamples Samples(double oversampling) =>
        _samples.GetOrAdd(oversampling, _ => new SidelobeSamples(region, size, oversampling));

    /// <summary>The share of the grid's density that a layout needs, since one that is smaller has wider lobes.</summary>
    public double Share(Layout layout)
    {
        Point needed = SidelobeSamples.Resolved(Radiating(layout).Bounds.Size),
            whole = SidelobeSamples.Resolved(size);
        var share = Math.Max(needed.X / whole.X, region.IsLine ? 0 : needed.Y / whole.Y);

        // Steps of a sixteenth keep the grids few.
        return Math.Min(Math.Ceiling(16 * share) / 16, 1);
    }

    /// <summary>The modelled microseconds of one cost and gradient.</summary>
    public virtual double Work(double oversampling) => Samples(oversampling).Work(elements);

    public virtual SidelobeNorm Norm(SidelobeSamples grid, int count) => SidelobeNorm.Create<float>(grid, count);

    public virtual ISidelobeTerm SidelobeTerm(double oversampling) => new FoldedSidelobes(this, oversampling);

    /// <summary>The tops of a layout's highest lobes.</summary>
    public virtual IEnumerable<Sample> Tops(Layout layout, int most) =>
        new Sidelobes(Radiating(layout), region, 6)
            .Highest(0.7)
            .Select(lobe => new Sample(lobe.Direction, region.Weight(lobe.Direction)))
            .Take(most);

    /// <summary>A descent takes this many times the usual evaluations.</summary>
    public virtual double Patience => 1;

    /// <summary>The work of all walks over that of the job's starts. Walks gain more than further starts do.</summary>
    public virtual double WalkingPerStart => 1.3;

    /// <summary>The evaluations that one polish can afford.</summary>
    public virtual int LongestPolish => int.MaxValue;

    /// <summary>How often a descent's finish takes in the true tops, since its samples leave cases out.</summary>
    public virtual int Exchanges => 0;

    /// <summary>How often each step of a polish does.</summary>
    public virtual int PolishExchanges => 2;

    /// <summary>The power at which a polish ends. The norm is then within 0.01 dB of the peak.</summary>
    public virtual int HighestPower => 8192;

    /// <summary>The grid beside a polish's tops. They set the level, so it only keeps other lobes from rising unseen.</summary>
    public virtual double PolishOversampling => Exchanges == 0 ? MinimaxDescent.Coarse : MinimaxDescent.Fine;

    /// <summary>A layout's peak sidelobe, for ranking.</summary>
    public virtual double LevelDb(Layout layout, double oversampling) => Sidelobes.PeakDb(Radiating(layout), region, oversampling);

    /// <summary>The level that a result would report.</summary>
    public virtual double ReportedDb(Layout layout) => Sidelobes.TrueDb(Radiating(layout), region);

    /// <summary>The array whose pattern is judged.</summary>
    public virtual Layout Radiating(Layout layout) => layout;

    public virtual Symmetry SymmetryOf(int folds) => new(1, default);

    public abstract ILayoutCost Cost(Symmetry symmetry);

    /// <summary>The nearest layout that honours the job, or null if it cannot be mended.</summary>
    public abstract Layout? Repair(Layout layout);

    /// <summary>The recipe of one of the first starts.</summary>
    public abstract Recipe Mixed(int index, RandomStream random);

    /// <summary>A start, the symmetry that its descent keeps, and whether it is good already.</summary>
    public abstract (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(Recipe recipe, bool isFirst, RandomStream random);

    /// <summary>A layout nearby, in another basin.</summary>
    public abstract Layout Disturb(Layout layout, Symmetry symmetry, MinimaxDescent descent, RandomStream random);

    public abstract Layout Cross(Layout first, Layout second, Symmetry symmetry, RandomStream random);
}
