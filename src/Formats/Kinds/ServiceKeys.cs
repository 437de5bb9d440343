using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The keys that say how an array is used. None has a default in the file, so a job without them reads as it is written.</summary>
internal static class ServiceKeys
{
    public static readonly Key Frequency = new("frequency", new Frequency(), "Allows a band, and lengths in m, cm or mm.");

    public static readonly Key WaveSpeed = new Key(
        "wave_speed",
        new Real(1e-3, 1e9, "m/s"),
        "The speed of the waves, such as 343 for sound in air.",
        $"{Quantities.SpeedOfLight}"
    )
    {
        Then = (read, source) => source.Wavelength = (double?)read["wave_speed"] / (double?)read["frequency"],
    }.When("frequency");

    public static readonly Key MaxScan = new("max_scan", Real.Degrees(0, 90), "The same as a cone in scan.");

    public static readonly Key MainlobeRadius = new(
        "mainlobe_radius",
        new Either(new Real(1e-4, 400), ListOf.Pair(new Real(1e-4, 400))),
        "The radius in sine space where sidelobes begin, or [u, v] for an ellipse. By default, about 1.3 over each side of the aperture."
    );

    public static readonly Key MainlobeAngle = new(
        "mainlobe_angle",
        new Either(Real.Degrees(0.01, 180), ListOf.Pair(Real.Degrees(0.01, 180))),
        "In place of mainlobe_radius: the angle from the beam where sidelobes begin, or [across, upwards]."
    );

    private static readonly Shape Directions = new Either(
        Real.Degrees(0, 180),
        new Mapping(
            new Key("azimuth", Real.Degrees(0, 180), "The largest angle towards ±x. Only a curve has any past 90."),
            new Key("elevation", Real.Degrees(0, 90), "The largest angle towards ±y.")
        )
    );

    public static readonly Key[] Service =
    [
        new Key("band", ListOf.Pair(new Frequency()), "The lowest and highest frequency that the level must hold for.").When("frequency"),
        new("scan", Directions, "Where the beam is steered: a cone's half-angle, or a sector."),
        new("field_of_view", Directions, "Where a sidelobe counts: a cone's half-angle, or a sector. By default, the front hemisphere."),
        ElementKeys.Element,
        ElementKeys.Coupling,
    ];

    public static readonly Key Errors = new(
        "errors",
        new Mapping(
            new Key("amplitude", Real.Decibels(0, 10), "The rms error of amplitude."),
            new Key("phase", Real.Degrees(0, 90), "The rms error of phase."),
            new Key("position", new Length(0), "The rms error of position on each axis."),
            new Key("failures", new Real(0, 0.5), "The share of elements that are dead."),
            new Key("phase_bits", new Whole(1, 16), "The bits of each phase shifter.")
        ),
        "Random errors, whose effect on the sidelobe level is reported."
    );

    public static double? Hertz(this Section job) => job.Find("frequency")?.Number;

    /// <summary>A job without a frequency may be for radio too.</summary>
    public static bool IsRadio(this Section job) => Quantities.IsRadio(job.Find("wave_speed")?.Number ?? Quantities.SpeedOfLight);

    /// <param name="job">The keys.</param>
    /// <param name="isLine">Whether the array is a line along x.</param>
    /// <param name="mayCouple">Whether the kind models coupling.</param>
    /// <param name="isCurved">Whether the array stands on a curve, which is seen from all sides.</param>
    /// <param name="ports">The array, if every element of it is given and stays.</param>
    public static Service Read(Section job, bool isLine, bool mayCouple = false, bool isCurved = false, ArrayGeometry? ports = null)
    {
        var band = job.Find("band")?.Pair ?? new Point(1, 1);
        var hertz = job.Find("band") is null ? 1 : job["frequency"].Number;
        var maxScan = job.Find("max_scan")?.Number ?? 0;
        var service = new Service
        {
            Band = new Band(band.X / hertz, band.Y / hertz),
            Scan = ReadSector(job.Find("scan")) ?? Sector.Cone(0),
            FieldOfView = ReadSector(job.Find("field_of_view")) ?? Sector.Cone(isCurved ? 180 : 90),
        }.Scanning(maxScan);
        service = ElementKeys.Read(job, service, ports, mayCouple);
        try
        {
            service.Check(isLine, isCurved);
            return service;
        }
        catch (InvalidJobException error) when (error.Key == "scan" && maxScan > 0)
        {
            throw job["max_scan"].Error(error.Message);
        }
    }

    public static ElementErrors? ReadErrors(Section job) =>
        job.Find("errors") is { } errors
            ? new ElementErrors
            {
                AmplitudeDb = errors.Find("amplitude")?.Number ?? 0,
                PhaseDeg = errors.Find("phase")?.Number ?? 0,
                Position = errors.Find("position")?.Number ?? 0,
                Failures = errors.Find("failures")?.Number ?? 0,
                PhaseBits = errors.Find("phase_bits")?.Int,
            }
            : null;

    /// <summary>The default is written into the job.</summary>
    public static Point ReadMainlobe(Section job, Service service, Aperture aperture) =>
        ReadMainlobe(job, service.DefaultMainlobe(aperture));

    public static Point ReadMainlobe(Section job, Point byDefault)
    {
        var (u, v) = byDefault;
        job.Node["mainlobe_radius"] ??= u == v ? u : new JsonArray(u, v);
        return job["mainlobe_radius"].Pair;
    }

    /// <summary>In whichever form the job gives it. The default that suits the array is written into the job.</summary>
    public static (Point? Radii, Point? Angles) ReadMainlobe(Section job, Service service, ArrayGeometry geometry)
    {
        if ((job.Find("mainlobe_radius") ?? job.Find("mainlobe_angle")) is null)
        {
            var (across, upwards) = geometry.IsCurved
                ? Mainlobe.DefaultAngles(geometry, service.Beam)
                : service.DefaultMainlobe(geometry.InPlane);
            job.Node[geometry.IsCurved ? "mainlobe_angle" : "mainlobe_radius"] =
                across == upwards ? across : new JsonArray(across, upwards);
        }
        return (job.Find("mainlobe_radius")?.Pair, job.Find("mainlobe_angle")?.Pair);
    }

    private static Sector? ReadSector(Section? limit) =>
        limit switch
        {
            null => null,
            { Node: JsonObject } => Sector.Of(limit.Find("azimuth")?.Number ?? 0, limit.Find("elevation")?.Number ?? 0),
            _ => Sector.Cone(limit.Number),
        };
}
