using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>One array in one aperture, focused on near sources. Its starts and moves are those of the same job for far ones.</summary>
internal sealed class NearProblem(PlacementJob job) : PlacementProblem(job)
{
    /// <summary>Past this power, a descent gains only on the samples, and loses between them. Later steps of a polish keep to it.</summary>
    private const int LargestPower = 256;

    /// <summary>The layouts whose tops stay among the samples.</summary>
    private const int Generations = 4;

    private readonly PlacementJob _job = job;
    private readonly NearTops _tops = new(job.Specification, job.Aperture.Bounds.Size);

    public override Specification Specification => _job.Specification;

    public override int Exchanges => 7;
    public override int PolishExchanges => 6;

    public override Symmetry SymmetryOf(int folds) => base.SymmetryOf(1);

    /// <summary>A fine step has fewer samples, but pays for their climbs.</summary>
    public override double Work(double oversampling) =>
        _tops.Lobes * (oversampling < MinimaxDescent.Fine ? 0 : 0.2) + _tops.Lobes * Elements * 4e-3;

    /// <inheritdoc cref="RefinedSearch.Start"/>
    public override (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(Recipe recipe, bool isFirst, RandomStream random) =>
        RefinedSearch.Start(_job, recipe, isFirst, random);

    protected override ISidelobeTerm Unmasked(double oversampling) => new NearSidelobes(_tops, Elements);

    protected override double UnmaskedDb(Layout layout, double oversampling) =>
        Scalars.PowerDb(_tops.Highest(layout, climbs: oversampling < Sidelobes.Exact ? 2 : 4, most: 1)[0].Power);

    private sealed class NearSidelobes : ISidelobeTerm
    {
        private readonly NearTops _lobes;
        private readonly NearNorm _norm;
        private readonly RandomStream _random = new(1);
        private NearSamples[] _tops = [];

        public NearSidelobes(NearTops lobes, int elements)
        {
            (_lobes, _norm) = (lobes, NearNorm.Create(elements));
            _norm.Samples = [lobes.Some(besideTops: false)];
        }

        public CostTerm Term(int power) => _norm.Term(Math.Min(power, LargestPower));

        public void AddTops(Layout layout)
        {
            _tops = [.. _tops.TakeLast(Generations - 1), _lobes.Of(layout, _norm, _tops.LastOrDefault(), _random)];
            _norm.Samples = [_lobes.Some(besideTops: true), .. _tops];
        }
    }
}
