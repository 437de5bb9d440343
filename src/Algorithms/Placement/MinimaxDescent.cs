namespace ClusterOpt.Algorithms.Placement;

/// <summary>Local descents of the peak sidelobe: L-BFGS on a p-norm, with p rising as the grid tightens. For one thread.</summary>
internal sealed class MinimaxDescent(PlacementJob job)
{
    public const double Coarse = 2.5,
        Fine = 4;

    /// <summary>Climbing from this density finds the true peak nearly always, which is enough for ranking.</summary>
    private const double Ranking = 4;

    /// <summary>The polish tabulates every element at every top, so this bounds its memory.</summary>
    private const int MostTopEntries = 1_500_000;

    private static readonly Step[] FromScratch = [new(Coarse, 4, 40), new(Coarse, 8, 80), new(Coarse, 32, 120), new(Fine, 128, 120)];
    private static readonly Step[] FromNearby = [new(Coarse, 16, 50), new(Coarse, 32, 70), new(Fine, 128, 120)];
    private static readonly int[] PolishPowers = [128, 256, 512, 1024, 2048, 2048, 4096, 4096, 8192, 8192];

    private readonly Dictionary<(double Oversampling, int Count), ISidelobeNorm> _norms = [];

    /// <summary>The modelled microseconds of one start.</summary>
    public static double Work(PlacementJob job) =>
        FromScratch.Sum(step => step.Evaluations * Samples(job, step.Oversampling).Work(job.Elements));

    /// <summary>Measures a layout after mending it to honour the job.</summary>
    public static Candidate? Judge(PlacementJob job, Layout layout, int folds = 1, double oversampling = Ranking) =>
        job.Honour(layout.Positions, [.. layout.IsReal ? layout.Weights.Select(w => w.Real) : layout.Weights.Select(Complex.Abs)])
            is { } honoured
            ? new Candidate(honoured, Sidelobes.PeakDb(honoured, job.Region, oversampling), folds)
            : null;

    public ISidelobeNorm Norm(double oversampling, int count)
    {
        if (!_norms.TryGetValue((oversampling, count), out var norm))
            _norms[(oversampling, count)] = norm = SidelobeNorm.Create<float>(Samples(job, oversampling), count);
        return norm;
    }

    /// <summary>A layout that is already good skips the lowest powers, which would wash its structure out.</summary>
    public Candidate? Descend(Layout start, Symmetry symmetry, bool isGood)
    {
        var cost = new MinimaxCost(job, symmetry);
        var variables = cost.Variables(start);
        foreach (var step in isGood ? FromNearby : FromScratch)
        {
            var norm = Norm(step.Oversampling, job.Elements);
            Lbfgs.Minimise(
                (x, gradient) => cost.Evaluate(norm, step.Power, Stiffness(step.Power), x, gradient),
                variables,
                step.Evaluations,
                0.05
            );
        }
        return Judge(job, cost.Layout(variables), symmetry.Folds);
    }

    /// <summary>Releases the symmetry, and adds the true tops of the lobes to the samples before each rise of p.</summary>
    public Candidate Polish(Candidate start, int evaluations, RandomStream random)
    {
        var best = start with { Cost = Sidelobes.PeakDb(start.Layout, job.Region) };
        var cost = new MinimaxCost(job, Symmetry.In(job.Aperture, 1));
        var variables = cost.Variables(start.Layout);
        // A symmetric layout is a stationary point of the free problem too, so it needs a nudge.
        for (var k = 0; k < job.Elements && start.Folds > 1; k++)
            variables[k] += 0.002 * random.Normal();
        var grid = Samples(job, Fine);
        Point[] earlierTops = [];
        foreach (var power in PolishPowers)
        {
            Point[] tops =
            [
                .. new Sidelobes(cost.Layout(variables), job.Region, 6)
                    .Highest(0.7)
                    .Select(lobe => lobe.Direction)
                    .Take(Math.Min(4 * job.Elements + 100, MostTopEntries / job.Elements)),
            ];
            var norm = SidelobeNorm.Create<double>(grid with { Singles = [.. grid.Singles, .. tops, .. earlierTops] }, job.Elements);
            earlierTops = tops;
            Lbfgs.Minimise(
                (x, gradient) => cost.Evaluate(norm, power, Stiffness(power), x, gradient),
                variables,
                evaluations / PolishPowers.Length,
                0.002,
                memory: 40,
                tolerance: 1e-9
            );
            if (Judge(job, cost.Layout(variables), oversampling: Sidelobes.Exact) is { } polished && polished.Cost < best.Cost)
                best = polished;
        }
        return best;
    }

    /// <summary>The norm's curvature grows with p, so the penalty may too without slowing the descent.</summary>
    private static double Stiffness(int power) => 1.0 * power;

    private static SidelobeSamples Samples(PlacementJob job, double oversampling) =>
        SidelobeSamples.Of(job.Region, job.Aperture.Bounds.Size, oversampling);

    private sealed record Step(double Oversampling, int Power, int Evaluations);
}
