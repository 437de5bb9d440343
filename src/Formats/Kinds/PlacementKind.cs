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
            new Key("elements", new Whole(2, PlacementJob.MostElements), "The number of elements. It may be left out if there is a start."),
            SharedKeys.Aperture,
            SharedKeys.MinSpacing,
            new Key(
                "mainlobe_radius",
                new Real(1e-4, 2),
                "The radius in sine space where sidelobes begin, such as 1.3 over the aperture's width."
            ).Required,
            SharedKeys.MaxScan,
            new("weights", new Choice("optimised", "uniform"), "Whether amplitudes may differ.", "optimised"),
            new Key("min_efficiency", new Real(0.01, 1), "The lowest taper efficiency allowed.", "0.5").When("weights", "optimised"),
            new("start", ArraySource.Shape(PlacementJob.MostElements), "A layout to improve."),
            new Key(
                "reference",
                new Mapping(SharedKeys.Grid(LongestReference).Required, SharedKeys.Pitch, SharedKeys.Taper),
                "The filled array whose pattern is the target. By default, a Hamming-tapered half-wave grid over the aperture."
            ).For(Projections),
            new Key("solver", new Choice("conjugate-gradient", "newton"), "How each element climbs.", "conjugate-gradient").For(
                Projections
            ),
            new Key(
                "sweep",
                new Choice("parallel", "sequential"),
                "Propose all moves from one snapshot, or keep the paper's order.",
                "parallel"
            ).For(Projections),
            new Key("passes", new Whole(1, 10_000), "Sweeps over all elements.", "16").For(Projections),
        ];

    public override Problem Build(Section job)
    {
        var aperture = SharedKeys.ReadAperture(job["aperture"]);
        var start = job.Find("start") is { } given
            ? Inside(aperture, ArraySource.Read(given, PlacementJob.MostElements), job.Source.Notes)
            : null;
        var placement = new PlacementJob(
            start is null ? job["elements"].Int : job.OrDefault("elements", () => start.Count),
            aperture,
            job["min_spacing"].Number,
            job["mainlobe_radius"].Number
        )
        {
            MaxScan = job["max_scan"].Number,
            MinEfficiency = job.Find("min_efficiency")?.Number ?? 1,
            Start = start,
            Seed = job.Seed,
        };
        placement.Check();
        var ifNoDesign =
            $"no way was found to fit {placement.Elements} elements into the aperture; lower elements or min_spacing, "
            + "or enlarge the aperture";
        if (job.Method != Projections)
        {
            placement = placement with { Starts = job.OrDefault("starts", () => MinimaxSearch.DefaultStarts(placement)) };
            return Problem.Of(new MinimaxSearch(placement), layout => Measure(placement, layout), ifNoDesign);
        }
        placement = placement with { Starts = job.OrDefault("starts", () => AlternatingProjections.DefaultStarts) };
        var settings = new ProjectionSettings(
            job.Find("reference") is { } reference
                ? SharedKeys.ReadGrid(reference, long.MaxValue)
                : ProjectionSettings.DefaultReference(placement.Aperture),
            job["solver"].Text == "newton" ? ElementSolver.Newton : ElementSolver.ConjugateGradient,
            job["sweep"].Text == "sequential",
            job["passes"].Int
        );
        return Problem.Of(new AlternatingProjections(placement, settings), layout => Measure(placement, layout), ifNoDesign);
    }

    /// <summary>People's files often have a corner at the origin, where apertures have their centre.</summary>
    private static Layout Inside(Aperture aperture, Layout start, List<string> notes)
    {
        if (start.Positions.All(aperture.Contains))
            return start;
        var shift = aperture.Bounds.Centre - start.Bounds.Centre;
        var centred = new Layout([.. start.Positions.Select(position => position + shift)], start.Weights);
        var outside = centred.Positions.Count(position => !aperture.Contains(position));
        notes.Add($"The start was centred on the aperture{(outside > 0 ? $", and {outside} of its elements were moved inside" : "")}.");
        return centred;
    }

    private static Design Measure(PlacementJob job, Layout layout)
    {
        var metrics = job.Measure(layout);
        return new Design(Json.Object(metrics), Json.Object(new { layout.Positions, layout.Weights }))
        {
            Elements = layout,
            Region = job.Region,
            Headlines =
            [
                new("elements"),
                new("peak_sidelobe_db"),
                new("beamwidth_u_deg"),
                new("beamwidth_v_deg"),
                new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency),
                new("min_spacing", AtLeast: job.MinSpacing),
                new("usable_scan_deg", AtLeast: job.MaxScan > 0 ? job.MaxScan : null),
            ],
            Figures = () => [ArrayFigures.Layout(layout, job.Aperture), .. ArrayFigures.Pattern(layout, job.Region, metrics)],
        };
    }
}
