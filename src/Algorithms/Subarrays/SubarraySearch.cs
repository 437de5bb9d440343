namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The placing method's state, and its layout as the later stages add to it.</summary>
internal sealed record SubarrayState<TPlacing>(TPlacing Placing, SubarrayDraft? Extended);

/// <summary>Places the tiles by either method, then searches the steering phases and simulates direction finding if the job asks.</summary>
internal sealed class SubarraySearch<TPlacing>(SubarrayJob job, Search<TPlacing, SubarrayDraft> placing)
    : Search<SubarrayState<TPlacing>, SubarrayDraft>(job.Seed)
{
    public override int Revision => placing.Revision;

    public override bool HasRounds => placing.HasRounds;

    public override Objective Objective => placing.Objective;

    public override SubarrayState<TPlacing> Initial => new(placing.Initial, null);

    public override Stage<SubarrayState<TPlacing>>? Plan(SubarrayState<TPlacing> state)
    {
        var (steering, doa) = (job.Steering, job.Doa);
        double steered = doa is null ? 1 : 0.85,
            placed = steered - (steering is null ? 0 : 0.05);
        if (placing.Plan(state.Placing) is { } stage)
            return stage.Within(next => state with { Placing = next }, 0, placed);
        if (Best(state) is not { } draft)
            return null;
        if (steering is not null && draft.PhaseSteps is null)
        {
            return Stage
                .KeepBest(
                    "steering",
                    SteeringSettings.Starts,
                    unit => new QuantisedSteering(job, steering, draft.Poses).Search(unit),
                    [],
                    1,
                    (PhaseChoice[] best) => state with { Extended = draft with { PhaseSteps = best[0].Steps } }
                )
                .Unscored()
                .Covering(placed, steered);
        }
        if (doa is null || draft.BenchmarkDoaErrors is not null)
            return null;
        Stage<Symmetric2[]> Trials(Poses poses) => new DirectionFinding(job.Elements(poses).Positions, doa).MonteCarlo();
        return draft.DoaErrors is null
            ? Trials(draft.Poses).Within(errors => state with { Extended = draft with { DoaErrors = errors } }, steered, 0.95)
            : Trials(TilePacking.Compact(job)).Within(errors => state with { Extended = draft with { BenchmarkDoaErrors = errors } }, 0.95);
    }

    /// <summary>A better layout needs its phases and its simulation afresh.</summary>
    public override Stage<SubarrayState<TPlacing>>? PlanRound(SubarrayState<TPlacing> state) =>
        placing
            .PlanRound(state.Placing)
            ?.Within(next => new SubarrayState<TPlacing>(
                next,
                placing.Best(next)?.Poses.SameAs(state.Extended?.Poses) == true ? state.Extended : null
            ));

    public override SubarrayDraft? Best(SubarrayState<TPlacing> state) => state.Extended ?? placing.Best(state.Placing);
}
