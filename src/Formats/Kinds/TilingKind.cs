using ClusterOpt.Algorithms.Tiling;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

internal sealed class TilingKind : JobKind
{
    private static readonly Dictionary<string, TileShape> Named = new()
    {
        ["domino"] = TileShape.Domino,
        ["L-tromino"] = TileShape.LTromino,
        ["L-tetromino"] = TileShape.LTetromino,
    };

    private static readonly Shape Names = new Choice([.. Named.Keys]),
        Cells = new ListOf(ListOf.Pair(new Whole(-16, 16)), 1, TileShape.MostCells)
        {
            Advice = "tile is a list of shapes, so write a single one as [[[0, 0], [1, 0]]]",
        };

    public override string Name => "tiling";

    public override string[] Methods => ["annealing"];

    protected override Key[] Keys =>
        [
            new Key("sites", ArraySource.Shape(TilingJob.MostSites, numbered: true), "The elements, on a grid.").Required,
            new Key(
                "tile",
                new Either(Names, new ListOf(new Either(Names, Cells), 1, TilingJob.MostShapes)),
                "The shape that shares a channel, or a list of shapes, each a name or a list of [column, row]."
            ).Required,
            new("max_channels", new Whole(1, TilingJob.MostSites), "The most tiles. Shapes of several sizes need it."),
            ApertureKeys.Outer with
            {
                Help = "Sites outside it are left out.",
            },
            ApertureKeys.KeepOut,
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MainlobeAngle,
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            .. LimitKeys.All,
            SharedKeys.MaxSidelobe,
            ServiceKeys.Errors,
            SharedKeys.Weights,
            SharedKeys.MinEfficiency.When("weights", "optimised"),
        ];

    public override Problem Build(Section job)
    {
        var (sites, surface) = ArraySource.ReadNumbered(job, "sites", TilingJob.MostSites);
        if (surface is not null)
            throw job["sites"].Error("stand on a curve, and tiles lie in a plane; give a flat grid");
        var shapes = job["tile"].Node is JsonArray ? job["tile"].Items : [job["tile"]];
        var tiling = new TilingJob(sites.Positions, [.. shapes.Select(ReadShape)])
        {
            Aperture = ApertureKeys.Read(job, Aperture.Of(sites.Bounds)),
        };
        tiling.CheckSites();
        var service = ServiceKeys.Read(job, tiling.Geometry.IsLine, mayCouple: true, tiling.Geometry);
        var (radii, angles) = ServiceKeys.ReadMainlobe(job, service, tiling.Geometry);
        tiling = tiling with
        {
            MaxChannels = job.Find("max_channels")?.Int,
            MinEfficiency = job.Find("min_efficiency")?.Number ?? 1,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number,
            Service = service,
            Mask = LimitKeys.ReadMask(job),
            Errors = ServiceKeys.ReadErrors(job),
            MainlobeRadii = radii,
            MainlobeAngles = angles,
        };
        if (service.Scan.IsPoint)
            job.Source.Notes.Add(
                "Warning: without a scan, shared phases cost nothing and the tiles are not chosen for steering; add scan."
            );
        return Problem.Of(job, tiling, design => Present(tiling, design, new ArrayPresenter(design, job.Hertz())));
    }

    private static TileShape ReadShape(Section shape) =>
        shape.Node is JsonArray ? new([.. shape.Items.Select(cell => ((int)cell.Pair.X, (int)cell.Pair.Y))]) : Named[shape.Text];

    private static string[] Beaten(TilingDesign design)
    {
        var regular = design.Regular;
        var gainDb =
            regular.EnvelopeMarginDb - design.Compliance.Envelope?.MarginDb ?? design.Metrics.PeakSidelobeDb - regular.PeakSidelobeDb;
        return gainDb > 0.1 && regular.Channels <= design.Tiles.Count && design.Asked.Rules.Length == 0
            ? [$"regular groups of {regular.Columns} by {regular.Rows} do better here; build those, or try another tile"]
            : [];
    }

    private static Presentation Present(TilingJob job, TilingDesign design, ArrayPresenter array)
    {
        var regular = design.Regular;
        var metrics = Json.Object(
            new
            {
                Channels = design.Tiles.Count,
                RegularSidelobeDb = regular.PeakSidelobeDb,
                RegularChannels = regular.Channels,
            },
            regular.EnvelopeMarginDb is null ? null : new { RegularEnvelopeMarginDb = regular.EnvelopeMarginDb },
            regular.GainDbi is null ? null : new { RegularGainDbi = regular.GainDbi }
        );
        var details = new
        {
            design.Sites,
            design.Tiles,
            design.Layout.Positions,
            design.Layout.Weights,
            design.Outlines,
            Regular = new
            {
                regular.Columns,
                regular.Rows,
                regular.Channels,
            },
        };
        return array.Present(metrics, Json.Object(details)) with
        {
            Groups = new("channel", design.Channels),
            Headlines =
            [
                new("elements"),
                new("channels", AtMost: job.MaxChannels) { Key = "max_channels" },
                new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
                new("regular_channels"),
                new("regular_sidelobe_db"),
                new("regular_envelope_margin_db"),
                new("regular_gain_dbi"),
                new("beamwidth_u_deg"),
                new("beamwidth_v_deg"),
                new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency) { Key = "min_efficiency" },
                .. array.Headlines,
            ],
            Notes =
            [
                $"The regular groups are {regular.Channels} blocks of {regular.Columns} by {regular.Rows} sites, "
                    + "with amplitudes of their own.",
                .. array.Notes,
            ],
            Warnings = [.. array.Warnings, .. Beaten(design)],
            Figures = () => [LayoutCharts.Amplitudes(design.Layout, tiles: design.Outlines), .. array.Figures()],
        };
    }
}
