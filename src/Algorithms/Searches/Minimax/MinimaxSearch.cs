namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>The layouts still in the race, best first, before the given stage.</summary>
internal sealed record MinimaxState(int Round, Candidate[] Leaders, Pool<Candidate>? Pool = null);

/// <summary>
/// Starts of every kind, more of the kinds that lead, generations of basin hopping on a shrinking field, and a polish. Every stage
/// folds candidates alone, so a run goes on under any schedule.
/// </summary>
internal sealed class MinimaxSearch : Search<MinimaxState, Layout>
{
    /// <summary>
    /// The modelled microseconds of the descents that <c>starts</c> counts by default. A run then takes about ten processor-seconds,
    /// and twice that gains less than seeds differ.
    /// </summary>
    private const double StartsBudget = 3.8e6;

    /// <summary>
    /// A small job fills these modelled microseconds with further starts that skip the lowest powers, since those lead most starts of a
    /// small array into the same few basins.
    /// </summary>
    private const double VarietyBudget = 5e5;

    /// <summary>A family that walking has improved by less than these dB gains more from new starts by its recipe.</summary>
    private const double SmallGain = 0.12;

    /// <summary>In modelled microseconds. It bounds how long one core waits for another, and what a kill loses.</summary>
    private const double LongestWalk = 2.5e6;

    /// <summary>Each generation waits for its last unit, so there are few. Two stages of starts come first.</summary>
    private const int MostGenerations = 16,
        FirstGeneration = 2;

    /// <summary>Three times as many gain about 0.01 dB, so only the best two layouts get those.</summary>
    private const int PolishEvaluations = 1000;

    private readonly LayoutProblem _problem;
    private readonly int _starts;
    private readonly double _work;

    public MinimaxSearch(LayoutProblem problem, long seed, int starts)
        : base(seed) => (_problem, _starts, _work) = (problem, starts, MinimaxDescent.Work(problem));

    public override Objective Objective => Objective.PeakSidelobe;

    public override MinimaxState Initial => new(0, []);

    /// <summary>
    /// A tenth of the starts find the kinds that suit the job, and a seventh imitate those; more did no better than walking. Eight draw
    /// each common kind at least once.
    /// </summary>
    private int FewestMixedStarts => Math.Max(_starts / 10, Math.Min(_starts, 8));

    private bool IsSmall => StartsBudget / _work > MostStarts(_problem);
    private int MixedStarts => (int)Math.Clamp(IsSmall ? VarietyBudget / _work : 0, FewestMixedStarts, _starts);
    private int Imitations => Math.Min(_starts / 7, _starts - FewestMixedStarts);
    private double Walking => _problem.WalkingPerStart * _starts;

    /// <summary>The rough descents behind each start. Three take about as long as its finish. Few starts cannot afford them.</summary>
    private int Tries => Math.Clamp(_starts / 16, 1, 3);

    /// <summary>Twelve give a few hundred hops, enough to leave the first basin. A walk on a large array is shorter.</summary>
    private double StartsPerWalk => Math.Clamp(LongestWalk / _work, 2, 12);

    /// <summary>
    /// The units of a generation: a little fewer than there are generations, until a large job has to widen. An even number keeps pairs
    /// of cores busy.
    /// </summary>
    private int Width =>
        2 * (int)Math.Max(Math.Max(1, Math.Sqrt(Walking / StartsPerWalk) * 0.4), Walking / StartsPerWalk / MostGenerations / 2);

    /// <summary>The families that are kept. Every stage's input holds them all, so they are bounded.</summary>
    private int Field => Math.Min(Width, 64);

    private int Generations => (int)Math.Round(Walking / StartsPerWalk / Width);

    /// <summary>A job of few cheap starts wants a quick answer, and so a short polish.</summary>
    private int Effort => (int)Math.Clamp(_starts * Math.Max(2, _work / 8e3), 300, 1e6);

    public static int DefaultStarts(LayoutProblem problem) =>
        2 * (int)Math.Clamp(StartsBudget / MinimaxDescent.Work(problem) / 2, 1, MostStarts(problem) / 2);

    public override Stage<MinimaxState>? Plan(MinimaxState state)
    {
        var (generation, leaders) = (state.Round - FirstGeneration, state.Leaders);
        return state.Round switch
        {
            0 => Race("starts", MixedStarts, MixedStart).Covering(0, 0.08),
            _ when leaders.Length == 0 => null,
            1 => Race("starts", Imitations, unit => Imitation(leaders, unit)).Covering(0.08, 0.2),
            _ when generation < Generations => Race("hopping", Width, unit => Walk(leaders, generation, unit))
                .Covering(0.2 + 0.7 * generation / Generations, 0.2 + 0.7 * (generation + 1) / Generations),
            _ when generation == Generations => Polish(Width, Math.Min(PolishEvaluations, Effort)).Covering(0.9, 0.95),
            _ when generation == Generations + 1 && _starts >= 4 && Width < 32 => Polish(2, Math.Min(2 * Effort, 3 * PolishEvaluations))
                .Covering(0.95, 1),
            _ => null,
        };

        Stage<MinimaxState> Race(string name, int units, Func<Unit, Candidate?> run) =>
            FamilyPool.Breed(name, units, run, leaders, Field, best => new MinimaxState(state.Round + 1, best));

        Stage<MinimaxState> Polish(int units, int evaluations) =>
            Race("polish", units, unit =>
                MinimaxPolish.Improve(_problem, leaders[unit.Index % leaders.Length], evaluations, unit.Random)
            );
    }

    /// <summary>For a search whose leaders another will take further.</summary>
    public Stage<MinimaxState>? PlanBeforePolish(MinimaxState state) => state.Round - FirstGeneration < Generations ? Plan(state) : null;

    /// <summary>A stage that takes the place of the starts.</summary>
    public Stage<MinimaxState> Adopt(string name, int units, Func<Unit, Candidate?> run) =>
        FamilyPool.Breed(name, units, run, [], Field, best => new MinimaxState(FirstGeneration, best));

    public override bool HasRounds => true;

    public override Stage<MinimaxState>? PlanRound(MinimaxState state)
    {
        if (state.Leaders.Length == 0)
            return null;
        var operators = new RoundOperators<Candidate>(found => found.Cost, Restart, (parent, unit) => Hop(parent, 1, unit))
        {
            Cross = Cross,
            Polish = (member, unit) => MinimaxPolish.Improve(_problem, member, Math.Min(PolishEvaluations, Effort), unit.Random),
            Reported = found => _problem.ReportedDb(found.Layout),
        };
        var pool = state.Pool ?? Rounds.Seed(operators, state.Leaders.Select(leader => leader.Rough ?? leader), state.Leaders);
        return Rounds.Plan(operators, pool, Rounds.Width(_starts, StartsPerWalk), (next, best) =>
            new MinimaxState(state.Round, [operators.Keep(state.Leaders[0], best)], next)
        );
    }

    public override Layout? Best(MinimaxState state) => state.Leaders.FirstOrDefault()?.Layout;

    /// <summary>A few elements have few basins, which this many starts find.</summary>
    private static int MostStarts(LayoutProblem problem) => 6 * problem.Elements * problem.Elements;

    /// <summary>The families that still walk dwindle from all to two, which have the last third of the generations.</summary>
    private Candidate? Walk(Candidate[] leaders, int generation, Unit unit)
    {
        var alive = (int)Math.Round(Field * Math.Pow(2.0 / Field, Math.Min(1, 1.5 * generation / Generations)));
        var parent = leaders[unit.Index % Math.Min(alive, leaders.Length)];
        var gainsLittle = generation > 1 && parent.Began - parent.Cost < SmallGain;
        return gainsLittle && unit.Random.Below(4) > 0 ? Imitate(parent, 2.0 / 3, unit) : Hop(parent, 1, unit);
    }

    private Candidate Hop(Candidate parent, double share, Unit unit) =>
        new MinimaxWalk(_problem, unit.Random).From(parent, share * StartsPerWalk * _work);

    /// <summary>For this share of a walk's work. A rough descent takes half as long as a whole start.</summary>
    private Candidate? Imitate(Candidate leader, double share, Unit unit) =>
        BestStart((int)Math.Ceiling(2 * share * StartsPerWalk), () => Like(leader, unit.Random), unit.Random);

    private Candidate? Restart(Candidate leader, Unit unit) => Imitate(leader, 0.4, unit) is { } found ? Hop(found, 0.5, unit) : null;

    private Candidate? Cross(Candidate first, Candidate second, Unit unit)
    {
        var (descent, symmetry) = (new MinimaxDescent(_problem), _problem.SymmetryOf(first.Folds == second.Folds ? first.Folds : 1));
        var found = Enumerable
            .Range(0, (int)Math.Ceiling(StartsPerWalk / 2))
            .Select(_ => _problem.Cross(first.Layout, second.Layout, symmetry, unit.Random))
            .Select(child => descent.Descend(child, symmetry, isGood: true))
            .MinBy(child => child?.Cost ?? 0);
        return found is null ? null : Hop(first.Become(found), 0.5, unit);
    }

    /// <summary>
    /// The first start also tries the user's layout as it is, and a packing known to fit, so the design is never worse than those.
    /// A small job's further starts have short descents, so they try more.
    /// </summary>
    private Candidate? MixedStart(Unit unit)
    {
        var isExtra = unit.Index >= FewestMixedStarts;
        var tries = isExtra ? 4 * Tries : Tries;
        var found = BestStart(tries, () => _problem.Mixed(unit.Index, unit.Random), unit.Random, isFirst: unit.Index == 0, isExtra);
        return (unit.Index == 0 ? _problem.Known : [])
            .Select(layout => MinimaxDescent.Measure(_problem, layout))
            .Append(found)
            .OfType<Candidate>()
            .MinBy(c => c.Cost);
    }

    private Candidate? Imitation(Candidate[] leaders, Unit unit) =>
        BestStart(Tries, () => Like(leaders[unit.Index % Math.Min(leaders.Length, Field / 2 + 1)], unit.Random), unit.Random);

    /// <summary>A leader's recipe, mostly with its lattice.</summary>
    private static Recipe Like(Candidate leader, RandomStream random) =>
        random.Below(3) == 0 ? leader.Recipe with { Shape = 0 } : leader.Recipe;

    /// <summary>Finishes only the most promising of several rough descents, since the finish takes longer than one of them.</summary>
    private Candidate? BestStart(int tries, Func<Recipe> draw, RandomStream random, bool isFirst = false, bool skipsLowPowers = false)
    {
        var descent = new MinimaxDescent(_problem);
        (Layout Layout, Symmetry Symmetry, Recipe Recipe) Try(int attempt)
        {
            var recipe = draw();
            recipe = recipe.Shape == 0 ? recipe with { Shape = 1 + random.Below(int.MaxValue) } : recipe;
            var (positions, symmetry, isGood) = _problem.Start(recipe, isFirst && attempt == 0, random);
            return (descent.Rough(Layout.Uniform(positions), symmetry, isGood || skipsLowPowers), symmetry, recipe);
        }
        var best = Enumerable.Range(0, tries).Select(Try).MinBy(rough => tries == 1 ? 0 : descent.Promise(rough.Layout, rough.Symmetry));
        return descent.Finish(best.Layout, best.Symmetry) is { } found
            ? found with
            {
                Recipe = best.Recipe,
                Began = found.Cost,
                Family = random.Below(int.MaxValue),
            }
            : null;
    }
}
