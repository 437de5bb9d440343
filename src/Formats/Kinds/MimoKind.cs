using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;

namespace ClusterOpt.Formats.Kinds;

internal sealed class MimoKind : JobKind
{
    public static readonly Key Snr = new(
        "snr",
        Real.Decibels(-60, 60),
        "The SNR of each virtual channel, for the Cramér-Rao bound.",
        $"{MimoDesign.UsualSnrDb}"
    );

    public static readonly Key Footprint = new(
        "footprint",
        ListOf.Pair(new Length()),
        "An antenna's width and height, which must fit and not overlap."
    );

    /// <summary>For evaluate alone.</summary>
    public static readonly Key Window = SharedKeys.Taper with { Name = "window", Default = null };

    private static readonly Mapping Side = new(
        new Key("elements", new Whole(1, MimoSide.MostElements), "The number of antennas.").Required,
        ApertureKeys.Aperture,
        ApertureKeys.KeepOut,
        ApertureKeys.Fixed(MimoSide.MostElements, "The [x, y] of antennas that do not move. They count among the elements."),
        SharedKeys.MinSpacing,
        Footprint
    );

    public static Key[] Sides { get; } =
    [new Key("transmit", Side, "The transmitters.").Required, new Key("receive", Side, "The receivers.").Required];

    public override string Name => "mimo";

    public override string[] Methods => ["minimax"];

    protected override Key[] Keys =>
        [
            .. Sides,
            Footprint with
            {
                Help = "The footprint of a side that gives none of its own.",
            },
            new("min_separation", new Length(0), "Puts both sides on one board, at least this far from each other."),
            new(
                "grid",
                new Either(new Length(), ListOf.Pair(new Length())),
                "Puts every position on a multiple of this pitch, or of these along x and y."
            ),
            new(
                "max_beamwidth",
                new Either(Real.Degrees(0.01, 180), ListOf.Pair(Real.Degrees(0.01, 180))),
                "A limit on the half-power width, or those in azimuth and in elevation."
            ),
            new("min_virtual_spacing", new Length(0.01), "The least distance between two virtual elements, which makes them all distinct."),
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            ServiceKeys.Errors,
            Snr,
            SharedKeys.Doa(new Key("weaker_target", Real.Decibels(0, 60), "How much weaker the second of two targets is.", "10")),
        ];

    /// <summary>A target may stand anywhere in view, unless the job says where. The default is written into the job.</summary>
    public static Service ReadService(Section job, bool isLine)
    {
        if (job.Find("element") is { Node: JsonObject } element && element.Find("gain") is { } gain)
            throw gain.Error("a radar's element is its two-way pattern, and no figure of it is a gain; remove this key");
        if ((job.Find("scan") ?? job.Find("max_scan")) is not null)
            return ServiceKeys.Read(job, isLine);
        job.Node["scan"] = job.Find("field_of_view")?.Node.DeepClone() ?? 90.0;
        try
        {
            return ServiceKeys.Read(job, isLine);
        }
        catch (InvalidJobException error) when (error.Key == "scan")
        {
            var cause = error.Message.Replace("steers the beam into", "lets a target stand in").Replace("narrow scan", "narrow it");
            throw new InvalidJobException("field_of_view", job.Find("field_of_view") is null ? $"is 90 by default, which {cause}" : cause);
        }
    }

    /// <summary>The sides, the service and the main lobe.</summary>
    public static MimoJob ReadRadar(Section job)
    {
        var radar = new MimoJob(ReadSide(job["transmit"], job), ReadSide(job["receive"], job));
        radar = radar with { Service = ReadService(job, radar.IsLine), KeepsScan = true };
        return radar with { MainlobeRadii = ServiceKeys.ReadMainlobe(job, radar.Mainlobe) };
    }

    public override Problem Build(Section job)
    {
        var radar = ReadRadar(job);
        radar = radar with
        {
            Errors = ServiceKeys.ReadErrors(job),
            MinSeparation = job.Find("min_separation")?.Number,
            Grid = job.Find("grid")?.Pair,
            MaxBeamwidths = job.Find("max_beamwidth")?.Pair,
            MinVirtualSpacing = job.Find("min_virtual_spacing")?.Number,
            SnrDb = job["snr"].Number,
            Doa = job.Find("doa") is { } trials ? SharedKeys.ReadDoa(trials, radar.Service.Scan.Azimuth) : null,
            WeakerTargetDb = job.Find("doa")?["weaker_target"].Number ?? 0,
        };
        return Problem.Of(
            job,
            radar,
            design => new MimoPresenter(design, radar, job.Hertz(), job.Source.Wavelength).Present(),
            "no way was found to fit both sides; lower min_separation, a min_spacing or the footprint, or enlarge the apertures"
        );
    }

    private static MimoSide ReadSide(Section side, Section job)
    {
        var aperture = ApertureKeys.Read(side);
        return new MimoSide(side["elements"].Int, aperture, side["min_spacing"].Number)
        {
            Fixed = ApertureKeys.ReadFixed(side, aperture.IsLine),
            Footprint = (side.Find("footprint") ?? job.Find("footprint"))?.Pair ?? default,
        };
    }
}
