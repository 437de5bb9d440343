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
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MainlobeAngle,
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            .. LimitKeys.All,
            ServiceKeys.Errors,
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
        var allowed = thinning.Geometry.Among(thinning.Allowed);
        var service = ServiceKeys.Read(job, thinning.IsLine, mayCouple: true, allowed);
        var (radii, angles) = ServiceKeys.ReadMainlobe(job, service, allowed);
        thinning = thinning with
        {
            Elements = SharedKeys.ReadCount(job) ?? thinning.Allowed.Length,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number,
            Fixed = ApertureKeys.ReadFixed(job, thinning.IsLine),
            Service = service,
            Mask = LimitKeys.ReadMask(job),
            FindsFewest = SharedKeys.FindsFewest(job),
            Errors = ServiceKeys.ReadErrors(job),
            MainlobeRadii = radii,
            MainlobeAngles = angles,
        };
        return Problem.Of(job, thinning, design => Present(thinning, design, new ArrayPresenter(design, job.Hertz())));
    }

    private static Presentation Present(ThinningJob job, ThinningDesign design, ArrayPresenter array) =>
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
