using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>One array in one aperture.</summary>
internal class PlacementProblem(PlacementJob job) : LayoutProblem(job.Elements, job.Region, job.Aperture.Bounds.Size)
{
    public override IEnumerable<Layout> Known =>
        new[] { job.Start, Lattices.Spread(job.Spacing, job.Elements) is { } packing ? Layout.Uniform(packing) : null }.OfType<Layout>();

    public override Symmetry SymmetryOf(int folds) => Symmetry.In(job.Aperture, folds);

    public override ILayoutCost Cost(Symmetry symmetry) => new MinimaxCost(job, symmetry);

    public override Layout? Repair(Layout layout) => job.Repair(layout);

    public override Recipe Mixed(int index, RandomStream random) => new MinimaxStarts(job, random).Mixed(index);

    public override (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(Recipe recipe, bool isFirst, RandomStream random) =>
        new MinimaxStarts(job, random).Draw(recipe, isFirst);

    public override Layout Disturb(Layout layout, Symmetry symmetry, MinimaxDescent descent, RandomStream random) =>
        new Disturbance(job, descent, random).Of(layout, symmetry);

    public override Layout Cross(Layout first, Layout second, Symmetry symmetry, RandomStream random) =>
        Crossing.Of(first, second, symmetry.Centre, symmetry.Folds, random);
}
