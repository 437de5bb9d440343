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
            .. PortHeadlines,
            new("sidelobe_with_errors_db"),
            new("sidelobe_with_errors_p90_db"),
            new("sidelobe_with_errors_worst_db"),
        ];

    private BeamPeak? Peak { get; } = isSteered ? BeamPeak.Of(design) : null;

    public string[] Notes => new ArrayRemarks(design, hertz, Peak).Notes;

    public Presentation Present(object? metrics, JsonObject details) =>
        new(
            Json.Object(
                design.Metrics,
                design.InService is not { } service ? null : new { service.ScanLossDb, service.SquintDeg },
                design.InService?.Worst is not var (frequency, steering, direction)
                    ? null
                    : new
                    {
                        WorstFrequencyRatio = frequency,
                        WorstFrequencyHz = frequency * hertz,
                        WorstSteerAzimuthDeg = steering.Azimuth,
                        WorstSteerElevationDeg = steering.Elevation,
                        WorstAzimuthDeg = direction.Azimuth,
                        WorstElevationDeg = direction.Elevation,
                    },
                design.WithErrors is not { } spread
                    ? null
                    : new { SidelobeWithErrorsDb = spread.MedianDb, SidelobeWithErrorsP90Db = spread.P90Db },
                design.Errors?.PhaseBits is null ? null : new { SidelobeWithErrorsWorstDb = design.WithErrors?.LevelsDb[^1] },
                Peak is not var (_, top, aboveDb)
                    ? null
                    : new
                    {
                        BeamPeakAzimuthDeg = top.Azimuth,
                        BeamPeakElevationDeg = top.Elevation,
                        BeamPeakDb = aboveDb,
                    },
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
            Warnings = new ArrayRemarks(design, hertz, Peak).Warnings,
            Shortfall = Presentation.Relaxation(design),
        };

    public IEnumerable<Figure> Figures() => [.. Patterns(), .. ServiceCharts.Of(design, hertz)];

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
        var inAngles = fitsAngles && !design.Specification.IsCut ? CaseCharts.Of(design, hertz).Take(1) : [];
        return [.. ArrayFigures.Pattern(design.Unsteered, region, design.Metrics), .. inAngles];
    }

    private static double? Limit(double asked) => asked > 0 ? asked : null;
}
