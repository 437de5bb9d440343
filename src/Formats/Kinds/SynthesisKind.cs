using ClusterOpt.Algorithms.Synthesis;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds;

internal sealed class SynthesisKind : JobKind
{
    public override string Name => "synthesis";

    public override string[] Methods => ["refit", "omp", "laomp"];

    protected override Key[] Keys =>
        [
            new Key(
                "reference",
                ArraySource.Shape(SynthesisJob.MostReferenceElements, tapered: true),
                "The array whose pattern is to be matched."
            ).Required,
            SharedKeys.MinSpacing,
            new(
                "elements",
                new Whole(1, SynthesisJob.MostElements),
                "The number of elements. Without it, the fewest that meet the goals are found."
            ),
            new("max_nmse", new Real(1e-12, 1), "A goal for the normalised mean square error. With max_sidelobe alone, it is 0.05."),
            new("max_sidelobe", Real.Decibels(-150, 0), "A goal for the peak sidelobe."),
            new("mainlobe_radius", new Real(1e-4, 1), "For a shaped beam: sidelobes begin this far from its peak, in sine space."),
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            ServiceKeys.Errors,
            new Key("look_ahead", new Whole(1, 1000), "Branches tried for each atom.", "15").For("laomp"),
            new Key(
                "candidate_spacing",
                new Length(),
                "The pitch of the candidate grid. By default, the reference's own sites are the candidates."
            ).For("omp", "laomp"),
            new Key("refinements", new Whole(0, 1000), "Off-grid iterations, the paper's J.", "10").For("omp", "laomp"),
            new Key("learning_rate", new Real(1e-3, 2), "The share of each off-grid step that is taken, the paper's kappa.", "1").For(
                "omp",
                "laomp"
            ),
        ];

    public override Problem Build(Section job)
    {
        if (job.Find("elements") is null && job.Find("max_nmse") is null)
            job.NumberOrDefault(
                "max_nmse",
                job.Find("max_sidelobe") is null
                    ? throw job.Error("give elements, or max_nmse or max_sidelobe to ask for the fewest")
                    : SynthesisJob.LoosestNmse
            );
        var reference = ArraySource.Read(job["reference"], SynthesisJob.MostReferenceElements);
        var synthesis = new SynthesisJob(reference, job["min_spacing"].Number)
        {
            Service = ServiceKeys.Read(job, isLine: reference.Bounds.Size.Y == 0),
            Errors = ServiceKeys.ReadErrors(job),
            Elements = job.Find("elements")?.Int,
            MaxNmse = job.Find("max_nmse")?.Number ?? double.PositiveInfinity,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number ?? double.PositiveInfinity,
            MainlobeRadius = job.Find("mainlobe_radius")?.Number,
            Pursuit = job.Method == "refit" ? null : ReadPursuit(job),
        };
        return Problem.Of(job, synthesis, design => new SynthesisPresenter(synthesis, design, new(design, job.Hertz())).Present());
    }

    private static PursuitSettings ReadPursuit(Section job) =>
        new()
        {
            LookAhead = job.Find("look_ahead")?.Int ?? 1,
            CandidateSpacing = job.Find("candidate_spacing")?.Number,
            Refinements = job["refinements"].Int,
            LearningRate = job["learning_rate"].Number,
        };
}
