using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds;

/// <summary>Keys that several kinds of job have, and their readers.</summary>
internal static class SharedKeys
{
    public static readonly Key MinSpacing = new("min_spacing", new Length(), "The least distance between two elements.", "0.5");

    public static readonly Key Weights = new("weights", new Choice("optimised", "uniform"), "Whether amplitudes may differ.", "optimised");

    public static readonly Key MinEfficiency = new("min_efficiency", new Real(0.01, 1), "The lowest taper efficiency allowed.", "0.5");

    public static readonly Key MaxSidelobe = new("max_sidelobe", Real.Decibels(-200, 0), "A limit on the peak sidelobe.");

    public static readonly Key FewestFor = new(
        "max_sidelobe",
        Real.Decibels(-200, 0),
        "In place of elements: find the fewest that meet this level."
    );

    public static readonly Key Taper = new(
        "taper",
        new Mapping(
            new Key("name", new Choice("uniform", "hamming", "hann", "chebyshev", "taylor"), "The window, as SciPy defines it.").Required,
            new Key("sidelobes", Real.Decibels(-200, 200), "The design level; 30 and -30 mean the same.")
                .When("name", "chebyshev", "taylor")
                .Required,
            new Key("nbar", new Whole(1, 100), "The number of nearly equal sidelobes.", "4").When("name", "taylor")
        ),
        "The amplitude taper along each axis.",
        "{name: uniform}"
    );

    public static readonly Key Pitch = new(
        "spacing",
        new Either(new Length(), ListOf.Pair(new Length())),
        "The pitch, or the pitches along x and y.",
        "0.5"
    );

    public static Key Grid(int longest) =>
        new(
            "grid",
            new Either(new Whole(1, longest), new ListOf(new Whole(1, longest), 1, 2)),
            "Elements along x and y. One number makes a line."
        );

    /// <summary>The number of elements, or null if the job asks for the fewest.</summary>
    public static int? ReadCount(Section job) =>
        job.Find("max_sidelobe") is not { } level ? (FindsFewest(job) ? null : job["elements"].Int)
        : job.Find("elements") is null ? null
        : throw level.Error(
            "asks for the fewest elements, so it cannot go with 'elements'; keep one of the two, or give the limit as an envelope"
        );

    /// <summary>Whether an envelope stands in place of the number of elements.</summary>
    public static bool FindsFewest(Section job) => job.Find("envelope") is not null && (job.Find("elements") ?? job.Find("start")) is null;

    public static Taper ReadTaper(Section? taper)
    {
        if (taper?.Find("sidelobes") is { Number: > -5 and < 5 } level)
            throw level.Error("must be at least 5 dB from zero, such as -30");
        return taper?["name"].Text switch
        {
            "hamming" => Algorithms.Arrays.Taper.Hamming,
            "hann" => Algorithms.Arrays.Taper.Hann,
            "chebyshev" => Algorithms.Arrays.Taper.Chebyshev(taper["sidelobes"].Number),
            "taylor" => Algorithms.Arrays.Taper.Taylor(taper["sidelobes"].Number, taper["nbar"].Int),
            _ => Algorithms.Arrays.Taper.Uniform,
        };
    }

    /// <summary>A section with grid, spacing and perhaps taper. Its size is checked before anything is made of it.</summary>
    public static FilledGrid ReadGrid(Section section, long mostElements)
    {
        var grid = section["grid"];
        int[] counts = grid.Node is JsonArray ? [.. grid.Items.Select(count => count.Int), 1] : [grid.Int, 1];
        return (long)counts[0] * counts[1] <= mostElements
            ? new FilledGrid(counts[0], counts[1], section["spacing"].Pair, ReadTaper(section.Find("taper")))
            : throw grid.Error($"{counts[0]} by {counts[1]} is more than the limit of {mostElements} elements");
    }

    public static Key Doa(params Key[] more) =>
        new(
            "doa",
            new Mapping([
                new Key(
                    "snr",
                    new ListOf(Real.Decibels(-60, 60), 1, 200),
                    "SNRs per element.",
                    $"[{string.Join(", ", Enumerable.Range(-20, 26))}]"
                ),
                new Key("trials", new Whole(2, 10_000_000), "Trials at each SNR.", "1000"),
                new Key("cap", Real.Degrees(1, 80), "Sources lie within this angle of broadside. By default the scan, or 30 without one."),
                .. more,
            ]),
            "Compares the error of direction finding with its bound."
        );

    public static DoaSettings ReadDoa(Section trials, double scan) =>
        new(
            [.. trials["snr"].Items.Select(snr => snr.Number).Order()],
            trials["trials"].Int,
            trials.NumberOrDefault("cap", scan > 0 ? Math.Clamp(scan, 1, 80) : 30)
        );
}
