namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>Where a descent ended, its cost in dB after each step, and its modelled microseconds.</summary>
internal sealed record Descent(Candidate? Found, double[] Trail, double Work);

/// <summary>Local descents of the peak sidelobe: L-BFGS on a p-norm, with p rising as the grid tightens. For one thread.</summary>
internal sealed class MinimaxDescent(LayoutProblem problem)
{
    public const double Coarse = 2.5,
        Fine = 4;

    /// <summary>Climbing from this density finds the true peak nearly always, which is enough for ranking.</summary>
    private const double Ranking = 4;

    /// <summary>A hop may lose about this many dB and still be followed, so that the walk can cross low ridges.</summary>
    private const double Temperature = 0.03;

    private static readonly Step[] FromScratch = [new(Coarse, 4, 40), new(Coarse, 8, 80), new(Coarse, 32, 120), new(Fine, 128, 120)];
    private static readonly Step[] FromNearby = [new(Coarse, 16, 40, 0.13), new(Coarse, 32, 70, 0.04), new(Fine, 128, 120)];
    private static readonly int[] PolishPowers = [32, 64, 128, 256, 512, 1024, 2048, 4096, 4096, 8192];

    private readonly Dictionary<double, ISidelobeTerm> _terms = [];
    private readonly Dictionary<int, SidelobeNorm> _probeNorms = [];

    /// <summary>The modelled microseconds of one start.</summary>
    public static double Work(LayoutProblem problem) =>
        FromScratch.Sum(step => Evaluations(problem, step) * problem.Work(step.Oversampling));

    /// <summary>Measures a layout after mending it to honour the job.</summary>
    public static Candidate? Measure(LayoutProblem problem, Layout layout, int folds = 1, double oversampling = Ranking) =>
        problem.Repair(layout) is { } repaired ? new Candidate(repaired, problem.LevelDb(repaired, oversampling), folds) : null;

    /// <summary>
    /// Ranks weightless probes among the positions, best first: the slope in a probe's weight says how much an element there would help.
    /// </summary>
    public IEnumerable<Point> MostWanted(Point[] positions, double[] weights, IEnumerable<int> probes, int power)
    {
        var slopes = new double[3 * positions.Length];
        if (!_probeNorms.TryGetValue(positions.Length, out var norm))
            _probeNorms[positions.Length] = norm = problem.Norm(problem.Samples(Coarse), positions.Length);
        norm.Evaluate([.. Coordinates.Pack(positions), .. weights], power, slopes);
        return probes.OrderBy(k => slopes[2 * positions.Length + k]).Select(k => positions[k]);
    }

    /// <summary>A layout that is already good skips the lowest powers, which would wash its structure out.</summary>
    public Candidate? Descend(Layout start, Symmetry symmetry, bool isGood) =>
        Descend(start, symmetry, isGood ? FromNearby : FromScratch, null, 0).Found;

    /// <summary>A descent from a good layout that gives up once it is too far behind a rival to end within the allowance, in dB.</summary>
    public Descent DescendAgainst(Layout start, Symmetry symmetry, Descent? rival = null, double allowance = 0) =>
        Descend(start, symmetry, FromNearby, rival?.Trail, allowance);

    /// <summary>Hops from basin to basin for so many modelled microseconds.</summary>
    public Candidate Walk(Candidate start, double work, RandomStream random)
    {
        var symmetry = problem.SymmetryOf(start.Folds);
        var first = DescendAgainst(start.Layout, symmetry);
        work -= first.Work;
        Basin? Hop(Basin from, double allowance)
        {
            var disturbed = problem.Disturb(from.Floor.Layout, symmetry, this, random);
            var descent = DescendAgainst(disturbed, symmetry, from.Descent, allowance);
            work -= descent.Work;
            return descent.Found is { } found ? new(found, descent) : null;
        }
        var temperatures = BasinHopping.Steady(Temperature, () => work > 0);
        var best = BasinHopping.Walk(new Basin(start, first), basin => basin.Floor.Cost, Hop, temperatures, random).Floor;
        return start.Become(first.Found?.Cost < best.Cost ? first.Found : best);
    }

    private Descent Descend(Layout start, Symmetry symmetry, Step[] steps, double[]? rival, double allowance)
    {
        var cost = problem.Cost(symmetry);
        var (variables, work) = (cost.Variables(start), 0.0);
        var trail = new double[steps.Length];
        foreach (var (i, step) in steps.Index())
        {
            var logNorm = Minimise(cost, variables, step);
            trail[i] = Scalars.PowerDb(Math.Exp(2 * logNorm));
            work += Evaluations(problem, step) * problem.Work(step.Oversampling);
            if (trail[i] > rival?[i] + allowance + step.Recoverable)
                return new(null, trail, work);
        }
        return new(Measure(problem, cost.Layout(variables), symmetry.Folds), trail, work);
    }

    /// <summary>
    /// Releases any symmetry that the job does not ask for, and adds the true tops of the lobes to the samples before each rise of p.
    /// </summary>
    public Candidate Polish(Candidate start, int evaluations, RandomStream random)
    {
        var best = start with { Cost = problem.LevelDb(start.Layout, Sidelobes.Exact) };
        var symmetry = problem.SymmetryOf(1);
        var cost = problem.Cost(symmetry);
        var variables = cost.Variables(start.Layout);
        // A symmetric layout is a stationary point of the free problem too, and a second polish would repeat the first.
        var shake = new double[variables.Length];
        for (var k = 0; k < problem.Elements; k++)
            shake[k] = 0.002 * random.Normal();
        symmetry.Restrict(shake, problem.Elements);
        Vectors.AddScaled(variables.AsSpan(), 1, shake);
        var sidelobes = problem.SidelobeTerm(Fine);
        var each = Math.Min(evaluations, problem.LongestPolish) / PolishPowers.Length / problem.PolishExchanges;
        foreach (var power in PolishPowers)
        {
            for (var exchange = 0; exchange < problem.PolishExchanges; exchange++)
            {
                sidelobes.AddTops(cost.Layout(variables));
                Lbfgs.Minimise(
                    cost.Objective(sidelobes.Term(power), Stiffness(power)),
                    variables,
                    each,
                    0.002,
                    memory: 40,
                    tolerance: 1e-9
                );
            }
            if (Measure(problem, cost.Layout(variables), oversampling: Sidelobes.Exact) is { } polished && polished.Cost < best.Cost)
                best = start.Become(polished) with { Rough = start.Rough ?? start };
        }
        return best;
    }

    private double Minimise(ILayoutCost cost, double[] variables, Step step)
    {
        if (!_terms.TryGetValue(step.Oversampling, out var sidelobes))
            _terms[step.Oversampling] = sidelobes = problem.SidelobeTerm(step.Oversampling);
        var objective = cost.Objective(sidelobes.Term(step.Power), Stiffness(step.Power));
        var exchanges = step.Oversampling == Fine ? problem.Exchanges : 0;
        var evaluations = Evaluations(problem, step) / (exchanges + 1);
        var value = Lbfgs.Minimise(objective, variables, evaluations, 0.05);
        for (var exchange = 0; exchange < exchanges; exchange++)
        {
            sidelobes.AddTops(cost.Layout(variables));
            value = Lbfgs.Minimise(objective, variables, evaluations, 0.01);
        }
        return value;
    }

    /// <summary>More elements take longer to settle.</summary>
    private static int Evaluations(LayoutProblem problem, Step step) =>
        (int)(step.Evaluations * problem.Patience * Math.Clamp(Math.Sqrt(problem.Elements / 80.0), 1, 3));

    /// <summary>Soft at first, so that elements can slide through a crowd. The norm's curvature grows with p, and so may this.</summary>
    private double Stiffness(int power) => 8 * Math.Pow(power / 32.0, 1.4) / Math.Sqrt(problem.Elements);

    private sealed record Basin(Candidate Floor, Descent Descent);

    /// <summary>A descent that is behind its rival by more than the recoverable dB after this step seldom catches up.</summary>
    private sealed record Step(double Oversampling, int Power, int Evaluations, double Recoverable = double.PositiveInfinity);
}
