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
            ApertureKeys.Outer with { Help = "Sites outside it stay off." },
            ApertureKeys.KeepOut,
            ApertureKeys.Fixed(ThinningJob.MostSites, "The [x, y] of sites that stay on. They count among the elements."),
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            ServiceKeys.Errors,
        ];

    public override Problem Build(Section job)
    {
        var sites = ArraySource.ReadNumbered(job["sites"], ThinningJob.MostSites);
        var thinning = new ThinningJob(sites.Positions, 0) { Aperture = ApertureKeys.Read(job, Aperture.Of(sites.Bounds)) };
        thinning.CheckSites();
        var isLine = thinning.Bounds.Size.Y == 0;
        thinning = thinning with
        {
            Elements = SharedKeys.ReadCount(job) ?? thinning.Allowed.Length,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number,
            Fixed = ApertureKeys.ReadFixed(job, isLine),
            Service = ServiceKeys.Read(job, isLine),
            Errors = ServiceKeys.ReadErrors(job),
        };
        thinning = thinning with { MainlobeRadii = ServiceKeys.ReadMainlobe(job, thinning.Mainlobe) };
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
                }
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
                [ArrayFigures.Layout(design.Layout, job.Aperture, unused: job.At(job.Allowed.Except(design.Sites))), .. array.Figures()],
        };
}
