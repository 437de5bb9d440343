namespace ClusterOpt.Algorithms.Synthesis;

internal enum PursuitStep
{
    Choosing = 0,
    Surveying = 1,
    Scanning = 2,
    Done = 3,
    Interleaving = 4,
}

/// <summary>The atoms in the order chosen, on the way to so many.</summary>
internal sealed record PursuitState(PursuitStep Step, bool LooksAhead, int Horizon, int[] Chosen, Findings Findings)
{
    /// <summary>While interleaving: where those atoms have moved to.</summary>
    public Point[] Moved { get; init; } = [];
}

/// <summary>
/// Yang et al., "Low-complexity Sparse Array Synthesis Based on Off-grid Compressive Sensing". Atoms are chosen on the grid;
/// with look-ahead, each choice is a stage with a unit per branch. Each prefix of that order is then a design to refine.
/// Asked for the fewest, look-ahead aims at the count that plain pursuit needs. The paper's own order follows, and the
/// better design is kept.
/// </summary>
internal sealed class PursuitSearch : Search<PursuitState, Findings>
{
    private const int MostAtoms = 20_000,
        SurveyedCounts = 12;

    private readonly SynthesisJob _job;
    private readonly int _branches;
    private readonly OffGridRefinement _refinement;
    private readonly Atoms _atoms;

    public PursuitSearch(SynthesisJob job, PursuitSettings settings)
        : base(job.Seed)
    {
        settings.Check();
        var candidateSpacing = settings.CandidateSpacing;
        var (bounds, pitch) = (job.Reference.Bounds, candidateSpacing ?? double.PositiveInfinity);
        var count = Math.Floor(bounds.Size.X / pitch + 1) * Math.Floor(bounds.Size.Y / pitch + 1);
        InvalidJobException.Unless(
            count <= MostAtoms,
            "candidate_spacing",
            $"{pitch} makes {count:0} candidates, past the limit of {MostAtoms}; raise it"
        );
        (_job, _branches, _refinement) = (job, settings.LookAhead, new OffGridRefinement(settings.Refinements, settings.LearningRate));
        _atoms = new Atoms(
            job,
            candidateSpacing is null
                ? job.Reference.Positions
                : Lattices.Sites(job.Spacing.Aperture, bounds.Low, new Point(pitch, 0), new Point(0, pitch))
        );
    }

    public override Objective Objective => _job.Objective;

    public override PursuitState Initial =>
        new(PursuitStep.Choosing, _branches > 1 && _job.Elements is not null, _job.MostUseful, [], Findings.None);

    public override Stage<PursuitState>? Plan(PursuitState state) =>
        state.Step switch
        {
            PursuitStep.Choosing when state.LooksAhead => LookAhead(state),
            PursuitStep.Choosing => Stage
                .Collect(
                    "pursuit",
                    1,
                    _ => new Pursuit(_atoms, []).Complete(state.Horizon).Chosen.ToArray(),
                    (int[][] orders) => state with { Step = PursuitStep.Surveying, Chosen = orders[0] }
                )
                .Covering(0, 0),
            PursuitStep.Surveying => Refine(
                state,
                [
                    .. Enumerable
                        .Range(1, SurveyedCounts)
                        .Select(step => (state.Chosen.Length * step + SurveyedCounts - 1) / SurveyedCounts)
                        .Distinct()
                        .Reverse(),
                ],
                found => state with { Step = PursuitStep.Scanning, Findings = found }
            ),
            PursuitStep.Scanning => Refine(state, CountsBelowBest(state), found =>
                _branches > 1 && !state.LooksAhead
                    ? new PursuitState(PursuitStep.Choosing, true, found.Best?.Layout.Count ?? state.Horizon, [], found)
                    : state with
                    {
                        Step = PursuitStep.Interleaving,
                        Horizon = _job.Elements is null && found.Best is { Excess: 0 } best ? best.Layout.Count - 1 : _job.MostUseful,
                        Chosen = [],
                        Findings = found,
                    }
            ),
            PursuitStep.Interleaving => Interleave(state),
            _ => null,
        };

    public override Findings? Best(PursuitState state) => state.Findings.Best is null ? null : state.Findings;

    private int[] CountsBelowBest(PursuitState state) =>
        _job.Elements is null && state.Findings.Best is { Excess: 0, Layout.Count: var fewest }
            ?
            [
                .. Enumerable
                    .Range(1, state.Chosen.Length / SurveyedCounts + 1)
                    .Select(less => fewest - less)
                    .Where(count => count > 0 && count <= state.Chosen.Length),
            ]
            : [];

    private Stage<PursuitState> Refine(PursuitState state, int[] counts, Func<Findings, PursuitState> close) =>
        state
            .Findings.Extend(
                _job,
                "refining",
                counts.Length,
                unit =>
                    Findings.Of(
                        _job,
                        [_refinement.Refine(_job, [.. state.Chosen[..counts[unit.Index]].Select(atom => _atoms.Sites[atom])])]
                    ),
                close
            )
            .Covering(state.LooksAhead ? 0.4 : 0, state.LooksAhead || _branches == 1 ? 0.5 : 0);

    private Stage<PursuitState> Interleave(PursuitState state) =>
        Stage
            .Collect(
                "interleaving",
                1,
                _ =>
                    new InterleavedPursuit(_job, _atoms.Sites, _branches, _refinement with { KeepsLanes = true }).Grow(
                        state.Moved,
                        state.Chosen,
                        state.Horizon
                    ),
                (Growth[] grown) =>
                    state with
                    {
                        Step = grown[0].IsOver ? PursuitStep.Done : PursuitStep.Interleaving,
                        Chosen = grown[0].Used,
                        Moved = grown[0].Positions,
                        Findings = state.Findings.With(_job, grown[0].Findings),
                    },
                grown => grown.Findings.Best?.Layout.Count < _job.Elements ? null : _job.Score(grown.Findings.Best)
            )
            .Covering(0.5 + 0.5 * state.Chosen.Length / (state.Horizon + 1), 0.5 + 0.5 * (state.Chosen.Length + 1) / (state.Horizon + 1));

    /// <summary>Each branch takes one of the best atoms and finishes by plain pursuit. The atom whose branch ends best is kept.</summary>
    private Stage<PursuitState> LookAhead(PursuitState state)
    {
        var trunk = new Once<Pursuit>(() => new Pursuit(_atoms, state.Chosen));
        return Stage
            .KeepBest("look-ahead", _branches, Follow, [], 1, (Branch[] best) =>
                state with
                {
                    Chosen = [.. state.Chosen, .. best.Select(branch => branch.Atom)],
                    Step = best.Length == 0 || state.Chosen.Length + 1 == state.Horizon ? PursuitStep.Surveying : PursuitStep.Choosing,
                }
            )
            .Unscored()
            .Covering(0.4 * state.Chosen.Length / state.Horizon, 0.4 * (state.Chosen.Length + 1) / state.Horizon);

        Branch? Follow(Unit unit)
        {
            if (trunk.Value.Ranked().Skip(unit.Index).Take(1).ToArray() is not [var atom])
                return null;
            var branch = trunk.Value.With(atom);
            return new Branch(atom, Math.Round(1 - branch.Complete(state.Horizon).Captured / _job.Fitted.Energy, 12));
        }
    }

    private sealed record Branch(int Atom, double Cost) : IRanked;
}
