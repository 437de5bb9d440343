using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>What every design for a single array shows. Each kind adds its own figures, details and pictures.</summary>
/// <param name="design">The array.</param>
/// <param name="hertz">The design frequency, if there is one.</param>
/// <param name="isSteered">Whether it forms a beam of its own, which a radar's virtual array does not.</param>
internal sealed class ArrayPresenter(ArrayDesign design, double? hertz, bool isSteered = true)
{
    public static readonly Headline[] PortHeadlines =
    [
        new("active_reflection_db"),
        new("reflected_power_db"),
        new("cross_polar_db"),
        new("axial_ratio_db"),
    ];

    /// <summary>The margins, and what the service adds.</summary>
    public Headline[] Headlines =>
        [
            new("usable_scan_deg", AtLeast: Limit(design.Service.Scan.Narrowest(design.Specification.IsLine))),
            new("usable_bandwidth_percent", AtLeast: Limit(100 * design.Service.Band.Fraction)),
            .. design.InService?.ScanLossDb > 0 ? [new("scan_loss_db")] : (Headline[])[],
            .. design.InService?.SquintDeg > 0 ? [new("squint_deg")] : (Headline[])[],
            .. ComplianceRows.Headlines(design.Asked.Service),
            .. PortHeadlines,
            new("sidelobe_with_errors_db"),
            new("sidelobe_with_errors_p90_db"),
            new("sidelobe_with_errors_worst_db"),
        ];

    private BeamPeak? Peak { get; } = isSteered ? BeamPeak.Of(design) : null;

    private ArrayRemarks Remarks => field ??= new(design, hertz, Peak, isSteered);

    public string[] Notes => Remarks.Notes;

    public string[] Warnings => Remarks.Warnings;

    public Presentation Present(object? metrics, JsonObject details) =>
        new(
            Json.Object(
                design.Metrics,
                design.InService is not { } service ? null : new { service.ScanLossDb, service.SquintDeg },
                Metrics(design.InService?.Worst, hertz),
                Metrics(design.WithErrors),
                design.Errors?.PhaseBits is null ? null : new { SidelobeWithErrorsWorstDb = design.WithErrors?.LevelsDb[^1] },
                Peak is not var (_, top, aboveDb)
                    ? null
                    : new
                    {
                        BeamPeakAzimuthDeg = top.Azimuth,
                        BeamPeakElevationDeg = top.Elevation,
                        BeamPeakDb = aboveDb,
                    },
                isSteered ? ComplianceRows.Metrics(design.Compliance, design.Service) : null,
                isSteered ? new { PointingErrorDeg = BeamPeak.PointingErrorDeg(design) } : null,
                Metrics(design.Ports),
                metrics
            ),
            details
        )
        {
            Elements = design.Layout,
            Surface = design.Surface,
            Assumptions = Assumptions.Of(design.Service, design.Surface),
            Steerable = design,
            Region = design.Region,
            Notes = Notes,
            Warnings = Warnings,
            Compliance = ComplianceRows.Of(design.Compliance.Rows, design.Compliance, null, design.Specification.IsLine, hertz),
            Shortfall = Presentation.Relaxation(design),
        };

    /// <param name="withMask">Whether to draw its mask, which a weights job does in a way of its own.</param>
    public IEnumerable<Figure> Figures(bool withMask = true) =>
        [
            .. RequirementCharts.UnderEnvelope(design.Radiating, design.Asked, design.Compliance, hertz),
            .. withMask ? RequirementCharts.UnderMask(design.Radiating, design.Asked, design.Compliance, hertz) : [],
            .. Patterns(),
            .. ServiceCharts.Of(design, hertz),
        ];

    public static JsonObject? Metrics(WorstLobe? worst, double? hertz) =>
        worst is not var (frequency, steering, direction)
            ? null
            : Json.Object(
                new
                {
                    WorstFrequencyRatio = frequency,
                    WorstFrequencyHz = frequency * hertz,
                    WorstSteerAzimuthDeg = steering.Azimuth,
                    WorstSteerElevationDeg = steering.Elevation,
                    WorstAzimuthDeg = direction.Azimuth,
                    WorstElevationDeg = direction.Elevation,
                },
                worst.Range is null ? null : new { WorstRange = worst.Range }
            );

    public static object? Metrics(ErrorSpread? spread) =>
        spread is null ? null : new { SidelobeWithErrorsDb = spread.MedianDb, SidelobeWithErrorsP90Db = spread.P90Db };

    /// <summary>Only the figures that are known.</summary>
    public static JsonObject Metrics(PortFigures ports) =>
        new(
            Json.Object(ports)
                .Where(metric => metric.Value is not null)
                .Select(metric => KeyValuePair.Create(metric.Key, metric.Value?.DeepClone()))
        );

    /// <summary>What a curve adds to a design's positions.</summary>
    public static object? Heights(ArrayGeometry? surface) =>
        surface is null
            ? null
            : new
            {
                Heights = surface.Positions.Select(position => position.W),
                Normals = surface.Normals?.Select(normal => new[] { normal.U, normal.V, normal.W }),
            };

    /// <summary>A beam with one steering is drawn in angles. Otherwise offsets show all cases at once, and angles the worst.</summary>
    private IEnumerable<Figure> Patterns()
    {
        var fitsAngles = isSteered && CaseCharts.Resolves(design);
        if (design.Region is not { } region || (fitsAngles && design.Service.Steer != default && design.Specification.HasOneCase))
            return CaseCharts.Of(design, hertz);
        var inAngles =
            design.Service.NamesGain && fitsAngles ? CaseCharts.Of(design, hertz)
            : fitsAngles && !design.Specification.IsCut ? CaseCharts.Of(design, hertz).Take(1)
            : [];
        return [.. ArrayFigures.Pattern(design.Unsteered, region, design.Metrics), .. inAngles];
    }

    private static double? Limit(double asked) => asked > 0 ? asked : null;
}
