using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds;

internal sealed class WeightsKind : JobKind
{
    private static readonly Shape Angle = Real.Degrees(-90, 90),
        Azimuth = Real.Degrees(-180, 180),
        Steering = new Either(
            Azimuth,
            new Mapping(new("azimuth", Azimuth, "Towards +x.", "0"), new("elevation", Angle, "Towards +y.", "0"))
        );

    public override string Name => "weights";

    public override string[] Methods => ["minimax"];

    protected override Key[] Keys =>
        [
            new Key(
                "array",
                ArraySource.Shape(WeightsJob.MostElements, tapered: true, numbered: true),
                "The elements, unless an index of embedded patterns gives them. Any weights are drawn as 'before'."
            ),
            new("failed", new ListOf(new Whole(0, WeightsJob.MostElements), 0, WeightsJob.MostElements), "The indices of dead elements."),
            new("steer", Steering, "A pencil beam's azimuth, or its azimuth and elevation."),
            new(
                "beams",
                new Either(
                    new ListOf(Steering, 1, CodebookJob.MostBeams),
                    new Mapping(
                        new("azimuth", Series(Azimuth), "The grid's azimuths: a list, or from, to and count.", "[0]"),
                        new("elevation", Series(Angle), "Its elevations.", "[0]")
                    )
                ),
                "Makes a codebook: a list of steerings, or a grid of them."
            ),
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MainlobeAngle,
            new(
                "beam",
                new Mapping(
                    new("azimuth", LimitKeys.Azimuths, "A flat top, from and to."),
                    new(
                        "levels",
                        new ListOf(ListOf.Pair(new Real(-180, 180, "deg", "dB")), 2, 400),
                        "Or a shape, as rows of [azimuth, dB]."
                    ),
                    new("elevation", LimitKeys.Elevations, "For a planar array, the elevations over which the beam holds."),
                    new Key("ripple", Real.Decibels(0.01, 20), "The most that the beam may stray from its shape, from lowest to highest."),
                    new Key("transition", Real.Degrees(0.01, 90), "The angle from its edges to where sidelobes begin."),
                    new("difference", new Choice("azimuth", "elevation"), "Or a null on the beam, between two peaks in this plane."),
                    new Key("null_depth", Real.Decibels(Masks.DeepestRowDb, -10), "The highest level allowed in that null.").When(
                        "difference"
                    )
                ),
                "A shaped beam or a difference beam, in place of a pencil."
            ),
            SharedKeys.MinEfficiency with
            {
                Default = null,
                Help = "The lowest taper efficiency allowed. By default 0.5 for a pencil beam, and 0.25 for a difference beam.",
            },
            new("phase_only", new Flag(), "Whether all amplitudes are equal."),
            new("phase_bits", new Whole(1, 12), "The bits of each phase shifter."),
            new("amplitude_bits", new Whole(1, 12), "The bits of each amplitude, in equal steps from 0 to the largest."),
            new(
                "amplitude_step",
                Real.Decibels(0.01, 20),
                "An attenuator's step, in place of equal ones. amplitude_bits then limits its range."
            ),
            new("max_dynamic_range", Real.Decibels(0, 100), "The largest amplitude over the smallest."),
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            ElementKeys.Polarisation,
            .. LimitKeys.All,
            SharedKeys.MaxSidelobe,
            ServiceKeys.Errors,
            new Key("min_yield", new Real(0.01, 0.995), "The share of built arrays that must keep the ceilings.").When("errors"),
        ];

    public override Problem Build(Section job)
    {
        var indexed = ElementKeys.Indexed(job);
        if (indexed is not null && job.Find("array") is { } twice)
            throw twice.Error("the index in element.files gives the positions already; remove this key");
        var (array, surface) = indexed is null
            ? ArraySource.ReadNumbered(job, "array", WeightsJob.MostElements)
            : (Layout.Uniform(indexed.InPlane), indexed.IsCurved ? indexed : null);
        var weights = WithMainlobe(job, Read(job, array, surface));
        if (job.Find("beams") is { } beams)
        {
            var codebook = new CodebookJob(weights, ReadBeams(beams));
            codebook.Check();
            return Problem.Of(job, codebook, design => new CodebookPresenter(codebook, design, job.Hertz()).Present());
        }
        return Problem.Of(job, weights, design => WeightsPresenter.Present(weights, design, job.Hertz()));
    }

    /// <summary>A pencil beam's default is written into the job.</summary>
    public static WeightsJob WithMainlobe(Section job, WeightsJob weights)
    {
        if (weights.Beam is not null)
            return weights;
        var (radii, angles) = ServiceKeys.ReadMainlobe(job, weights.Service.Around(weights.Steer), weights.Geometry, weights.Difference);
        return weights with { MainlobeRadii = radii, MainlobeAngles = angles };
    }

    /// <summary>The job for an array, with the main lobe only as far as it is given.</summary>
    public static WeightsJob Read(Section job, Layout array, ArrayGeometry? surface)
    {
        var ports = surface ?? ArrayGeometry.Flat(array.Positions);
        var difference = job.Find("beam") is { } beam ? ReadDifference(beam) : null;
        var isShaped = job.Find("beam") is not null && difference is null;
        return new WeightsJob(array)
        {
            Surface = surface,
            Failed = [.. job.Find("failed")?.Items.Select(element => element.Int) ?? []],
            Steer = job.Find("steer") is { } steer ? ReadSteering(steer) : default,
            Service = ServiceKeys.Read(job, ports.IsLine, mayCouple: true, ports, hasPorts: true).Limited(job.Find("max_sidelobe")?.Number),
            Errors = ServiceKeys.ReadErrors(job),
            MainlobeRadii = job.Find("mainlobe_radius")?.Pair,
            MainlobeAngles = job.Find("mainlobe_angle")?.Pair,
            Mask = LimitKeys.ReadMask(job),
            MinEfficiency = isShaped
                ? job.Find("min_efficiency")?.Number
                : job.NumberOrDefault("min_efficiency", difference is null ? 0.5 : DifferenceBeam.UsualEfficiency),
            MinYield = job.Find("min_yield")?.Number,
            Beam = isShaped ? ReadBeam(job["beam"]) : null,
            Difference = difference,
            Hardware = new()
            {
                PhaseOnly = (bool?)job.Node["phase_only"] ?? false,
                PhaseBits = job.Find("phase_bits")?.Int,
                AmplitudeBits = job.Find("amplitude_bits")?.Int,
                AmplitudeStepDb = job.Find("amplitude_step")?.Number,
                MaxDynamicRangeDb = job.Find("max_dynamic_range")?.Number,
            },
        };
    }

    private static Either Series(Shape angle) =>
        new(
            new ListOf(angle, 1, CodebookJob.MostBeams),
            new Mapping(
                new Key("from", angle, "The first.").Required,
                new Key("to", angle, "The last.").Required,
                new Key("count", new Whole(2, CodebookJob.MostBeams), "How many, in equal steps of angle.").Required
            )
        );

    private static Bearing ReadSteering(Section steer) =>
        steer.Node is JsonObject ? new(steer["azimuth"].Number, steer["elevation"].Number) : new(steer.Number, 0);

    /// <summary>A grid runs along azimuth first.</summary>
    public static Bearing[] ReadBeams(Section beams)
    {
        static double[] Angles(Section series) =>
            series.Node is JsonArray
                ? [.. series.Items.Select(angle => angle.Number)]
                : Scalars.Spaced(series["from"].Number, series["to"].Number, series["count"].Int);
        if (beams.Node is JsonArray)
            return [.. beams.Items.Select(ReadSteering)];
        var (azimuths, elevations) = (Angles(beams["azimuth"]), Angles(beams["elevation"]));
        return azimuths.Length * elevations.Length <= CodebookJob.MostBeams
            ? [.. elevations.SelectMany(elevation => azimuths.Select(azimuth => new Bearing(azimuth, elevation)))]
            : throw beams.Error($"{azimuths.Length} by {elevations.Length} is more than the limit of {CodebookJob.MostBeams} beams");
    }

    private static DifferenceBeam? ReadDifference(Section beam) =>
        beam.OneOf("azimuth", "levels", "difference") != "difference" ? null
        : (beam.Find("ripple") ?? beam.Find("transition") ?? beam.Find("elevation")) is { } stray
            ? throw stray.Error("is for a shaped beam; remove it")
        : new(beam["difference"].Text == "elevation", beam.Find("null_depth")?.Number);

    private static ShapedBeam ReadBeam(Section beam) =>
        beam.OneOf("azimuth", "levels") == "azimuth"
            ? ShapedBeam.FlatTop(
                LimitKeys.Angles(beam["azimuth"]),
                beam["ripple"].Number,
                beam["transition"].Number,
                LimitKeys.Elevation(beam)
            )
            : new(
                [.. beam["levels"].Items.Select(row => (row.Pair.X, row.Pair.Y))],
                beam["ripple"].Number,
                beam["transition"].Number,
                LimitKeys.Elevation(beam)
            );
}
