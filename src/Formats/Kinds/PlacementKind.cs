using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

internal sealed class PlacementKind : JobKind
{
    private const string Projections = "alternating-projections";
    private const string UncutBoards = "The boards' outlines are whole wedges, so the keep-outs must still be cut out of them.";
    private const int LongestReference = 20_001;

    public override string Name => "placement";

    public override string[] Methods => ["minimax", Projections];

    protected override Key[] Keys =>
        [
            new Key("elements", new Whole(2, PlacementJob.MostElements), "The number of elements. It may be left out if there is a start."),
            SharedKeys.FewestFor.For("minimax"),
            ApertureKeys.Aperture,
            ApertureKeys.KeepOut,
            ApertureKeys.Fixed(PlacementJob.MostElements, "The [x, y] of elements that do not move. They count among the elements."),
            SharedKeys.MinSpacing,
            new Key("symmetry", new Whole(1, 64), "The number of identical boards, turned about the aperture's centre.").For("minimax"),
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MaxScan with
            {
                Default = "0",
            },
            .. ServiceKeys.Service,
            .. LimitKeys.All,
            ServiceKeys.Errors,
            ObjectiveKeys.Objective.For("minimax"),
            // A program that ignores the weights would be handed a random taper.
            SharedKeys.Weights with
            {
                DefaultIn = job => job.Find(ObjectiveKeys.Name) is not null && job.Find("min_efficiency") is null ? "uniform" : null,
            },
            SharedKeys.MinEfficiency.When("weights", "optimised"),
            new("start", ArraySource.Shape(PlacementJob.MostElements), "A layout to improve."),
            new Key(
                "reference",
                ArraySource.Shape(LongestReference, tapered: true),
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
            new Key("tolerance", new Real(0, 1), "A start stops once a pass raises its fit by less than this share.").For(Projections),
        ];

    public override Problem Build(Section job)
    {
        var aperture = ApertureKeys.Read(job);
        var service = ServiceKeys.Read(job, aperture.IsLine, mayCouple: true);
        var mainlobe = ServiceKeys.ReadMainlobe(job, service, aperture);
        var start = job.Find("start") is { } given
            ? Inside(aperture.Whole, ArraySource.Read(given, PlacementJob.MostElements), job.Source.Notes)
            : null;
        var placement = new PlacementJob(
            start is null ? SharedKeys.ReadCount(job) ?? PlacementJob.MostElements : job.OrDefault("elements", () => start.Count),
            aperture,
            job["min_spacing"].Number,
            mainlobe.X
        )
        {
            MainlobeRadiusV = mainlobe.Y,
            Service = service,
            Errors = ServiceKeys.ReadErrors(job),
            Fixed = ApertureKeys.ReadFixed(job, aperture.IsLine),
            MinEfficiency = job.Find("min_efficiency")?.Number ?? 1,
            Start = start,
            Objective = ObjectiveKeys.Read(job),
            Symmetry = job.Find("symmetry")?.Int ?? 1,
            Mask = LimitKeys.ReadMask(job),
            FindsFewest = SharedKeys.FindsFewest(job),
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number,
            Projections = job.Method == Projections ? ReadProjections(job) : null,
        };
        if (job.Find("elements") is null)
            placement = placement with { Elements = placement.MostThatFit };
        return Problem.Of(
            job,
            placement,
            design =>
                Present(placement, design, new ArrayPresenter(design, job.Hertz()), Boards.Outlines(placement, design.Layout))
                    .WithObjective(design.Objective, job),
            $"no way was found to fit {placement.Elements} elements into the aperture; lower elements or min_spacing, "
                + "or enlarge the aperture"
        );
    }

    private static ProjectionSettings ReadProjections(Section job) =>
        new()
        {
            Reference = IsGrid(job.Find("reference")) ? SharedKeys.ReadGrid(job["reference"], long.MaxValue) : null,
            ReferenceArray =
                job.Find("reference") is { } array && !IsGrid(array) ? ArraySource.Read(array, PlacementJob.MostElements) : null,
            Tolerance = job.Find("tolerance")?.Number ?? 0,
            Solver = job["solver"].As<ElementSolver>(),
            Sequential = job["sweep"].Text == "sequential",
            Passes = job["passes"].Int,
        };

    private static bool IsGrid(Section? array) => array?.OneOf("grid", "positions", "file") == "grid";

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

    private static Presentation Present(PlacementJob job, ArrayDesign design, ArrayPresenter array, Point[][]? boards) =>
        array.Present(
            null,
            Json.Object(new { design.Layout.Positions, design.Layout.Weights }, boards is null ? null : new { Outlines = boards })
        ) with
        {
            Notes = [.. array.Notes, .. boards is not null && job.Aperture.KeepOuts.Length > 0 ? [UncutBoards] : (string[])[]],
            Groups =
                job.Symmetry > 1
                    ? new("board", [.. design.Layout.Positions.Select((_, n) => n * job.Symmetry / design.Layout.Count)])
                    : null,
            Headlines =
            [
                new("elements"),
                new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
                new("beamwidth_u_deg"),
                new("beamwidth_v_deg"),
                new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency)
                {
                    Key = "min_efficiency",
                    Limited = job.Service.Coupling is null ? null : design.OwnTaperEfficiency,
                },
                new("min_spacing", AtLeast: job.MinSpacing) { Key = "min_spacing" },
                .. array.Headlines,
            ],
            Figures = () => [LayoutCharts.Amplitudes(design.Layout, job.Aperture, boards), .. array.Figures()],
        };
}
