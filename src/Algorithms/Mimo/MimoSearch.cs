namespace ClusterOpt.Algorithms.Mimo;

/// <summary>The transmitters and then the receivers, with what the simulations have added at each SNR.</summary>
internal sealed record MimoDraft(Point[] Antennas, Symmetric2[]? DoaErrors = null, double[]? WeakTargetsFound = null);

internal sealed record MimoState<TPlacing>(TPlacing Placing, MimoDraft? Simulated);

/// <summary>Places the antennas, freely or on the grid, and then simulates direction finding if the job asks.</summary>
internal sealed class MimoSearch<TPlacing, TFound>(MimoJob job, Search<TPlacing, TFound> placing, Func<TFound, Point[]> antennas)
    : Search<MimoState<TPlacing>, MimoDraft>(job.Seed)
    where TFound : class
{
    public override Objective Objective => new("worst ambiguity", "dB");

    public override bool HasRounds => true;

    public override MimoState<TPlacing> Initial => new(placing.Initial, null);

    public override Stage<MimoState<TPlacing>>? Plan(MimoState<TPlacing> state)
    {
        if (placing.Plan(state.Placing) is { } stage)
            return stage.Within(next => state with { Placing = next }, 0, job.Doa is null ? 1 : 0.8);
        if (job.Doa is null || Best(state) is not { WeakTargetsFound: null } draft)
            return null;
        var finding = MimoDesign.Finding(job, draft, job.Doa);
        return draft.DoaErrors is null
            ? finding.MonteCarlo().Within(errors => state with { Simulated = draft with { DoaErrors = errors } }, 0.8, 0.85)
            : finding
                .TwoTargets(job.WeakerTargetDb, job.Mainlobe)
                .Within(found => state with { Simulated = draft with { WeakTargetsFound = found } }, 0.85);
    }

    public override Stage<MimoState<TPlacing>>? PlanRound(MimoState<TPlacing> state) =>
        placing
            .PlanRound(state.Placing)
            ?.Within(next => new MimoState<TPlacing>(
                next,
                Placed(next)?.Antennas.SequenceEqual(state.Simulated?.Antennas ?? []) == true ? state.Simulated : null
            ));

    public override MimoDraft? Best(MimoState<TPlacing> state) => state.Simulated ?? Placed(state.Placing);

    private MimoDraft? Placed(TPlacing state) => placing.Best(state) is { } found ? new(antennas(found)) : null;
}
