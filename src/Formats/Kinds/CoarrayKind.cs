using ClusterOpt.Algorithms.Coarrays;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

internal sealed class CoarrayKind : JobKind
{
    public static readonly Key Doa = new(
        "doa",
        new Mapping(
            new Key("sources", new ListOf(Real.Degrees(-89, 89), 1, CoarrayMusic.MostLags), "Their angles from broadside.").Required,
            new Key("snr", Real.Decibels(-60, 60), "Each source's SNR at one element.", "0"),
            new Key("snapshots", new Whole(1, MusicScene.MostSnapshots), "The length of the record.", "1000")
        ),
        "Simulates sources, and finds them by co-array MUSIC."
    );

    private static readonly Whole Site = new(0, CoarrayJob.LastSite);

    public override string Name => "coarray";

    public override string[] Methods => ["branch-and-bound"];

    protected override Key[] Keys =>
        [
            new Key("elements", new Whole(2, CoarrayJob.MostElements), "The number of elements. The first stands on site 0.").Required,
            new("coarray", new Choice("difference", "sum"), "The co-array that must have no hole.", "difference"),
            new("fixed", new ListOf(Site, 0, CoarrayJob.MostElements), "Sites that must hold an element."),
            new("forbidden", new ListOf(Site, 0, CoarrayJob.MostForbidden), "Sites that must stay empty."),
            new("spacing", new Length(), "The distance between sites.", "0.5"),
            new("nodes", new Whole(1, CoarrayJob.MostNodes), "The most nodes of the search, and of each further round."),
            Doa,
        ];

    public static MusicScene? ReadDoa(Section job) =>
        job.Find("doa") is { } doa
            ? new([.. doa["sources"].Items.Select(angle => angle.Number)]) { SnrDb = doa["snr"].Number, Snapshots = doa["snapshots"].Int }
            : null;

    public override Problem Build(Section job)
    {
        int[] Sites(string key) => [.. job.Find(key)?.Items.Select(site => site.Int) ?? []];
        var line = new CoarrayJob(job["elements"].Int)
        {
            Coarray = job["coarray"].As<CoarrayType>(),
            Fixed = Sites("fixed"),
            Forbidden = Sites("forbidden"),
            Spacing = job["spacing"].Number,
            Nodes = (long?)job.Find("nodes")?.Node,
            Doa = ReadDoa(job),
        };
        if (line.IsSearched)
            job.Node["nodes"] ??= line.NodesInUse;
        return Problem.Of(
            job,
            line,
            design => Present(line, design),
            !line.Lengths().Any()
                ? $"no hole-free line of {line.Elements} elements is long enough for the fixed sites; raise elements, or remove some"
                : "no hole-free line was found that fits the fixed and forbidden sites; free some sites, or change elements"
                    + (line.IsSearched ? "; a search that ran out of nodes goes on with rounds" : "")
        );
    }

    /// <summary>Rising numbers as runs of [first, last].</summary>
    private static int[][] Runs(IEnumerable<int> numbers) =>
        [.. numbers.Index().GroupBy(each => each.Item - each.Index, each => each.Item).Select(run => (int[])[run.First(), run.Last()])];

    private static string Unproved(CoarrayJob job, int[][] open)
    {
        const int MostNamed = 8;
        var named = string.Join(", ", open.Take(MostNamed).Select(run => run[0] == run[1] ? $"{run[0]}" : $"{run[0]} to {run[1]}"));
        return $"These lengths are still open: {named}{(open.Length > MostNamed ? $", and others up to {open[^1][1]}" : "")}. "
            + (
                job.IsSearched
                    ? "To go on with the proof, raise rounds or run with --for."
                    : $"Lines of more than {RulerTree.MostElements} elements are constructed and not searched."
            );
    }

    private static Presentation Present(CoarrayJob job, CoarrayDesign design)
    {
        var open = Runs(design.OpenLengths);
        var metrics = new
        {
            Elements = design.Sites.Count,
            design.Length,
            design.ProvedOptimal,
            LengthBound = design.OpenLengths.Append(design.Length).Max(),
            design.Nodes,
        };
        var details = new
        {
            design.Sites,
            OpenLengths = open,
            design.Layout.Positions,
            design.Layout.Weights,
        };
        return new Presentation(Json.Object(metrics), Json.Object(details))
        {
            Elements = design.Layout,
            Headlines = [new("elements"), new("length"), new("proved_optimal"), new("length_bound"), new("nodes")],
            Notes = design.ProvedOptimal ? [] : [Unproved(job, open)],
            Shortfall = design.Misses is [var miss]
                ? $"this line finds at most {miss.Reached} sources, and doa.sources has {miss.Limit}; remove some, or raise elements"
                : null,
            Figures = () => [LayoutCharts.Amplitudes(design.Layout)],
        }.With(design.Coarray, design.Doa);
    }
}
