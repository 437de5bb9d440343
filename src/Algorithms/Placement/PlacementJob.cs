using ClusterOpt.Algorithms.Placement.Custom;
using ClusterOpt.Algorithms.Searches.Custom;
using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>Where do so many elements go for the lowest sidelobes?</summary>
/// <param name="Elements">The number of elements.</param>
/// <param name="Aperture">Where they may stand.</param>
/// <param name="MinSpacing">The least distance between two of them, in wavelengths.</param>
/// <param name="MainlobeRadius">The radius in sine space at which the sidelobe region begins.</param>
public sealed record PlacementJob(int Elements, Aperture Aperture, double MinSpacing, double MainlobeRadius) : ArrayJob<ArrayDesign>
{
    internal const int MostElements = 4000,
        MostCoupled = 1000;

    /// <summary>In modelled microseconds. A search takes a few thousand of them.</summary>
    private const double LongestCoupledCost = 2e6;

    private Memo<Specification> _specification;
    private Memo<LayoutProblem> _problem;
    private Memo<TaperLimits> _taperLimits;
    private Memo<double> _elementGain;

    /// <summary>Half a wavelength of spacing, and the main lobe that suits the aperture.</summary>
    public PlacementJob(int elements, Aperture aperture, Service service)
        : this(elements, aperture, 0.5, 0)
    {
        Service = service;
        var radii = Service.DefaultMainlobe(aperture);
        (MainlobeRadius, MainlobeRadiusV) = (radii.X, radii.Y);
    }

    /// <summary>Makes the main lobe an ellipse, with this radius along v and <see cref="MainlobeRadius"/> along u.</summary>
    public double? MainlobeRadiusV { get; init; }

    /// <summary>The sidelobe level holds for steering up to this angle, in degrees. It stands for a cone as the service's scan.</summary>
    public double MaxScan { get; init; }

    /// <summary>The lowest taper efficiency allowed. 1 asks for equal weights.</summary>
    public double MinEfficiency { get; init; } = 0.5;

    /// <summary>Elements that do not move. They count among <see cref="Elements"/>, and come first in the design.</summary>
    public IReadOnlyList<Point> Fixed { get; init; } = [];

    /// <summary>The number of identical boards, which are turned about the aperture's centre. The design lists them one by one.</summary>
    public int Symmetry { get; init; } = 1;

    /// <summary>Asks for the fewest elements that meet this level in dB. <see cref="Elements"/> is then the most to try.</summary>
    public double? MaxSidelobeDb { get; init; }

    /// <summary>A layout to improve.</summary>
    public Layout? Start { get; init; }

    /// <summary>If set, the method is alternating projections, and otherwise minimax.</summary>
    public ProjectionSettings? Projections { get; init; }

    /// <summary>If set, it is lowered in place of the peak sidelobe.</summary>
    public CustomObjective? Objective { get; init; }

    /// <inheritdoc cref="DesignJob{TDesign}.Starts"/>
    public new int? Starts
    {
        get => base.Starts;
        init => base.Starts = value;
    }

    /// <inheritdoc cref="DesignJob{TDesign}.Seed"/>
    public new long Seed
    {
        get => base.Seed;
        init => base.Seed = value;
    }

    internal Spacing Spacing => new(Aperture, MinSpacing, new Pins(Fixed));

    /// <summary>The symmetry that every layout must have, if the job asks for one.</summary>
    internal Symmetry? Imposed => Symmetry > 1 ? Searches.Minimax.Symmetry.In(Aperture, Symmetry) : null;

    internal Point Mainlobe => new(MainlobeRadius, Aperture.IsLine ? MainlobeRadius : MainlobeRadiusV ?? MainlobeRadius);

    /// <summary>Whether the least spacing takes up so much of a line that elements can only move together.</summary>
    internal bool IsCrowdedLine => Aperture.IsLine && Symmetry == 1 && Elements * MinSpacing > 0.3 * Aperture.Bounds.Size.X;

    /// <summary>The height over the width of the layouts that the main lobe calls for.</summary>
    internal double Squeeze => Mainlobe.X / Mainlobe.Y;

    internal Specification Specification => _specification.Of(this, job => job.Specify());

    /// <summary>The cases folded as if the elements did not couple.</summary>
    internal SidelobeRegion Region => Specification.Region;

    internal LayoutProblem LayoutProblem => _problem.Of(this, job => new PlacementProblem(job));

    /// <summary>For elements that do not couple.</summary>
    internal TaperLimits TaperLimits => _taperLimits.Of(this, job => TaperLimits.Of(job.Specification, job.Elements, job.MinEfficiency));

    /// <summary>A lone element's, in the weakest case.</summary>
    internal double ElementGainDbi => _elementGain.Of(this, job => GainFigures.ElementDbi(job.Specification));

    internal override int? DefaultStarts =>
        Objective is not null ? Objective.DefaultWidth
        : MaxSidelobeDb is not null || FindsFewest ? null
        : Projections is null ? MinimaxSearch.DefaultStarts(LayoutProblem)
        : AlternatingProjections.DefaultStarts;

    private int MostInModel => Service.Coupling is null ? MostElements : MostCoupled;

    /// <summary>As many elements as have room, and can be searched.</summary>
    internal int MostThatFit => Math.Max(MostSingly / Symmetry, 1) * Symmetry;

    private int MostSingly =>
        (int)
            Scalars.Bisect(
                count => Region.CanSearch(Aperture.Bounds.Size, (int)count),
                2,
                Math.Max(2, Math.Min(MostInModel, Aperture.Capacity(MinSpacing))) + 0.5
            );

    /// <summary>Runs the search on the calling thread. With a <c>progress</c> argument, the design comes with its figures.</summary>
    /// <returns>The best layout, or null if no way was found to fit the elements into the aperture.</returns>
    /// <exception cref="InvalidJobException">The job is impossible or too large.</exception>
    public Layout? Solve(CancellationToken cancellation = default) => Solve(null, cancellation)?.Layout;

    /// <summary>The exact figures of a layout over this job's sidelobe region.</summary>
    public ArrayMetrics Measure(Layout layout) => ArrayMetrics.Of(layout, Region);

    /// <summary>A length in which those layouts are round.</summary>
    internal double Distance(Point offset) => new Point(offset.X, offset.Y / Squeeze).Length;

    internal override void Check()
    {
        InvalidJobException.Within(Elements, 2, MostElements, "elements");
        InvalidJobException.Unless(MinSpacing > 0, "min_spacing", $"must be positive, not {MinSpacing}");
        InvalidJobException.Unless(MinEfficiency is > 0 and <= 1, "min_efficiency", $"must be above 0 and at most 1, not {MinEfficiency}");
        Service.Scanning(MaxScan).Check(Aperture.IsLine);
        Errors?.Check();
        Region.CheckMainlobe(Mainlobe);
        Aperture.Check();
        var capacity = Aperture.Capacity(MinSpacing);
        InvalidJobException.Unless(
            Elements <= capacity,
            "min_spacing",
            $"min_spacing {MinSpacing:0.####} leaves room for at most {capacity} elements in this aperture; the job asks for {Elements}"
        );
        Region.CheckSize(Aperture.Bounds.Size, Elements, "aperture");
        Spacing.CheckPins(Elements);
        Boards.Check(this);
        if (Service.Coupling is { } coupling)
            CheckCoupling(coupling);
        CheckSpecification();
        InvalidJobException.Unless(Objective is null || Projections is null, "objective", "needs the minimax method; remove method");
        Objective?.Check(StartsInUse, Elements, Specification);
        InvalidJobException.Within(MaxSidelobeDb, -200, 0, "max_sidelobe");
        InvalidJobException.Unless(
            (MaxSidelobeDb is null && !FindsFewest) || (Start is null && Projections is null),
            FindsFewest ? "envelope" : "max_sidelobe",
            "needs the minimax method and no start, since the number of elements is open"
        );
        InvalidJobException.Unless(
            Start is null || Start.Count == Elements,
            "start",
            $"the start has {Start?.Count} elements, but the job asks for {Elements}"
        );
    }

    /// <summary>The nearest layout that honours the job, with unit gain, or null if the positions cannot be mended.</summary>
    internal Layout? Repair(Layout layout, TaperLimits? limits = null)
    {
        var spacing = Spacing;
        layout = Imposed?.Impose(layout) ?? spacing.Pins.Apply(layout);
        if (
            (Imposed is { } boards ? Boards.Repair(spacing, boards, layout.Positions) : spacing.Repair(layout.Positions))
            is not { } repaired
        )
            return null;
        // Only a complex reference asks for complex weights. A start's phases are steering, which the service supplies.
        var weights =
            layout.IsReal || Projections?.ReferenceArray is not null
                ? layout.Weights
                : [.. layout.Weights.Select(w => (Complex)w.Magnitude)];
        return new Layout(repaired, [.. (limits ?? TaperLimits).Keep(weights).Select(w => w / Elements)]);
    }

    /// <summary>Searches keep a symmetric layout orbit by orbit, and users get it board by board.</summary>
    internal Layout InResultOrder(Layout layout) => Imposed is { } boards ? Boards.InOrder(layout, boards) : layout;

    private protected override Problem<ArrayDesign> Choose()
    {
        ArrayDesign Measured(Layout layout)
        {
            layout = InResultOrder(layout);
            return Specification is { Rules: [] } && Specification.Folds(isCurved: false)
                ? new(layout, Region, Errors, Seed)
                : new(ArrayGeometry.Flat(layout.Positions), layout.Weights, Specification, Errors, Seed);
        }
        Problem<ArrayDesign> Counted<TState>(Func<PlacementJob, int, Search<TState, Layout>> search)
        {
            if (Fewest.Of(Specification, MaxSidelobeDb, FindsFewest) is not { } fewest)
                return Of(search(this, StartsInUse), Measured);
            PlacementJob With(int count) => this with { Elements = count, MaxSidelobeDb = null, FindsFewest = false };
            Search<TState, Layout> SearchFor(int count, bool isThorough)
            {
                var job = With(count);
                var starts = Starts ?? Math.Max(job.StartsInUse / 3, 2);
                return search(job, isThorough ? starts : Math.Clamp(starts / 10, Math.Min(starts, 4), Math.Max(starts / 40, 15)));
            }
            double LevelDb(Layout layout) =>
                Specification is { Rules: [], Service.Limits.HasFloor: false } && Specification.Folds(isCurved: false)
                    ? Sidelobes.PeakDbAgainst(fewest.GoalDb, layout, Region)
                    : With(layout.Count).TrueProblem().ReportedDb(layout);
            var counts = (Math.Min(Math.Max(Math.Max(2, Fixed.Count), fewest.Count), Elements), Elements);
            return Of(
                new FewestSearch<TState, Layout>(Seed, fewest.GoalDb, counts, SearchFor, LevelDb)
                {
                    LevelDb = fewest.LevelDb,
                    Multiple = Symmetry,
                },
                Measured
            );
        }
        if (Objective is not null)
            return Of(CustomSearch(Objective), best => ArrayDesign.WithObjective(Measured(best.Design), best.Figures));
        if (Projections is not null)
            return Of(new AlternatingProjections(this, Projections), Measured);
        return Specification.Folds(isCurved: false)
            ? Counted((job, starts) => new MinimaxSearch(job.LayoutProblem, Seed, starts))
            : Counted((job, starts) => new RefinedSearch(job, job.TrueProblem(), starts));
    }

    /// <summary>The built-in search only supplies a start, so it gets a second or so.</summary>
    private CustomSearch<MinimaxState, Layout, LayoutMemory> CustomSearch(CustomObjective objective)
    {
        var builtIn = new MinimaxSearch(LayoutProblem, Seed, Math.Clamp(MinimaxSearch.DefaultStarts(LayoutProblem) / 20, 1, 15));
        return new(Seed, objective, StartsInUse, builtIn, new LayoutProposer(this, StartsInUse));
    }

    private Specification Specify()
    {
        var mainlobe = Service.Envelope is { FirstAngle: var first }
            ? Specifications.Mainlobe.OfAngles(new(first, first))
            : Specifications.Mainlobe.InSineSpace(Mainlobe);
        var plain = new Specification(Service.Scanning(MaxScan).Limited(MaxSidelobeDb), Aperture.IsLine, mainlobe);
        return new Masks(plain, Aperture.Bounds.Size, isCurved: false).OnLayout(Mask);
    }

    private PlacementProblem TrueProblem() =>
        Service switch
        {
            { Coupling: { } coupling } => new CoupledProblem(this, coupling),
            { Range: not null } => new NearProblem(this),
            _ => Specification.Folds(isCurved: false) ? new PlacementProblem(this) : new EnvelopeProblem(this),
        };

    private void CheckSpecification()
    {
        InvalidJobException.Unless(
            Projections is null || (Service is { Range: null, Envelope: null, Limits.HasFloor: false } && Mask.Count == 0),
            "method",
            "alternating projections takes no envelope, mask, range, min_gain or min_eirp; use minimax"
        );
        InvalidJobException.Unless(
            Service is { Range: null } or { Coupling: null },
            "range",
            "placement cannot move coupled elements for near sources; set coupling: none, or use thinning or weights"
        );
        if (Service.Coupling is not null)
            return;

        // The elements may stand anywhere in the aperture, so points of its outline stand in for them.
        var outline = Aperture.Outline;
        Point[] extremes =
        [
            .. new Func<Point, double>[] { p => p.X, p => -p.X, p => p.Y, p => -p.Y, p => p.Length }.Select(key => outline.MaxBy(key)),
        ];
        var count = FindsFewest || MaxSidelobeDb is not null ? 0 : Elements;
        var anywhere = Enumerable.Range(0, Math.Max(count, extremes.Length)).Select(n => extremes[n % extremes.Length]);
        GivenArrays.Check(Specification, ArrayGeometry.Flat(anywhere), "aperture");
    }

    private void CheckCoupling(MutualCoupling coupling)
    {
        InvalidJobException.Unless(Elements <= MostCoupled, "elements", $"may be at most {MostCoupled} if they couple, not {Elements}");
        InvalidJobException.Unless(Projections is null, "method", "alternating projections cannot model coupling; use minimax");
        coupling.Check(MinSpacing, Aperture.IsLine);
        var work = new CoupledProblem(this, coupling).Work(MinimaxDescent.Fine);
        InvalidJobException.Unless(
            work <= LongestCoupledCost,
            "aperture",
            $"is too large to search with {Elements} coupled elements over this band and scan: one step would take about "
                + $"{work / 1e6:0.#} s, and the limit is {LongestCoupledCost / 1e6} s; check the units, or narrow the band or the scan"
        );
    }
}
