using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Weights;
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

    private static readonly Real Radius = new(1e-12, Mainlobe.Strip);

    public static readonly Key MainlobeRadius = new(
        "mainlobe_radius",
        new Either(Radius, ListOf.Pair(Radius)),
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
            new Key("azimuth", Limits(180), "The largest angle towards ±x, or [from, to]. Only a curve has any past 90."),
            new Key("elevation", Limits(90), "The largest angle towards ±y, or [from, to].")
        )
    );

    public static readonly Key[] Service =
    [
        new Key("band", ListOf.Pair(new Frequency()), "The lowest and highest frequency that the level must hold for.").When("frequency"),
        new Key(
            "wave_speed_range",
            ListOf.Pair(new Real(1e-3, 1e9, "m/s")),
            "The lowest and highest speed of the waves, as in cold and warm air. It widens the band."
        ).When("frequency"),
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
        "Random errors, whose effect on the sidelobe level and the limits is reported."
    );

    public static double? Hertz(this Section job) => job.Find("frequency")?.Number;

    /// <summary>A job without a frequency may be for radio too.</summary>
    public static bool IsRadio(this Section job) => Quantities.IsRadio(job.Find("wave_speed")?.Number ?? Quantities.SpeedOfLight);

    /// <param name="job">The keys.</param>
    /// <param name="isLine">Whether the array is a line along x.</param>
    /// <param name="mayCouple">Whether the kind models coupling.</param>
    /// <param name="given">The elements or the sites, if the job gives them.</param>
    /// <param name="hasPorts">Whether every element of that stays.</param>
    public static Service Read(Section job, bool isLine, bool mayCouple = false, ArrayGeometry? given = null, bool hasPorts = false)
    {
        var isCurved = given?.IsCurved ?? false;
        var band = job.Find("band")?.Pair ?? new Point(1, 1);
        var hertz = job.Find("band") is null ? 1 : job["frequency"].Number;
        var maxScan = job.Find("max_scan")?.Number ?? 0;
        var service = new Service
        {
            Band = AtAnySpeed(job, new Band(band.X / hertz, band.Y / hertz)),
            Scan = ReadSector(job.Find("scan")) ?? Sector.Cone(0),
            FieldOfView = ReadSector(job.Find("field_of_view")) ?? Sector.Cone(isCurved ? 180 : 90),
        }.Scanning(maxScan);
        service = ElementKeys.Read(job, given?.IsColumn == true ? AlongY(job, service) : service, hasPorts ? given : null, mayCouple);
        service = LimitKeys.Read(job, service);
        job.Source.Notes.AddRange(Remarks(job, service, isLine).Except(job.Source.Notes));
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
        service.Map(aperture.IsLine).Edge is not { } edge ? ReadMainlobe(job, service.DefaultMainlobe(aperture))
        : job.Find("mainlobe_radius") is { } twice ? throw twice.Error(Mainlobe.GivenTwice)
        : edge.Radii;

    public static Point ReadMainlobe(Section job, Point byDefault)
    {
        var (u, v) = byDefault;
        job.Node["mainlobe_radius"] ??= u == v ? u : new JsonArray(u, v);
        return job["mainlobe_radius"].Pair;
    }

    /// <summary>In whichever form the job gives it. The default that suits the array is written into the job.</summary>
    public static (Point? Radii, Point? Angles) ReadMainlobe(
        Section job,
        Service service,
        ArrayGeometry geometry,
        DifferenceBeam? difference = null
    )
    {
        if ((job.Find("mainlobe_radius") ?? job.Find("mainlobe_angle") ?? job.Find("envelope")) is null)
        {
            var usual = geometry.IsCurved
                ? Mainlobe.DefaultAngles(geometry, service.Aim(geometry.IsLine))
                : service.DefaultMainlobe(geometry.InPlane);
            var (across, upwards) = difference?.Widened(usual) ?? usual;
            across = Math.Min(across, Mainlobe.Strip);
            job.Node[geometry.IsCurved ? "mainlobe_angle" : "mainlobe_radius"] =
                across == upwards ? across : new JsonArray(across, upwards);
        }
        if (geometry.IsColumn && job.Find("mainlobe_radius") is { Pair.Y: var along })
            job.Node["mainlobe_radius"] = new JsonArray(Mainlobe.Strip, along);
        return (job.Find("mainlobe_radius")?.Pair, job.Find("mainlobe_angle")?.Pair);
    }

    /// <summary>Slower waves are shorter, as those of a higher frequency are.</summary>
    private static Band AtAnySpeed(Section job, Band band)
    {
        if (job.Find("wave_speed_range") is not { Pair: var (slowest, fastest) } speeds)
            return band;
        var usual = job["wave_speed"].Number;
        return slowest > fastest ? throw speeds.Error("is reversed; write the lower speed first")
            : usual < slowest || usual > fastest
                ? throw speeds.Error($"does not hold wave_speed, {Headline.Number(usual)} m/s; give wave_speed within it")
            : new(band.Low * usual / fastest, band.High * usual / slowest);
    }

    /// <summary>A line along y can only be steered in elevation.</summary>
    private static Service AlongY(Section job, Service service) =>
        service.Scan is { Azimuth: > 0, Elevation: 0 }
            ? throw job["scan"].Error("a line along y steers in elevation alone; write scan: {elevation: ...}")
            : service with
            {
                Scan = service.Scan.IsPoint ? service.Scan : Sector.Between(default, service.Scan.Elevations),
            };

    /// <summary>What the keys say and the model passes over.</summary>
    private static IEnumerable<string> Remarks(Section job, Service service, bool isLine)
    {
        if (service.Band is { Low: > 1 + 1e-9 } or { High: < 1 - 1e-9 })
        {
            yield return $"Warning: the frequency, {Headline.Hertz(job["frequency"].Number)}, lies outside the band; bare lengths are in "
                + "its wavelengths, and the weights are given for it.";
        }
        if (job.Find("wave_speed_range") is not null && job["frequency"].Number is var hertz)
        {
            yield return $"wave_speed_range widens the band to {Headline.Hertz(service.Band.Low * hertz)} to "
                + $"{Headline.Hertz(service.Band.High * hertz)} at wave_speed, in which frequencies are given. "
                + "Steering follows the true speed.";
        }
        Sector? Given(string key) => job.Find(key) is { Node: JsonObject } sector ? ReadSector(sector) : null;
        if (isLine && (Given("scan")?.Elevation > 0 || Given("field_of_view")?.Elevation is > 0 and < 90))
            yield return "A line along x is judged in its own plane, so the elevation in scan or field_of_view has no effect.";
        if (service.Scan.Azimuth == 0 && Given("scan") is { Azimuth: > 0 })
            yield return "A line along y steers in elevation alone, so the azimuth in scan has no effect.";
    }

    private static Either Limits(double widest) => new(Real.Degrees(0, widest), ListOf.Pair(Real.Degrees(-widest, widest)));

    private static AngleRange ReadLimits(Section? limits) =>
        limits switch
        {
            null => default,
            { Node: JsonArray, Pair: var (from, to) } when from > to => throw limits.Error("is reversed; write the lower angle first"),
            { Node: JsonArray, Pair: var (from, to) } => new(from, to),
            _ => AngleRange.Within(limits.Number),
        };

    private static Sector? ReadSector(Section? limit) =>
        limit switch
        {
            null => null,
            { Node: JsonObject } => Sector.Between(ReadLimits(limit.Find("azimuth")), ReadLimits(limit.Find("elevation"))),
            _ => Sector.Cone(limit.Number),
        };
}
