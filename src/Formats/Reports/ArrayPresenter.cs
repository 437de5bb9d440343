using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>What every design for a single array shows. Each kind adds its own figures, details and pictures.</summary>
/// <param name="design">The array.</param>
/// <param name="hertz">The design frequency, if there is one.</param>
internal sealed class ArrayPresenter(ArrayDesign design, double? hertz)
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
        ];

    public string[] Notes => [.. new[] { WorstLobe(), Fragility() }.OfType<string>()];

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
            Shortfall = Presentation.Relaxation(design),
        };

    public IEnumerable<Figure> Figures() =>
        [
            .. design.Region is { } region ? ArrayFigures.Pattern(design.Unsteered, region, design.Metrics) : CaseCharts.Of(design, hertz),
            .. ServiceCharts.Of(design, hertz),
        ];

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

    private static double? Limit(double asked) => asked > 0 ? asked : null;

    private static string Tenths(double? value) => Headline.Number(Math.Round(value ?? 0, 1) + 0);

    private string? WorstLobe()
    {
        if (design.InService?.Worst is not var (frequency, steering, direction))
            return null;
        string Towards(Bearing at) =>
            design.Specification.IsLine ? $"{Tenths(at.Azimuth)}°" : $"azimuth {Tenths(at.Azimuth)}°, elevation {Tenths(at.Elevation)}°";
        var when = hertz is { } known ? $" at {Headline.Hertz(frequency * known)}" : "";
        return $"The worst lobe points to {Towards(direction)}, with the beam at {Towards(steering)}{when}.";
    }

    private string? Fragility()
    {
        (string Harm, string Key)[] weaknesses =
        [
            .. design.FailsWhenSteered
                ? [($"the beam is steered {Tenths(design.Metrics.UsableScanDeg)}°", "scan")]
                : ((string, string)[])[],
            .. design.FailsOffFrequency
                ? [($"the band is {Tenths(design.Metrics.UsableBandwidthPercent)}% wide", "band")]
                : ((string, string)[])[],
        ];
        return weaknesses.Length == 0
            ? null
            : $"This design is fragile: its sidelobes rise by 1 dB once {string.Join(" or ", weaknesses.Select(one => one.Harm))}; "
                + $"to design for more, give the job {string.Join(" and ", weaknesses.Select(one => one.Key))}.";
    }
}
