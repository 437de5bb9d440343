using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The keys that say where elements may stand, and where they must.</summary>
internal static class ApertureKeys
{
    private static readonly Shape Position = ListOf.Pair(Length.Coordinate);

    private static readonly Key[] Outline =
    [
        new Key("shape", new Choice("rectangle", "circle", "line", "polygon"), "The outline. All but a polygon are centred.").Required,
        new Key("width", new Length(), "The side along x.").When("shape", "rectangle").Required,
        new Key("height", new Length(), "The side along y.").When("shape", "rectangle").Required,
        new Key("radius", new Length(), "The radius.").When("shape", "circle").Required,
        new Key("length", new Length(), "The length, along x.").When("shape", "line").Required,
        new Key("vertices", new ListOf(Position, 3, 200), "The corners [x, y] in order.").When("shape", "polygon").Required,
    ];

    public static readonly Key Outer = new("aperture", new Mapping(Outline), "Where elements may stand."),
        Aperture = Outer.Required;

    public static readonly Key KeepOut = new(
        "keep_out",
        new ListOf(new Mapping([.. Outline, new("centre", Position, "Where the shape's origin goes.", "[0, 0]")]), 0, 64),
        "Shapes in which no element stands."
    );

    public static Key Fixed(int most, string help) => new("fixed", new ListOf(new Either(Length.Coordinate, Position), 0, most), help);

    public static Aperture Read(Section job, Aperture? byDefault = null) =>
        (job.Find("keep_out")?.Items ?? []).Aggregate(
            (job.Find("aperture") is null ? byDefault : null) ?? ReadOutline(job["aperture"]),
            (aperture, keepOut) =>
            {
                try
                {
                    var cut = aperture.Without(ReadOutline(keepOut), keepOut["centre"].Pair);
                    WarnIfOutside(cut, keepOut);
                    return cut;
                }
                catch (InvalidJobException error)
                {
                    throw keepOut.Error(error.Message);
                }
            }
        );

    /// <summary>On a line, an x alone will do. In a plane, [1, 2] could be one position or two.</summary>
    public static Point[] ReadFixed(Section job, bool isLine) =>
        [
            .. (job.Find("fixed")?.Items ?? []).Select(position =>
                position.Node is JsonArray ? position.Pair
                : isLine ? new Point(position.Number, 0)
                : throw position.Error("must be a position [x, y]; write a single one as fixed: [[x, y]]")
            ),
        ];

    /// <summary>A centre without its unit is the usual cause.</summary>
    private static void WarnIfOutside(Aperture aperture, Section keepOut)
    {
        var (bounds, own) = (aperture.Bounds, Box.Around(aperture.KeepOuts[^1].Outline));
        var gap = own.Centre - bounds.Centre;
        var reach = (own.Size + bounds.Size) * 0.5;
        var warning = $"Warning: {keepOut.Path} lies outside the aperture, and keeps nothing clear; check its centre and its units.";
        if ((Math.Abs(gap.X) > reach.X || Math.Abs(gap.Y) > reach.Y) && !keepOut.Source.Notes.Contains(warning))
            keepOut.Source.Notes.Add(warning);
    }

    private static Aperture ReadOutline(Section outline) =>
        outline["shape"].Text switch
        {
            "rectangle" => Algorithms.Arrays.Aperture.Rectangle(outline["width"].Number, outline["height"].Number),
            "circle" => Algorithms.Arrays.Aperture.Circle(outline["radius"].Number),
            "line" => Algorithms.Arrays.Aperture.Line(outline["length"].Number),
            _ => Algorithms.Arrays.Aperture.Polygon([.. outline["vertices"].Items.Select(vertex => vertex.Pair)]),
        };
}
