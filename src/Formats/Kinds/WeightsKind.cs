using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

internal sealed class WeightsKind : JobKind
{
    private static readonly Shape Angle = Real.Degrees(-90, 90),
        Azimuth = Real.Degrees(-180, 180),
        Angles = ListOf.Pair(Angle),
        Azimuths = ListOf.Pair(Azimuth);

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
            new(
                "steer",
                new Either(Azimuth, new Mapping(new("azimuth", Azimuth, "Towards +x.", "0"), new("elevation", Angle, "Towards +y.", "0"))),
                "A pencil beam's azimuth, or its azimuth and elevation."
            ),
            ServiceKeys.MainlobeRadius,
            ServiceKeys.MainlobeAngle,
            new(
                "mask",
                new ListOf(
                    new Mapping(
                        new Key("azimuth", Azimuths, "From and to.").Required,
                        new("elevation", Angles, "From and to. By default, all."),
                        new Key(
                            "max",
                            Real.Decibels(WeightsJob.DeepestRowDb, 20),
                            "The highest level there, relative to the beam."
                        ).Required
                    ),
                    0,
                    WeightsJob.MostRows
                ),
                "Ceilings on the pattern. A null is a deep, narrow row."
            ),
            new(
                "beam",
                new Mapping(
                    new("azimuth", Azimuths, "A flat top, from and to."),
                    new(
                        "levels",
                        new ListOf(ListOf.Pair(new Real(-180, 180, "deg", "dB")), 2, 400),
                        "Or a shape, as rows of [azimuth, dB]."
                    ),
                    new("elevation", Angles, "For a planar array, the elevations over which the beam holds."),
                    new Key(
                        "ripple",
                        Real.Decibels(0.01, 20),
                        "The most that the beam may stray from its shape, from lowest to highest."
                    ).Required,
                    new Key("transition", Real.Degrees(0.01, 90), "The angle from its edges to where sidelobes begin.").Required
                ),
                "A shaped beam in place of a pencil."
            ),
            SharedKeys.MinEfficiency with
            {
                Default = null,
                Help = "The lowest taper efficiency allowed. By default 0.5 for a pencil beam.",
            },
            new("phase_only", new Flag(), "Whether all amplitudes are equal."),
            new("phase_bits", new Whole(1, 12), "The bits of each phase shifter."),
            new("amplitude_bits", new Whole(1, 12), "The bits of each amplitude, in equal steps from 0 to the largest."),
            new("max_dynamic_range", Real.Decibels(0, 100), "The largest amplitude over the smallest."),
            ServiceKeys.MaxScan,
            .. ServiceKeys.Service,
            ElementKeys.Polarisation,
            ServiceKeys.Errors,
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
        return Problem.Of(job, weights, design => Present(weights, design, job.Hertz()));
    }

    /// <summary>A pencil beam's default is written into the job.</summary>
    public static WeightsJob WithMainlobe(Section job, WeightsJob weights)
    {
        if (weights.Beam is not null)
            return weights;
        var (radii, angles) = ServiceKeys.ReadMainlobe(job, weights.Service.Around(weights.Steer), weights.Geometry);
        return weights with { MainlobeRadii = radii, MainlobeAngles = angles };
    }

    /// <summary>The job for an array, with the main lobe only as far as it is given.</summary>
    public static WeightsJob Read(Section job, Layout array, ArrayGeometry? surface)
    {
        var ports = surface ?? ArrayGeometry.Flat(array.Positions);
        return new WeightsJob(array)
        {
            Surface = surface,
            Failed = [.. job.Find("failed")?.Items.Select(element => element.Int) ?? []],
            Steer = job.Find("steer") switch
            {
                null => default,
                { Node: JsonObject } both => new(both["azimuth"].Number, both["elevation"].Number),
                var azimuth => new(azimuth.Number, 0),
            },
            Service = ServiceKeys.Read(job, ports.IsLine, mayCouple: true, ports, hasPorts: true),
            Errors = ServiceKeys.ReadErrors(job),
            MainlobeRadii = job.Find("mainlobe_radius")?.Pair,
            MainlobeAngles = job.Find("mainlobe_angle")?.Pair,
            Mask = [.. job.Find("mask")?.Items.Select(row => new MaskRow(Range(row["azimuth"]), row["max"].Number, Elevation(row))) ?? []],
            MinEfficiency = job.Find("beam") is null ? job.NumberOrDefault("min_efficiency", 0.5) : job.Find("min_efficiency")?.Number,
            Beam = job.Find("beam") is { } beam ? ReadBeam(beam) : null,
            Hardware = new()
            {
                PhaseOnly = (bool?)job.Node["phase_only"] ?? false,
                PhaseBits = job.Find("phase_bits")?.Int,
                AmplitudeBits = job.Find("amplitude_bits")?.Int,
                MaxDynamicRangeDb = job.Find("max_dynamic_range")?.Number,
            },
        };
    }

    private static string[] Filled(int index, MaskRow row, ErrorSpread spread) =>
        spread.MedianDb > row.MaxDb + 1
            ?
            [
                $"errors lift row {index} of the mask {Headline.Number(Math.Round(spread.MedianDb - row.MaxDb, 1))} dB above its ceiling "
                    + $"in half of all arrays; lower errors by calibration, or raise mask[{index}].max",
            ]
            : [];

    private static AngleRange Range(Section pair) => new(pair.Pair.X, pair.Pair.Y);

    private static AngleRange? Elevation(Section section) => section.Find("elevation") is { } pair ? Range(pair) : null;

    private static ShapedBeam ReadBeam(Section beam) =>
        beam.OneOf("azimuth", "levels") == "azimuth"
            ? ShapedBeam.FlatTop(Range(beam["azimuth"]), beam["ripple"].Number, beam["transition"].Number, Elevation(beam))
            : new(
                [.. beam["levels"].Items.Select(row => (row.Pair.X, row.Pair.Y))],
                beam["ripple"].Number,
                beam["transition"].Number,
                Elevation(beam)
            );

    public static Presentation Present(WeightsJob job, WeightsDesign design, double? hertz)
    {
        var pencil = design.Pencil is { } array ? new ArrayPresenter(array, hertz) : null;
        var details = Json.Object(
            new
            {
                design.Layout.Positions,
                design.Layout.Weights,
                job.Failed,
                design.MaskLevelsDb,
            },
            design.MaskWithErrors.Length == 0
                ? null
                : new
                {
                    MaskLevelsWithErrorsDb = design.MaskWithErrors.Select(spread => spread.MedianDb),
                    MaskLevelsWithErrorsP90Db = design.MaskWithErrors.Select(spread => spread.P90Db),
                },
            ArrayPresenter.Heights(job.Surface)
        );
        var metrics = Json.Object(
            pencil is null
                ? new
                {
                    Elements = job.Working.Length,
                    design.PeakSidelobeDb,
                    design.RippleDb,
                    design.TaperEfficiency,
                }
                : null,
            pencil is null ? ArrayPresenter.Metrics(design.Ports) : null,
            new
            {
                design.LowerBoundDb,
                design.ProvedOptimal,
                design.DynamicRangeDb,
            },
            job.Hardware.IsIdeal
                ? null
                : new
                {
                    design.IdealSidelobeDb,
                    design.RoundedSidelobeDb,
                    design.RoundedExcessDb,
                }
        );
        var plain = pencil?.Present(metrics, details)
            ?? new Presentation(metrics, details)
            {
                Elements = design.Layout,
                Surface = job.Surface,
                Assumptions = Assumptions.Of(job.Specification.Service, job.Surface),
            };
        return plain with
        {
            Headlines =
            [
                new("elements"),
                new("peak_sidelobe_db"),
                new("lower_bound_db"),
                new("proved_optimal"),
                new("ideal_sidelobe_db"),
                new("rounded_sidelobe_db"),
                new("ripple_db", AtMost: job.Beam?.RippleDb),
                new("beamwidth_u_deg"),
                new("beamwidth_v_deg"),
                new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency),
                new("dynamic_range_db", AtMost: job.Hardware.MaxDynamicRangeDb),
                .. pencil?.Headlines ?? ArrayPresenter.PortHeadlines,
            ],
            Notes =
            [
                .. design.MaskLevelsDb.Select(
                    (level, i) =>
                        $"Row {i} of the mask reaches {Headline.Number(level)} dB, "
                        + (level > job.Mask[i].MaxDb + 0.001 ? "and so breaks its ceiling of" : "and may reach")
                        + $" {Headline.Number(job.Mask[i].MaxDb)}."
                ),
                .. design.MaskWithErrors.Select(
                    (spread, i) =>
                        $"Under errors, row {i} has a median of {Headline.Number(Math.Round(spread.MedianDb, 1))} dB, and nine in ten "
                        + $"arrays keep {Headline.Number(Math.Round(spread.P90Db, 1))} dB."
                ),
                .. design.RoundedExcessDb > 0.01 ? ["Plain rounding would also break the job's other limits."] : (string[])[],
                .. plain.Notes,
            ],
            Warnings = [.. plain.Warnings, .. design.MaskWithErrors.SelectMany((spread, i) => Filled(i, job.Mask[i], spread))],
            Shortfall = Presentation.Relaxation(design),
            Figures = () =>
                [
                    .. MaskCharts.Of(job, design),
                    job.Surface is { } surface ? SurfaceChart.Of(surface, design.Layout.Weights) : LayoutCharts.Amplitudes(design.Layout),
                    LayoutCharts.Phases(design.Layout, job.Surface is null),
                    .. pencil?.Figures() ?? [],
                ],
        };
    }
}
