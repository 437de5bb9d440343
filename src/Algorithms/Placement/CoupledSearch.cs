using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>The search without coupling, and once that is over, the search with it.</summary>
internal sealed record CoupledState(MinimaxState Uncoupled, MinimaxState? Coupled);

/// <summary>
/// Minimax for coupled elements. A coupled cost takes tens of times as long, so the search without coupling finds the families.
/// Their leaders then descend, hop and are polished with it.
/// </summary>
internal sealed class CoupledSearch : Search<CoupledState, Layout>
{
    /// <summary>The part of the time that the search without coupling is expected to take.</summary>
    private const double FirstShare = 0.25;

    private readonly CoupledProblem _problem;
    private readonly MinimaxSearch _uncoupled,
        _coupled;
    private readonly int _descents;

    public CoupledSearch(PlacementJob job, CoupledProblem problem, int starts)
        : base(job.Seed)
    {
        // Several cases make a descent so dear that the job is given more time.
        var share = job.Specification.HasOneCase ? 0.8 : 2;
        var work = share * starts * MinimaxDescent.Work(job.LayoutProblem);
        _problem = problem;
        _descents = 2 * (int)Math.Max(work / MinimaxDescent.Work(problem) / 2, 1);
        _uncoupled = new(job.LayoutProblem, job.Seed, Math.Max(starts / 2, Math.Min(starts, 2)));
        _coupled = new(problem, job.Seed, _descents);
    }

    public override Objective Objective => Objective.PeakSidelobe;
    public override bool HasRounds => true;
    public override CoupledState Initial => new(_uncoupled.Initial, null);

    public override Stage<CoupledState>? Plan(CoupledState state)
    {
        if (state.Coupled is { } coupled)
            return _coupled.Plan(coupled)?.Within(next => state with { Coupled = next }, FirstShare + 0.1);
        if (_uncoupled.PlanBeforePolish(state.Uncoupled) is { } stage)
            return stage.Unscored().Within(next => state with { Uncoupled = next }, 0, FirstShare);
        var leaders = state.Uncoupled.Leaders;
        return leaders.Length == 0
            ? null
            : _coupled
                .Adopt("coupling", Math.Max(_descents / 4, 2), unit => Couple(leaders, unit))
                .Within(next => new CoupledState(state.Uncoupled with { Leaders = [] }, next), FirstShare, FirstShare + 0.1);
    }

    public override Stage<CoupledState>? PlanRound(CoupledState state) =>
        state.Coupled is { } coupled ? _coupled.PlanRound(coupled)?.Within(next => state with { Coupled = next }) : null;

    /// <summary>A design that is interrupted early is still measured with its coupling.</summary>
    public override Layout? Best(CoupledState state) => state.Coupled?.Leaders.FirstOrDefault()?.Layout ?? _uncoupled.Best(state.Uncoupled);

    /// <summary>Each leader descends as it is. Further units start afresh by the leaders' recipes.</summary>
    private Candidate? Couple(Candidate[] leaders, Unit unit)
    {
        var (leader, descent) = (leaders[unit.Index % leaders.Length], new MinimaxDescent(_problem));
        var start =
            unit.Index < leaders.Length ? leader.Layout : Layout.Uniform(_problem.Start(leader.Recipe, false, unit.Random).Positions);

        // A symmetric layout may be a saddle of the coupled cost.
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
