using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>What every design for a single array shows. Each kind adds its own figures, details and pictures.</summary>
/// <param name="design">The array.</param>
/// <param name="hertz">The design frequency, if there is one.</param>
/// <param name="isSteered">Whether it forms a beam of its own, which a radar's virtual array does not.</param>
internal sealed class ArrayPresenter(ArrayDesign design, double? hertz, bool isSteered = true)
{
    /// <summary>A beam that peaks so many dB above its steering points visibly elsewhere.</summary>
    private const double PulledDb = 0.5;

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
            Warnings = [.. new[] { Ambiguity(), Cliff(), Pointing(), IdleBits() }.OfType<string>()],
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

    private static string Tenths(double? value) => Headline.Number(Math.Round(value ?? 0, 1) + 0);

    /// <summary>In tenths of a degree, or finer where the beam is narrower than a degree.</summary>
    private string Angle(double degrees)
    {
        var width = Math.Min(design.Metrics.BeamwidthUDeg ?? 1, design.Metrics.BeamwidthVDeg ?? 1);
        var decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(width)), 1, 12);
        return (Math.Round(degrees, decimals) + 0).ToString("0.############°", System.Globalization.CultureInfo.InvariantCulture);
    }

    private string Towards(Bearing at) =>
        design.Specification.IsLine ? Angle(at.Azimuth) : $"azimuth {Angle(at.Azimuth)}, elevation {Angle(at.Elevation)}";

    private string? Ambiguity() =>
        design.IsAmbiguous
            ? $"a lobe of {Tenths(design.Metrics.PeakSidelobeDb)} dB is as good as a second beam, so this array cannot tell those "
                + "directions apart; narrow the spacing, the scan, the band or field_of_view, "
                + "or if that is the beam's own flank, widen the main lobe"
            : null;

    private string? Cliff()
    {
        var (pastBand, pastScan) = design.Cliffs;
        (string? Harm, string Key)[] edges =
        [
            (pastBand is null ? null : $"{Tenths(pastBand)} dB at {100 * Cliffs.BandShare}% above the band", "band"),
            (pastScan is null ? null : $"{Tenths(pastScan)} dB with {Cliffs.ScanDegrees}° more of scan", "scan"),
        ];
        return Array.FindAll(edges, edge => edge.Harm is not null) is [_, ..] met
            ? $"the level jumps to {string.Join(", and to ", met.Select(edge => edge.Harm))}; for a margin against drift and tolerances, "
                + $"widen {string.Join(" and ", met.Select(edge => edge.Key))}"
            : null;
    }

    private string? Pointing() =>
        Peak is { AboveDb: >= PulledDb } pulled
            ? $"steered to {Towards(pulled.Steering)}, the beam peaks at {Towards(pulled.Direction)}, {Tenths(pulled.AboveDb)} dB higher; "
                + $"levels refer to the steering. To point nearer, use more elements or a wider element, or less {SteeringKey}"
            : null;

    private string SteeringKey => design.Specification.IsScanned ? "scan" : "steer";

    private string? IdleBits() =>
        design is { Errors.PhaseBits: not null, Specification.IsScanned: false, Surface: null, Layout.IsReal: true }
            ? "errors.phase_bits has no effect, since the beam is not steered; give scan"
            : null;

    private string? WorstLobe()
    {
        if (design.InService?.Worst is not var (frequency, steering, direction))
            return null;
        var when = hertz is { } known ? $" at {Headline.Hertz(frequency * known)}" : "";
        return $"The worst lobe points to {Towards(direction)}, with the beam at {Towards(steering)}{when}.";
    }

    private string? Fragility()
    {
        (string Harm, string Key)[] weaknesses =
        [
            .. design.FailsWhenSteered
                ? [($"the beam is steered {Angle(design.Metrics.UsableScanDeg ?? 0)}", "scan")]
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
