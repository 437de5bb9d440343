namespace ClusterOpt.Algorithms.Weights;

/// <summary>Many beams of one array, each solved as its own job would be, with this job's seed and starts.</summary>
/// <param name="Template">What every beam must keep.</param>
/// <param name="Beams">Their steerings.</param>
internal sealed record CodebookJob(WeightsJob Template, IReadOnlyList<Bearing> Beams) : DesignJob<Codebook>
{
    public const int MostBeams = 1024;

    /// <summary>Beams times elements.</summary>
    private const int MostCodes = 262_144;

    /// <summary>A codebook shares the starts of so many single beams among its own.</summary>
    private const int FullBeams = 4;

    internal override int? DefaultStarts
    {
        get
        {
            var alone = Beam(0).StartsInUse;
            return Math.Clamp(FullBeams * alone / Beams.Count, 1, alone);
        }
    }

    internal override void Check()
    {
        InvalidJobException.Within(Beams.Count, 1, Math.Min(MostBeams, MostCodes / Template.Array.Count), "beams");
        InvalidJobException.Unless(
            Template is { Beam: null, Difference: null, Service.Scan.IsPoint: true } && Template.Steer == default,
            "beams",
            "lists pencil beams with a steering each; remove steer, scan and beam"
        );
        InvalidJobException.Unless(
            Template.Hardware is { PhaseBits: not null } and ({ HasAmplitudeSteps: true } or { PhaseOnly: true }),
            "beams",
            "are written as whole codes; add phase_bits, and one of amplitude_step, amplitude_bits and phase_only"
        );
    }

    private protected override Problem<Codebook> Choose()
    {
        var starts = StartsInUse;
        var problems = Beams.Select((_, i) => Posed(i, starts)).ToArray();
        return Of(new CodebookSearch(new([.. problems.Select(problem => problem.Search)], null)), drafts => new Codebook(
            this,
            [.. problems.Zip(drafts).AsParallel().AsOrdered().Select(beam => beam.First.Measure(beam.Second))]
        ));
    }

    private WeightsJob Beam(int index) => Template with { Steer = Beams[index], Seed = Seed };

    private Problem<WeightsDesign> Posed(int index, int starts)
    {
        try
        {
            return (Beam(index) with { Starts = starts }).Pose();
        }
        catch (InvalidJobException error) when (index > 0 || error.Key == "steer")
        {
            var which = $"for beam {index}, at azimuth {Beams[index].Azimuth:0.##} and elevation {Beams[index].Elevation:0.##}";
            throw new InvalidJobException(error.Key == "steer" ? "beams" : error.Key, $"{which}: {error.Message}");
        }
    }

    /// <summary>There is a draft only once every beam has one.</summary>
    private sealed class CodebookSearch(Ensemble beams) : Search<EnsembleState, byte[][]>(0)
    {
        public override int Revision => beams.Revision;
        public override Objective Objective => beams.Objective;
        public override bool HasRounds => beams.HasRounds;
        public override EnsembleState Initial => beams.Initial;

        public override Stage<EnsembleState>? Plan(EnsembleState state) => beams.Plan(state);

        public override Stage<EnsembleState>? PlanRound(EnsembleState state) => beams.PlanRound(state);

        public override byte[][]? Best(EnsembleState state) =>
            state.Runs.Select(run => run.Draft).OfType<byte[]>().ToArray() is var drafts && drafts.Length == state.Runs.Length
                ? drafts
                : null;
    }
}
