using ClusterOpt.Algorithms.Thinning;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

internal sealed class ThinningKind : JobKind
{
    public override string Name => "thinning";

    public override string[] Methods => ["tabu"];

    protected override Key[] Keys =>
        [
            new Key("sites", ArraySource.Shape(ThinningJob.MostSites, numbered: true), "Where elements could stand.").Required,
            new("elements", new Whole(2, ThinningJob.MostSites), "The number of sites that are on."),
            SharedKeys.FewestFor,
            ApertureKeys.Outer with
            {
                Help = "Sites outside it stay off.",
            },
            ApertureKeys.KeepOut,
            ApertureKeys.Fixed(ThinningJob.MostSites, "The [x, y] of sites that stay on. They count among the elements."),
            new(
                "groups",
                new Either(
                    new Mapping(
                        new(
                            "banks",
                            new Whole(1, ThinningJob.MostSites),
                            "Cuts the sites into so many runs, whose i-th sites make a group."
                        ),
                        new("block", ListOf.Pair(new Whole(1, ThinningJob.MostSites)), "Groups so many neighbours along x and y.")
                    ),
                    new ListOf(new ListOf(new Whole(0, ThinningJob.MostSites), 1, ThinningJob.MostSites), 1, ThinningJob.MostSites)
                ),
                "Sites behind one multiplexer, of which at most one is on. A list names each group's sites."
            ),
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MainlobeAngle,
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            .. LimitKeys.All,
            ServiceKeys.Errors,
            ObjectiveKeys.Objective,
        ];

    /// <summary>The sites that are allowed, without the rest of the job.</summary>
    public static ThinningJob ReadSites(Section job)
    {
        var (sites, surface) = ArraySource.ReadNumbered(job, "sites", ThinningJob.MostSites);
        if (surface is not null && (job.Find("aperture") ?? job.Find("keep_out") ?? job.Find("fixed")) is { } flat)
            throw flat.Error(
                "is drawn in the x-y plane, and these sites stand on a curve; remove it, and list only the sites that may be on"
            );
        var thinning = new ThinningJob(sites.Positions, 0)
        {
            Surface = surface,
            Aperture = surface is null ? ApertureKeys.Read(job, Aperture.Of(sites.Bounds)) : null,
        };
        thinning.CheckSites();
        return thinning;
    }

    public override Problem Build(Section job)
    {
        var thinning = ReadSites(job);
        thinning = thinning with { Groups = job.Find("groups") is { } groups ? ReadGroups(groups, thinning) : [] };
        var allowed = thinning.Geometry.Among(thinning.Allowed);
        var service = ServiceKeys.Read(job, thinning.IsLine, mayCouple: true, allowed);
        var (radii, angles) = ServiceKeys.ReadMainlobe(job, service, allowed);
        thinning = thinning with
        {
            Elements = SharedKeys.ReadCount(job) ?? thinning.MostElements,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number,
            Fixed = ApertureKeys.ReadFixed(job, thinning.IsLine),
            Service = service,
            Mask = LimitKeys.ReadMask(job),
            FindsFewest = SharedKeys.FindsFewest(job),
            Errors = ServiceKeys.ReadErrors(job),
            MainlobeRadii = radii,
            MainlobeAngles = angles,
            Objective = ObjectiveKeys.Read(job),
        };
        var hasBanks = job.Node["groups"] is JsonObject form && form.ContainsKey("banks");
        return Problem.Of(job, thinning, design =>
            Present(thinning, design, new ArrayPresenter(design, job.Hertz()), hasBanks).WithObjective(design.Objective, job)
        );
    }

    private static IReadOnlyList<IReadOnlyList<int>> ReadGroups(Section groups, ThinningJob job) =>
        groups.Node is JsonArray ? [.. groups.Items.Select(group => group.Items.Select(site => site.Int).ToArray())]
        : groups.OneOf("banks", "block") == "banks" ? SiteGroups.Banks(job.Sites.Count, groups["banks"].Int)
        : job.Surface is null ? SiteGroups.Blocks(job.Sites, (int)groups["block"].Pair.X, (int)groups["block"].Pair.Y)
        : throw groups["block"].Error("is drawn in the x-y plane, and these sites stand on a curve; list the groups");

    private static string[] FullBanks(ThinningJob job, ThinningDesign design) =>
        design.Sites.Count == job.MostElements
        && job.MostElements < job.Allowed.Length
        && !job.IsLine
        && design.Metrics.PeakSidelobeDb > -15
            ?
            [
                "with every channel in use, banks give all columns the same count, so no layout gets much below -13 dB; "
                    + "lower elements, or give groups as blocks",
            ]
            : [];

    private static Presentation Present(ThinningJob job, ThinningDesign design, ArrayPresenter array, bool hasBanks) =>
        array.Present(
            new { Sites = job.Allowed.Length, design.Fill },
            Json.Object(
                new
                {
                    design.Sites,
                    design.Layout.Positions,
                    design.Layout.Weights,
                },
                ArrayPresenter.Heights(design.Surface)
            )
        ) with
        {
            Groups = job.Groups.Count > 0 ? new("channel", [.. design.Sites.Select(site => job.Channels[site])]) : null,
            Warnings = [.. array.Warnings, .. hasBanks ? FullBanks(job, design) : []],
            Headlines =
            [
                new("elements"),
                new("sites"),
                new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
                new("beamwidth_u_deg"),
                new("beamwidth_v_deg"),
                new("directivity_dbi"),
                .. array.Headlines,
            ],
            Figures = () =>
            {
                int[] off = [.. job.Allowed.Except(design.Sites)];
                var layout = design.Surface is { } surface
                    ? SurfaceChart.Of(surface, design.Layout.Weights, [.. off.Select(site => job.Geometry.Positions[site])])
                    : LayoutCharts.Amplitudes(design.Layout, job.Aperture, unused: job.At(off));
                return [layout, .. array.Figures()];
            },
        };
}
