namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>How few elements match an array's pattern? They stay inside the reference's extent.</summary>
public sealed record SynthesisJob : ArrayJob<SynthesisDesign>
{
    internal const int MostReferenceElements = 4096,
        MostElements = 1100;

    /// <summary>With a sidelobe goal alone, a single element would meet it; the pattern must still resemble the reference.</summary>
    internal const double LoosestNmse = 0.05;

    private const double LongestSide = 1000,
        LargestArea = 10_000;

    private readonly Once<Point> _beam;
    private Memo<SidelobeRegion> _region;
    private Memo<Target> _fitted;

    /// <summary>Set <see cref="Elements"/>, or a goal to ask for the fewest.</summary>
    /// <param name="reference">The array to match.</param>
    /// <param name="minSpacing">The least distance between two elements, in wavelengths.</param>
    /// <exception cref="InvalidJobException">Every weight is zero.</exception>
    public SynthesisJob(Layout reference, double minSpacing = 0.5)
    {
        var largest = reference.Weights.Max(Complex.Abs);
        InvalidJobException.Unless(largest > 0, "reference", "every weight is zero");
        Reference = new Layout(reference.Positions, [.. reference.Weights.Select(w => w / largest)]);
        (Spacing, IsComplex) = (new Spacing(Aperture.Of(reference.Bounds), minSpacing), !reference.IsReal);
        (Visible, _beam) = (new Target(Reference, new Point(1, 1)), new(() => Sidelobes.FindBeam(Reference, IsLine)));
    }

    /// <summary>The reference, with a largest weight of 1.</summary>
    public Layout Reference { get; }

    /// <summary>The count to use. Without it, the fewest that meet the goals are wanted.</summary>
    public int? Elements { get; init; }

    /// <summary>A goal for the normalised mean square error over [−1, 1]². With a sidelobe goal alone, it is 0.05.</summary>
    public double MaxNmse
    {
        get => double.IsFinite(field) || Elements is not null ? field : LoosestNmse;
        init;
    } = double.PositiveInfinity;

    /// <summary>A goal for the peak sidelobe in the service.</summary>
    public double MaxSidelobeDb { get; init; } = double.PositiveInfinity;

    /// <summary>For a shaped beam, whose ripples would otherwise count as sidelobes.</summary>
    public double? MainlobeRadius { get; init; }

    /// <summary>If set, the method is the paper's matching pursuit, and otherwise refit.</summary>
    public PursuitSettings? Pursuit { get; init; }

    internal Spacing Spacing { get; }
    internal bool IsLine => Spacing.Aperture.IsLine;
    internal bool IsComplex { get; }
    internal Point Beam => _beam.Value;

    internal int MostUseful =>
        Elements ?? (int)Math.Min(Math.Min(Reference.Count, MostElements), Spacing.Aperture.Capacity(Spacing.Minimum));

    /// <summary>Where a layout is judged once it is <see cref="Centred"/>.</summary>
    internal SidelobeRegion Region => _region.Of(this, job => job.MakeRegion());

    /// <summary>The direction that is taken for the origin: in a service, the reference's beam.</summary>
    internal Point Centre => Region.Map is null ? default : Beam;

    /// <summary>Where the NMSE is reported.</summary>
    internal Target Visible { get; }

    /// <summary>Where the pattern is fitted. A sidelobe goal widens it to all that band and scan bring into view.</summary>
    internal Target Fitted => _fitted.Of(this, job => job.MakeTarget());

    internal override int? DefaultStarts => Pursuit is null ? RefitSearch.DefaultStarts(this) : null;

    internal override void Check()
    {
        InvalidJobException.Within(Elements, 1, MostElements, "elements");
        InvalidJobException.Unless(Spacing.Minimum > 0, "min_spacing", $"must be positive, not {Spacing.Minimum}");
        InvalidJobException.Unless(MaxNmse > 0, "max_nmse", $"must be positive, not {MaxNmse}");
        var size = Reference.Bounds.Size;
        InvalidJobException.Unless(
            Reference.Count is >= 2 and <= MostReferenceElements,
            "reference",
            $"must have from 2 to {MostReferenceElements} elements, not {Reference.Count}"
        );
        InvalidJobException.Unless(size.X > 0, "reference", "a linear reference must lie along x; write its grid as [N, 1]");
        InvalidJobException.Unless(
            size.Length <= LongestSide && size.X * size.Y <= LargestArea,
            "reference",
            $"{size.X:0.#} by {size.Y:0.#} wavelengths is past the limits of {LongestSide} across and {LargestArea} in area; "
                + "check the units"
        );
        InvalidJobException.Unless(
            Elements is null || Elements <= Reference.Count,
            "elements",
            $"the reference itself has only {Reference.Count} elements; ask for no more than that"
        );
        var capacity = Spacing.Aperture.Capacity(Spacing.Minimum);
        InvalidJobException.Unless(
            Elements is null || Elements <= capacity,
            "min_spacing",
            $"min_spacing {Spacing.Minimum:0.####} leaves room for at most {capacity} elements in the reference's extent; "
                + $"the job asks for {Elements}"
        );
        Service.Check(IsLine);
        Service.CheckFolds(IsLine);
        Region.Map?.Service.Check(IsLine);
        Errors?.Check();
        Region.CheckSize(size, Reference.Count, "reference");
    }

    internal Layout Centred(Layout layout) => Centre == default ? layout : layout.Steered(Centre * -1);

    internal Match Measure(Layout layout)
    {
        var (nmse, sidelobe) = (Visible.Nmse(layout), Sidelobes.PeakDbAgainst(MaxSidelobeDb, Centred(layout), Region));
        return new Match(layout, nmse, sidelobe, Math.Max(0, Scalars.PowerDb(nmse / MaxNmse)) + Math.Max(0, sidelobe - MaxSidelobeDb));
    }

    /// <summary>Designs that meet the goals come first: the count asked for or else the fewest, and then the best match.</summary>
    internal Match? Best(IEnumerable<Match?> matches) =>
        matches
            .OfType<Match>()
            .Where(match => Elements is null || match.Layout.Count <= Elements)
            .MinBy(match =>
                (
                    match.Excess,
                    Elements is not null ? -match.Layout.Count
                    : match.Excess == 0 ? match.Layout.Count
                    : 0,
                    match.Nmse
                )
            );

    internal Objective Objective => Elements is null ? new("elements", "elements") : new("NMSE", "", IsError: true);

    internal double? Score(Match? match) =>
        match is not { Excess: 0 } ? null
        : Elements is null ? match.Layout.Count
        : match.Nmse;

    private protected override Problem<SynthesisDesign> Choose()
    {
        SynthesisDesign Measured(Findings findings) =>
            new(this, findings.Best!.Layout, findings.Curve) { Refinements = findings.Best.Refinements };
        return Pursuit is null ? Of(new RefitSearch(this, StartsInUse), Measured) : Of(new PursuitSearch(this, Pursuit), Measured);
    }

    private SidelobeRegion MakeRegion()
    {
        Symmetric2? mainlobe = MainlobeRadius is { } radius ? SidelobeRegion.Disc(radius) : null;
        return Beam != default && Service == new Service()
            ? new SidelobeRegion(1, mainlobe, Beam, IsLine)
            : Service.Around(Beam).Region(IsLine, mainlobe);
    }

    private Target MakeTarget()
    {
        if (!double.IsFinite(MaxSidelobeDb) || Region.Map is null)
            return Visible;
        double Along(Point axis) => Math.Max(1, Math.Max(Far(axis), Far(axis * -1)));
        double Far(Point way) => Beam.Dot(way) + Enumerable.Range(0, 720).Max(i => Region.Reach.Rim(i * Math.Tau / 720).Dot(way));
        var extent = new Point(Along(new Point(1, 0)), Along(new Point(0, 1)));
        return extent.Length < Math.Sqrt(2) + 1e-9 ? Visible : new Target(Reference, extent);
    }
}
