namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Identical elements whose cases only nearly fold, under an envelope or in a hollow sector. Every sidelobe is still the array
/// factor at some k, so the fast kernel serves, on samples that take in the true tops.
/// </summary>
internal sealed class EnvelopeProblem(PlacementJob job) : PlacementProblem(job)
{
    public override int Exchanges => 3;

    public override IEnumerable<Sample> Tops(Layout layout, int most) =>
        Lobes(layout, Thoroughness.Ranking).Highest(layout.Weights, 0.7, most).Select(top => Specification.Service.FoldSidelobe(top.At));

    protected override double UnmaskedDb(Layout layout, double oversampling) => SearchedDb(layout, Thoroughness.Ranking);
}
