using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The keys of what an array must keep: gain, EIRP, an envelope and a mask.</summary>
internal static class LimitKeys
{
    public static readonly Shape Elevations = ListOf.Pair(Real.Degrees(-90, 90)),
        Azimuths = ListOf.Pair(Real.Degrees(-180, 180));

    public static readonly Key[] Gain =
    [
        new("min_gain", new Real(-100, 100, "dBi"), "The lowest gain allowed, at the weakest steering and frequency."),
        new("element_power", new Power(), "The power of an element at full amplitude."),
        new Key("min_eirp", new Power(), "The lowest EIRP allowed, at the weakest steering and frequency.").When("element_power"),
    ];

    public static readonly Key Envelope = new(
        "envelope",
        new Mapping(
            new Key(
                "off_axis",
                new ListOf(ListOf.Pair(new Real(-200, 200, "deg", "°")), 1, Algorithms.Specifications.Envelope.MostPoints),
                "Rows of [degrees from the beam, level], joined straight in the angle's logarithm. Sidelobes begin at the first."
            ).Required,
            new Key("unit", new Choice("dB", "dBi"), "Whether the levels are relative to the beam, or gains.", "dB")
        ),
        "A ceiling that follows the beam. The search gives it the widest margin."
    );

    public static readonly Key Mask = new(
        "mask",
        new ListOf(
            new Mapping(
                new Key("azimuth", Azimuths, "From and to.").Required,
                new("elevation", Elevations, "From and to. By default, all."),
                new Key("max", Real.Decibels(Masks.DeepestRowDb, 20), "The highest level there, relative to the beam.").Required
            ),
            0,
            Masks.MostRows
        ),
        "Ceilings at fixed directions, for a beam that is not scanned. A null is a deep, narrow row."
    );

    public static readonly Key Range = new(
        "range",
        new Either(Distance, ListOf.Pair(Distance)),
        "The distance of the sources and the focus from the origin, or [near, far]. By default they are far away."
    );

    /// <summary>For the kinds that design one array under a whole specification.</summary>
    public static readonly Key[] All = [.. Gain, Envelope, Mask, Range];

    private static Length Distance => new(0.1) { Max = 1e9 };

    public static Service Read(Section job, Service service) =>
        service with
        {
            PowerDbw = Dbw(job.Find("element_power")),
            Range = job.Find("range") is { } range ? ReadRange(range) : null,
            Limits = new()
            {
                Envelope = job.Find("envelope") is { } envelope
                    ? new([.. envelope["off_axis"].Items.Select(row => row.Pair)], envelope["unit"].Text == "dBi")
                    : null,
                MinGainDbi = job.Find("min_gain")?.Number,
                MinEirpDbw = Dbw(job.Find("min_eirp")),
            },
        };

    public static MaskRow[] ReadMask(Section job) =>
        [.. job.Find("mask")?.Items.Select(row => new MaskRow(Angles(row["azimuth"]), row["max"].Number, Elevation(row))) ?? []];

    public static AngleRange Angles(Section pair) => new(pair.Pair.X, pair.Pair.Y);

    public static AngleRange? Elevation(Section section) => section.Find("elevation") is { } pair ? Angles(pair) : null;

    private static double? Dbw(Section? power) => power is null ? null : Quantities.PowerDbw(power.Text);

    private static SourceRange ReadRange(Section range) =>
        range.Pair is var (near, far) && near <= far ? new(near, far) : throw range.Error("is reversed; write the nearer distance first");

    /// <summary>A bare number could be in any of its units, so the plain form keeps the text.</summary>
    private sealed record Power : Word
    {
        public override string Expected => "a power with its unit, such as 10 dBm, -20 dBW, 10 mW or 0.01 W";

        public override JsonObject Schema() => new() { ["type"] = "string", ["pattern"] = "^[-+0-9.eE]+ *(dBW|dBm|kW|W|mW|uW)$" };

        protected override JsonNode? Parse(string text, string key, JobSource source) => Quantities.PowerDbw(text) is null ? null : text;
    }
}
