using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>One array in one aperture, by the folded cases. Problems that those only come near derive from it.</summary>
internal class PlacementProblem(PlacementJob job) : LayoutProblem(job.Elements, job.Region, job.Aperture.Bounds.Size)
{
    /// <summary>What this problem can model of the job.</summary>
    public virtual Specification Specification => field ??= job.Specification.Idealised;

    /// <summary>A mask's windows are sampled coarsely, so their tops must be taken in.</summary>
    public override int Exchanges => Specification.Rules.Length > 0 ? 3 : 0;

    public override IEnumerable<Layout> Known =>
        new[] { job.Start, Lattices.Spread(job.Spacing, job.Elements) is { } packing ? Layout.Uniform(packing) : null }.OfType<Layout>();

    public override Symmetry SymmetryOf(int folds) => job.Imposed ?? Symmetry.In(job.Aperture, folds);

    public override ILayoutCost Cost(Symmetry symmetry) => new MinimaxCost(job, symmetry);

    public override double Work(double oversampling) =>
        base.Work(oversampling) + LimitedSidelobes.Samples(Specification, oversampling) * (0.004 + Elements * 7e-4);

    public sealed override ISidelobeTerm SidelobeTerm(double oversampling) =>
        Specification.Rules.Length == 0 && !LacksArrayGain
            ? Unmasked(oversampling)
            : new LimitedSidelobes(this, Unmasked(oversampling), oversampling);

    public sealed override double LevelDb(Layout layout, double oversampling) => Within(layout, UnmaskedDb(layout, oversampling));

    public sealed override double ReportedDb(Layout layout) => Within(layout, ExactDb(layout));

    /// <summary>Whether its sidelobes are relative to Σw, where the envelope wants them over ‖w‖.</summary>
    public virtual bool LacksArrayGain => Specification.IsAbsolute;

    /// <summary>The norm of the fields at these samples, each over the one that it wants.</summary>
    public virtual PatternNorm NormOf(IEnumerable<WindowSample> samples)
    {
        var norm = SidelobeNorm.Create<float>(null, Elements);
        norm.SetSamples([.. samples.Select(sample => Specification.Service.Fold(sample))]);
        return norm;
    }

    /// <summary>A mask's samples, as far as this problem can tell them apart.</summary>
    public virtual IEnumerable<WindowSample> Samples(Window window, double perLobe) => window.Samples(perLobe);

    public override Layout? Repair(Layout layout) => job.Repair(layout);

    public override Recipe Mixed(int index, RandomStream random) => new MinimaxStarts(job, random).Mixed(index);

    public override (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(Recipe recipe, bool isFirst, RandomStream random) =>
        new MinimaxStarts(job, random).Draw(recipe, isFirst);

    public override Layout Disturb(Layout layout, Symmetry symmetry, MinimaxDescent descent, RandomStream random) =>
        new Disturbance(job, descent, random).Of(layout, symmetry);

    public override Layout Cross(Layout first, Layout second, Symmetry symmetry, RandomStream random) =>
        Crossing.Of(first, second, symmetry.Centre, symmetry.Folds, random);

    protected virtual ISidelobeTerm Unmasked(double oversampling) => base.SidelobeTerm(oversampling);

    protected virtual double UnmaskedDb(Layout layout, double oversampling) => Ranking.FoldedDb(job.Specification, layout, oversampling);

    protected virtual double ExactDb(Layout layout) =>
        Specification.Folds(isCurved: false) ? base.ReportedDb(layout) : SearchedDb(layout, Thoroughness.Exact);

    protected double SearchedDb(Layout layout, Thoroughness thoroughness) =>
        Ranking.SearchedDb(Specification, Specification.Drive(layout), thoroughness);

    protected LobeSearch Lobes(Layout layout, Thoroughness thoroughness, double[]? frequencies = null) =>
        new(Specification.Response(ArrayGeometry.Flat(layout.Positions)), Specification, thoroughness, frequencies);

    private double Within(Layout layout, double levelDb) => Ranking.Within(Specification, () => Specification.Drive(layout), levelDb);
}
