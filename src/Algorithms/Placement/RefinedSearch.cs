using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>The search on the folded cases, and once that is over, the true one. Stored runs know them by these names.</summary>
internal sealed record RefinedState(MinimaxState Uncoupled, MinimaxState? Coupled);

/// <summary>
/// Minimax for coupled elements, near sources or an envelope. The true cost or its measurement takes tens of times as long as the
/// folded one, so that finds the families. Their leaders then descend, hop and are polished with the true one.
/// </summary>
internal sealed class RefinedSearch : Search<RefinedState, Layout>
{
    /// <summary>Under an envelope the folded cases are nearly true, so a few descents mend what they missed.</summary>
    private const int EnvelopeDescents = 4;

    private readonly PlacementProblem _problem;
    private readonly MinimaxSearch _folded,
        _true;
    private readonly int _descents;

    /// <summary>The part of the time that the folded search is expected to take.</summary>
    private readonly double _firstShare;

    public RefinedSearch(PlacementJob job, PlacementProblem problem, int starts)
        : base(job.Seed)
    {
        // In times the folded search's work. Several cases make a descent so dear that the job is given more, to afford a few.
        var share =
            problem is NearProblem ? 6.5
            : job.Specification.HasOneCase ? 1.8
            : 4;
        var work = share * starts * MinimaxDescent.Work(job.LayoutProblem);
        var isNearlyFolded = problem is EnvelopeProblem;
        (_problem, _firstShare) = (problem, isNearlyFolded ? 0.7 : 0.25);
        _descents = isNearlyFolded ? Math.Min(EnvelopeDescents, starts) : 2 * (int)Math.Max(work / MinimaxDescent.Work(problem) / 2, 1);
        _folded = new(job.LayoutProblem, job.Seed, isNearlyFolded ? 3 * starts / 4 + 1 : Math.Max(starts / 2, Math.Min(starts, 2)));
        _true = new(problem, job.Seed, _descents);
    }

    public override Objective Objective => Objective.PeakSidelobe;
    public override bool HasRounds => true;
    public override RefinedState Initial => new(_folded.Initial, null);

    /// <summary>A quarter of the descents, as in a search's starts, or half of them where no walks follow.</summary>
    private int Refinements => Math.Max(_descents / (_problem.WalkingPerStart > 0 ? 4 : 2), 2);

    public override Stage<RefinedState>? Plan(RefinedState state)
    {
        if (state.Coupled is { } coupled)
            return _true.Plan(coupled)?.Within(next => state with { Coupled = next }, _firstShare + 0.1);
        if (_folded.PlanBeforePolish(state.Uncoupled) is { } stage)
            return stage.Unscored().Within(next => state with { Uncoupled = next }, 0, _firstShare);
        var leaders = state.Uncoupled.Leaders;
        return leaders.Length == 0
            ? null
            : _true
                .Adopt(_problem is CoupledProblem ? "coupling" : "refining", Refinements, unit => Refine(leaders, unit))
                .Within(next => new RefinedState(state.Uncoupled with { Leaders = [] }, next), _firstShare, _firstShare + 0.1);
    }

    public override Stage<RefinedState>? PlanRound(RefinedState state) =>
        state.Coupled is { } coupled ? _true.PlanRound(coupled)?.Within(next => state with { Coupled = next }) : null;

    /// <summary>A design that is interrupted early is still measured truly.</summary>
    public override Layout? Best(RefinedState state) => state.Coupled?.Leaders.FirstOrDefault()?.Layout ?? _folded.Best(state.Uncoupled);

    /// <summary>A start first descends on the folded cases, which is many times as quick, and then gives up its symmetry.</summary>
    public static (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(
        PlacementJob job,
        Recipe recipe,
        bool isFirst,
        RandomStream random
    )
    {
        var (positions, symmetry, isGood) = job.LayoutProblem.Start(recipe, isFirst, random);
        var found = new MinimaxDescent(job.LayoutProblem).Descend(Layout.Uniform(positions), symmetry, isGood);
        return (found?.Layout.Positions ?? positions, job.LayoutProblem.SymmetryOf(1), found is not null);
    }

    /// <summary>Each leader descends as it is. Further units start afresh by the leaders' recipes.</summary>
    private Candidate? Refine(Candidate[] leaders, Unit unit)
    {
        var (leader, descent) = (leaders[unit.Index % leaders.Length], new MinimaxDescent(_problem));
        var start =
            unit.Index < leaders.Length ? leader.Layout : Layout.Uniform(_problem.Start(leader.Recipe, false, unit.Random).Positions);

        // A symmetric layout may be a saddle of the true cost.
        var shaken = Array.ConvertAll(start.Positions, p =>
            p + new Point(unit.Random.Normal(), _problem.Region.IsLine ? 0 : unit.Random.Normal()) * 0.002
        );
        var found = descent.Descend(new Layout(shaken, start.Weights), _problem.SymmetryOf(1), isGood: true);
        var known = (unit.Index == 0 ? _problem.Known : []).Select(layout => MinimaxDescent.Measure(_problem, layout));
        return known.Append(found).OfType<Candidate>().MinBy(candidate => candidate.Cost) is { } best
            ? best with
            {
                Recipe = leader.Recipe,
                Family = unit.Index,
                Began = best.Cost + 1,
            }
            : null;
    }
}
