using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds;

internal sealed class PlacementKind : JobKind
{
    private const string Projections = "alternating-projections";
    private const int LongestReference = 20_001;

    public override string Name => "placement";

    public override string[] Methods => ["minimax", Projections];

    protected override Key[] Keys =>
    [
        new Key("elements", new Whole(2, PlacementJob.MostElements), "The number of elements.").Required,
        SharedKeys.Aperture,
        SharedKeys.MinSpacing,
        new Key("mainlobe_radius", new Real(1e-4, 2), "The radius in sine space where sidelobes begin, such as 1.3 over the aperture's width.").Required,
        SharedKeys.MaxScan,
        new("weights", new Choice("optimised", "uniform"), "Whether amplitudes may differ.", "optimised"),
        new Key("min_efficiency", new Real(0.01, 1), "The lowest taper efficiency allowed.", "0.5").When("weights", "optimised"),
        new("start", new Mapping(SharedKeys.Grid(PlacementJob.MostElements), SharedKeys.Pitch.When("grid")), "A layout to improve."),
        new Key("reference", new Mapping(SharedKeys.Grid(LongestReference).Required, SharedKeys.Pitch, SharedKeys.Taper),
            "The filled array whose pattern is the target. By default, a Hamming-tapered half-wave grid over the aperture.").For(Projections),
        new Key("solver", new Choice("conjugate-gradient", "newton"), "How each element climbs.", "conjugate-gradient").For(Projections),
        new Key("sweep", new Choice("parallel", "sequential"), "Propose all moves from one snapshot, or keep the paper's order.", "parallel").For(Projections),
        new Key("passes", new Whole(1, 10_000), "Sweeps over all elements.", "16").For(Projections),
    ];

    public override Problem Build(Section job)
    {
        var placement = new PlacementJob(job["elements"].Int, SharedKeys.ReadAperture(job["aperture"]), job["min_spacing"].Number, job["mainlobe_radius"].Number)
        {
            MaxScan = job["max_scan"].Number,
            MinEfficiency = job.Find("min_efficiency")?.Number ?? 1,
            Start = job.Find("start") is { } start ? SharedKeys.ReadGrid(start, PlacementJob.MostElements).Layout() : null,
            Seed = job.Seed,
        };
        placement.Check();
        var ifNoDesign = $"no way was found to fit {placement.Elements} elements into the aperture; lower elements or min_spacing, or enlarge the aperture";
        if (job.Method != Projections)
        {
            placement = placement with { Starts = job.OrDefault("starts", () => MinimaxSearch.DefaultStarts(placement)) };
            return Problem.Of(new MinimaxSearch(placement), layout => Measure(placement, layout), ifNoDesign);
        }
        placement = placement with { Starts = job.OrDefault("starts", () => AlternatingProjections.DefaultStarts) };
        var settings = new ProjectionSettings(
            job.Find("reference") is { } reference ? SharedKeys.ReadGrid(reference, long.MaxValue) : ProjectionSettings.DefaultReference(placement.Aperture),
            job["solver"].Text == "newton" ? ElementSolver.Newton : ElementSolver.ConjugateGradient, job["sweep"].Text == "sequential", job["passes"].Int);
        return Problem.Of(new AlternatingProjections(placement, settings), layout => Measure(placement, layout), ifNoDesign);
    }

    private static Design Measure(PlacementJob job, Layout layout)
    {
        var metrics = job.Measure(layout);
        return new Design(Json.Object(metrics), Json.Object(new { layout.Positions, layout.Weights }))
        {
            Elements = layout,
            Headlines =
            [
                new("elements"), new("peak_sidelobe_db"), new("beamwidth_u_deg"), new("beamwidth_v_deg"), new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency), new("min_spacing", AtLeast: job.MinSpacing),
                new("usable_scan_deg", AtLeast: job.MaxScan > 0 ? job.MaxScan : null),
            ],
            Figures = () => [ArrayFigures.Layout(layout, job.Aperture), .. ArrayFigures.Pattern(layout, job.Region, metrics)],
        };
    }
}
