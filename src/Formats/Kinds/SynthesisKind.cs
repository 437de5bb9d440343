using ClusterOpt.Algorithms.Synthesis;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds;

internal sealed class SynthesisKind : JobKind
{
    /// <summary>With a sidelobe goal alone, a single element would meet it; the pattern must still resemble the reference.</summary>
    private const double LoosestNmse = 0.05;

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
                    : LoosestNmse
            );
        var synthesis = new SynthesisJob(ArraySource.Read(job["reference"], SynthesisJob.MostReferenceElements), job["min_spacing"].Number)
        {
            Elements = job.Find("elements")?.Int,
            MaxNmse = job.Find("max_nmse")?.Number ?? double.PositiveInfinity,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number ?? double.PositiveInfinity,
            MainlobeRadius = job.Find("mainlobe_radius")?.Number,
            Seed = job.Seed,
        };
        synthesis.Check();
        Design Measure(Findings findings) => SynthesisKind.Measure(synthesis, findings.Best!.Layout, findings.Curve);
        return job.Method == "refit"
            ? Problem.Of(new RefitSearch(synthesis, job.OrDefault("starts", () => RefitSearch.DefaultStarts(synthesis))), Measure)
            : Problem.Of(
                new PursuitSearch(
                    synthesis,
                    job.Find("look_ahead")?.Int ?? 1,
                    job.Find("candidate_spacing")?.Number,
                    new OffGridRefinement(job["refinements"].Int, job["learning_rate"].Number)
                ),
                Measure
            );
    }

    private static Design Measure(SynthesisJob job, Layout layout, CountPoint[] curve)
    {
        var (metrics, nmse) = (ArrayMetrics.Of(layout, job.Region), job.Nmse(layout));
        var level = metrics.PeakSidelobeDb ?? Scalars.FloorDb;
        return new Design(
            Json.Object(
                metrics,
                new
                {
                    Nmse = nmse,
                    SparsityRate = (double)layout.Count / job.Reference.Count,
                    ReferenceSidelobeDb = Sidelobes.Peak(job.Reference, job.Region)?.LevelDb,
                }
            ),
            Json.Object(
                new
                {
                    layout.Positions,
                    layout.Weights,
                    Curve = curve,
                }
            )
        )
        {
            Elements = layout,
            Region = job.Region,
            Headlines =
            [
                new("elements", AtMost: job.Elements),
                new("sparsity_rate"),
                new("nmse", AtMost: job.MaxNmse),
                new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
                new("reference_sidelobe_db"),
                new("min_spacing", AtLeast: job.Spacing.Minimum),
                new("directivity_dbi"),
            ],
            Shortfall = Design.Misses(("max_nmse", nmse, job.MaxNmse), ("max_sidelobe", level, job.MaxSidelobeDb)) is { } missed
                ? $"{missed}. It has {layout.Count} elements, NMSE {Headline.Number(nmse)} and sidelobes at {Headline.Number(level)} dB"
                : null,
            Notes =
                layout.Count < job.Elements ? [$"The best design found uses {layout.Count} of the {job.Elements} elements allowed."] : [],
            Figures = () =>
                [
                    ArrayFigures.Layout(layout, job.Spacing.Aperture),
                    .. ArrayFigures.Pattern(layout, job.Region, metrics),
                    AgainstCount("NMSE", new Scale("NMSE", IsLog: true), point => Charts.OnLogScale(point.Nmse), job.MaxNmse),
                    AgainstCount(
                        "Sidelobes",
                        new Scale("peak sidelobe (dB)"),
                        point => point.PeakSidelobeDb > Scalars.FloorDb ? point.PeakSidelobeDb : double.NaN,
                        job.MaxSidelobeDb
                    ),
                ],
        };

        Figure AgainstCount(string name, Scale scale, Func<CountPoint, double> figure, double goal) =>
            new(
                $"{name} against element count",
                "The closest match found at each count tried. Counts far from the chosen one had less effort.",
                Charts.Plot(
                    new Scale("elements", IsWhole: true),
                    scale,
                    [
                        new("closest match", curve.Select(point => new Point(point.Elements, figure(point))), Stroke.Marked),
                        new("chosen", [new(layout.Count, figure(new CountPoint(layout.Count, nmse, level)))], Stroke.Ring),
                        .. double.IsFinite(goal) ? [Charts.Level("goal", goal, curve[0].Elements, curve[^1].Elements)] : (Curve[])[],
                    ]
                )
            );
    }
}
