using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>What every design for a single array shows. Each kind adds its own figures, details and pictures.</summary>
/// <param name="design">The array.</param>
/// <param name="hertz">The design frequency, if there is one.</param>
internal sealed class ArrayPresenter(ArrayDesign design, double? hertz)
{
    /// <summary>The margins, and what the service adds.</summary>
    public Headline[] Headlines =>
        [
            new("usable_scan_deg", AtLeast: Limit(design.Service.Scan.Narrowest(design.Region.IsLine))),
            new("usable_bandwidth_percent", AtLeast: Limit(100 * design.Service.Band.Fraction)),
            .. design.InService?.ScanLossDb > 0 ? [new("scan_loss_db")] : (Headline[])[],
            .. design.InService?.SquintDeg > 0 ? [new("squint_deg")] : (Headline[])[],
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
                metrics
            ),
            details
        )
        {
            Elements = design.Layout,
            Steerable = design,
            Region = design.Region,
            Notes = Notes,
            Shortfall = Presentation.Relaxation(design),
        };

    public IEnumerable<Figure> Figures() =>
        [.. ArrayFigures.Pattern(design.Unsteered, design.Region, design.Metrics), .. ServiceCharts.Of(design, hertz)];

    private static double? Limit(double asked) => asked > 0 ? asked : null;

    private static string Tenths(double? value) => Headline.Number(Math.Round(value ?? 0, 1) + 0);

    private string? WorstLobe()
    {
        if (design.InService?.Worst is not var (frequency, steering, direction))
            return null;
        string Towards(Bearing at) =>
            design.Region.IsLine ? $"{Tenths(at.Azimuth)}°" : $"azimuth {Tenths(at.Azimuth)}°, elevation {Tenths(at.Elevation)}°";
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
