namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>Where a rough descent ended, and its cost in dB after each step. A step that it did not take costs infinity.</summary>
internal sealed record Basin(Layout Floor, double[] Costs)
{
    public double Cost => Costs[^1];
}

/// <summary>
/// Local descents of the peak sidelobe: L-BFGS on a p-norm, with p rising. A rough descent on a coarse grid ranks basins to
/// within about 0.02 dB, so only the best few need the finish on a fine one. For one thread.
/// </summary>
internal sealed class MinimaxDescent(LayoutProblem problem)
{
    /// <summary>Samples to the width of a lobe. Under the first, a descent hides lobes between them; the second loses 0.2 dB.</summary>
    public const double Coarse = 2.5,
        Fine = 4;

    /// <summary>Climbing from this density finds the true peak nearly always, which is enough for ranking.</summary>
    private const double Ranking = 4;

    /// <summary>The steps that L-BFGS remembers. Half as many lose 0.04 dB, and more gain nothing.</summary>
    private const int Memory = 24;

    /// <summary>In wavelengths: a small share of the shortest period in the pattern, so that the first step stays in its basin.</summary>
    private const double FirstStep = 0.05;

    /// <summary>A descent that comes within these dB of its rival's first step has nearly always fallen back into that basin.</summary>
    private const double SameBasinDb = 0.002;

    /// <summary>
    /// How far a lobe between the fine samples may stand above the norm. The polish takes such lobes down, so they should not decide a
    /// layout's rank. A level that is higher still has another cause, such as a broken limit, and does.
    /// </summary>
    private const double HiddenDb = 0.3;

    /// <summary>The norm also counts the lobes at the peak. In a smaller array their number differs too much between basins.</summary>
    private const int FewestRankedByNorm = 16;

    private static readonly double DbPerNeper = Scalars.PowerDb(Math.E * Math.E);

    /// <summary>A low power has few minima, and so shapes a random layout. The evaluations take each step close to its floor.</summary>
    private static readonly Step[] FromScratch = [new(4, 40), new(8, 80), new(32, 120)];

    /// <summary>Most hops stop in the first step. The few that pass must settle fully, or their parents would seem better.</summary>
    private static readonly Step[] FromNearby = [new(16, 40, Recoverable: 0.13), new(32, 100)];

    /// <summary>At this power the norm ranks layouts as their polish will, to within about 0.02 dB.</summary>
    private static readonly Step Last = new(128, 120);

    private readonly Dictionary<double, ISidelobeTerm> _terms = [];
    private readonly Dictionary<int, SidelobeNorm> _probeNorms = [];

    /// <summary>The modelled microseconds of all evaluations so far.</summary>
    public double Spent { get; private set; }

    /// <summary>The modelled microseconds of one start.</summary>
    public static double Work(LayoutProblem problem) =>
        Patience(problem) * (FromScratch.Sum(step => step.Evaluations) * problem.Work(Coarse) + Last.Evaluations * problem.Work(Fine));

    /// <summary>Measures a layout after mending it to honour the job.</summary>
    public static Candidate? Measure(LayoutProblem problem, Layout layout, int folds = 1, double oversampling = Ranking) =>
        problem.Repair(layout) is { } repaired ? new Candidate(repaired, problem.LevelDb(repaired, oversampling), folds) : null;

    /// <summary>Soft at first, so that elements can slide through a crowd. The norm's curvature grows with p, and so may this.</summary>
    public static double Stiffness(LayoutProblem problem, int power) => 8 * Math.Pow(power / 32.0, 1.4) / Math.Sqrt(problem.Elements);

    /// <summary>The coarse grid that a layout of this size needs.</summary>
    public double CoarseFor(Layout layout) => Coarse * problem.Share(layout);

    /// <summary>
    /// Ranks weightless probes among the positions, best first: the slope in a probe's weight says how much an element there would help.
    /// </summary>
    public IEnumerable<Point> MostWanted(Point[] positions, double[] weights, IEnumerable<int> probes, int power)
    {
        var slopes = new double[3 * positions.Length];
        if (!_probeNorms.TryGetValue(positions.Length, out var norm))
            _probeNorms[positions.Length] = norm = problem.Norm(problem.Samples(Coarse), positions.Length);
        norm.Evaluate([.. Coordinates.Pack(positions), .. weights], power, slopes);
        var ranked = new PriorityQueue<int, double>(probes.Select(k => (k, slopes[2 * positions.Length + k])));
        while (ranked.TryDequeue(out var k, out _))
            yield return positions[k];
    }

    /// <summary>A rough descent and its finish.</summary>
    public Candidate? Descend(Layout start, Symmetry symmetry, bool isGood) => Finish(Rough(start, symmetry, isGood), symmetry);

    /// <summary>A layout that is already good skips the lowest powers, which would wash its structure out.</summary>
    public Layout Rough(Layout start, Symmetry symmetry, bool isGood) =>
        Descend(start, symmetry, isGood ? FromNearby : FromScratch, isGood ? CoarseFor(start) : Coarse, null, 0).Floor;

    /// <summary>A rough descent from a good layout. It gives up once it cannot end within the allowance of a rival, in dB.</summary>
    public Basin Against(Layout start, Symmetry symmetry, double oversampling, Basin? rival = null, double allowance = 0) =>
        Descend(start, symmetry, FromNearby, oversampling, rival, allowance);

    /// <summary>Ranks rough layouts that descended on different grids, by one evaluation on the fine one.</summary>
    public double Promise(Layout rough, Symmetry symmetry)
    {
        var cost = problem.Cost(symmetry);
        var variables = cost.Variables(rough);
        return Objective(cost, FromNearby[^1], Fine)(variables, new double[variables.Length]);
    }

    /// <summary>The last step on the fine grid, and the exact measurement. Null if the layout cannot be mended.</summary>
    public Candidate? Finish(Layout rough, Symmetry symmetry)
    {
        var cost = problem.Cost(symmetry);
        var variables = cost.Variables(rough);
        var objective = Objective(cost, Last, Fine);
        if (problem.Exchanges == 0)
        {
            var normDb = DbPerNeper * Lbfgs.Minimise(objective, variables, Evaluations(Last), FirstStep, Memory);
            var found = Measure(problem, cost.Layout(variables), symmetry.Folds);
            return problem.Elements < FewestRankedByNorm ? found : found?.RankedBy(normDb + HiddenDb);
        }
        for (var exchange = 0; exchange < problem.Exchanges; exchange++)
        {
            // A short first step keeps the lobes near the tops that have just been found.
            SidelobesAt(Fine).AddTops(cost.Layout(variables));
            Lbfgs.Minimise(objective, variables, Evaluations(Last) / problem.Exchanges, FirstStep / 5, Memory);
        }
        return Measure(problem, cost.Layout(variables), symmetry.Folds);
    }

    /// <summary>More elements take longer to settle. The steps' evaluations were chosen for up to 80.</summary>
    private static double Patience(LayoutProblem problem) => problem.Patience * Math.Clamp(Math.Sqrt(problem.Elements / 80.0), 1, 3);

    private Basin Descend(Layout start, Symmetry symmetry, Step[] steps, double oversampling, Basin? rival, double allowance)
    {
        var cost = problem.Cost(symmetry);
        var variables = cost.Variables(start);
        double[] costs = [.. steps.Select(_ => double.PositiveInfinity)];
        foreach (var (i, step) in steps.Index())
        {
            var toBeat = rival?.Costs[i] ?? double.PositiveInfinity;
            var bar = toBeat + allowance + step.Recoverable;
            var cutoff = new Cutoff(bar / DbPerNeper, Patience(problem));
            var objective = Objective(cost, step, oversampling);
            costs[i] = DbPerNeper * Lbfgs.Minimise(objective, variables, Evaluations(step), FirstStep, Memory, cutoff: cutoff);
            if (costs[i] > bar || (i == 0 && Math.Abs(costs[i] - toBeat) < SameBasinDb))
                break;
        }
        return new(cost.Layout(variables), costs);
    }

    private ISidelobeTerm SidelobesAt(double oversampling) =>
        _terms.TryGetValue(oversampling, out var known) ? known : _terms[oversampling] = problem.SidelobeTerm(oversampling);

    private SmoothCost Objective(ILayoutCost cost, Step step, double oversampling)
    {
        var objective = cost.Objective(SidelobesAt(oversampling).Term(step.Power), Stiffness(problem, step.Power));
        var work = problem.Work(oversampling);
        return (variables, gradient) =>
        {
            Spent += work;
            return objective(variables, gradient);
        };
    }

    private int Evaluations(Step step) => (int)(step.Evaluations * Patience(problem));

    /// <summary>A descent that is behind its rival by more than the recoverable dB after this step seldom catches up.</summary>
    private sealed record Step(int Power, int Evaluations, double Recoverable = 0);
}
