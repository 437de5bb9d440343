using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

internal sealed class WeightsKind : JobKind
{
    private static readonly Shape Angle = Real.Degrees(-90, 90),
        Angles = ListOf.Pair(Angle);

    public override string Name => "weights";

    public override string[] Methods => ["minimax"];

    protected override Key[] Keys =>
        [
            new Key(
                "array",
                ArraySource.Shape(WeightsJob.MostElements, tapered: true, numbered: true),
                "The elements. Any weights are drawn as 'before'."
            ).Required,
            new("failed", new ListOf(new Whole(0, WeightsJob.MostElements), 0, WeightsJob.MostElements), "The indices of dead elements."),
            new(
                "steer",
                new Either(Angle, new Mapping(new("azimuth", Angle, "Towards +x.", "0"), new("elevation", Angle, "Towards +y.", "0"))),
                "A pencil beam's azimuth, or its azimuth and elevation."
            ),
            ServiceKeys.MainlobeRadius,
            new(
                "mask",
                new ListOf(
                    new Mapping(
                        new Key("azimuth", Angles, "From and to.").Required,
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
                    new("azimuth", Angles, "A flat top, from and to."),
                    new(
                        "levels",
                        new ListOf(ListOf.Pair(new Real(-100, 100, "deg", "dB")), 2, 400),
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
            ServiceKeys.Errors,
        ];

    public override Problem Build(Section job)
    {
        var array = ArraySource.ReadNumbered(job["array"], WeightsJob.MostElements);
        var weights = new WeightsJob(array)
        {
            Failed = [.. job.Find("failed")?.Items.Select(element => element.Int) ?? []],
            Steer = job.Find("steer") switch
            {
                null => default,
                { Node: JsonObject } both => new(both["azimuth"].Number, both["elevation"].Number),
                var azimuth => new(azimuth.Number, 0),
            },
            Service = ServiceKeys.Read(job, array.Bounds.Size.Y == 0),
            Errors = ServiceKeys.ReadErrors(job),
            MainlobeRadii = job.Find("mainlobe_radius")?.Pair,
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
        if (weights.Beam is null)
            weights = weights with { MainlobeRadii = ServiceKeys.ReadMainlobe(job, weights.Mainlobe) };
        return Problem.Of(job, weights, design =>
            Present(weights, design, design.Pencil is { } pencil ? new ArrayPresenter(pencil, job.Hertz()) : null)
        );
    }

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

    private static Presentation Present(WeightsJob job, WeightsDesign design, ArrayPresenter? pencil)
    {
        var details = Json.Object(new { design.Layout.Positions, design.Layout.Weights, job.Failed, design.MaskLevelsDb });
        var metrics = Json.Object(
            pencil is null ? new { Elements = job.Working.Length, design.PeakSidelobeDb, design.RippleDb, design.TaperEfficiency } : null,
            new { design.LowerBoundDb, design.ProvedOptimal, design.DynamicRangeDb },
            job.Hardware.IsIdeal ? null : new { design.IdealSidelobeDb, design.RoundedSidelobeDb, design.RoundedExcessDb }
        );
        var plain = pencil?.Present(metrics, details) ?? new Presentation(metrics, details) { Elements = design.Layout };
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
                new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency),
                new("dynamic_range_db", AtMost: job.Hardware.MaxDynamicRangeDb),
                .. pencil?.Headlines ?? [],
            ],
            Notes =
            [
                .. design.MaskLevelsDb.Select(
                    (level, i) =>
                        $"Row {i} of the mask reaches {Headline.Number(level)} dB, and may reach {Headline.Number(job.Mask[i].MaxDb)}."
                ),
                .. design.RoundedExcessDb > 0.01 ? ["Plain rounding would also break the job's other limits."] : (string[])[],
                .. plain.Notes,
            ],
            Shortfall = Presentation.Relaxation(design),
            Figures = () =>
                [
                    .. MaskCharts.Of(job, design),
                    ArrayFigures.Layout(design.Layout),
                    MaskCharts.Phases(design.Layout),
                    .. pencil?.Figures() ?? [],
                ],
        };
    }
}
