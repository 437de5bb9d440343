using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>A row of the compliance table, as result.json has it. The margin is positive for a limit that is met.</summary>
internal sealed record ComplianceRow(string Requirement, string Unit, bool IsFloor, double Limit, double Worst, double Margin, bool Met)
{
    public string? Where { get; init; }

    /// <summary>The share of built arrays that keep it.</summary>
    public double? Yield { get; init; }
}

/// <summary>A design's limits as a table and as metrics.</summary>
internal static class ComplianceRows
{
    public static Headline[] Headlines(Service service) =>
        [
            new("envelope_margin_db"),
            .. service.NamesGain ? [new("gain_dbi"), new("eirp_dbw"), new("pointing_error_deg")] : (Headline[])[],
            new("yield"),
        ];

    public static JsonObject Metrics(ComplianceTable table, Service service) =>
        Json.Object(
            table.Gain is not { } gain ? null : new { gain.GainDbi },
            table.Gain?.EirpDb + service.PowerDbw is not { } eirp ? null : new { EirpDbw = eirp },
            table.Envelope is not { } envelope ? null : new { EnvelopeMarginDb = envelope.MarginDb },
            table.Yield is null ? null : new { table.Yield, YieldTrials = table.Trials }
        );

    public static ComplianceRow[] Of(IEnumerable<Requirement> rows, ComplianceTable? table, double? minYield, bool isLine, double? hertz) =>
        [
            .. rows.Select(row => new ComplianceRow(
                row.Key.Replace(".max", ""),
                row.Unit,
                row.IsFloor,
                row.Limit,
                row.Worst,
                row.MarginDb,
                row.IsMet
            )
            {
                Where = row.Where is { } at ? Place(at, row.IsFloor, isLine, hertz) : null,
                Yield = row.Yield,
            }),
            .. minYield is { } wanted && table?.Yield is { } share
                ? [new("min_yield", "", true, wanted, share, share - wanted, share >= wanted) { Where = $"of {table.Trials} arrays" }]
                : (ComplianceRow[])[],
        ];

    /// <summary>Headings first. There are none without rows.</summary>
    public static string[][] Cells(ComplianceRow[] rows)
    {
        static string Value(double value, string unit) => FormattableString.Invariant($"{Math.Round(value, 3) + 0:0.00#} {unit}").TrimEnd();
        var hasYield = rows.Any(row => row.Yield is not null);
        string[] Row(string[] cells, string yield) => [.. cells[..^1], .. hasYield ? [yield] : (string[])[], cells[^1]];
        return rows.Length == 0
            ? []
            :
            [
                Row(["requirement", "limit", "worst", "margin", "met", "where"], "yield"),
                .. rows.Select(row =>
                    Row(
                        [
                            row.Requirement,
                            $"{(row.IsFloor ? "≥" : "≤")} {Value(row.Limit, row.Unit)}",
                            Value(row.Worst, row.Unit),
                            Value(row.Margin, row.Unit.StartsWith("dB", StringComparison.Ordinal) ? "dB" : row.Unit),
                            row.Met ? "yes" : "NO",
                            row.Where ?? "",
                        ],
                        FormattableString.Invariant($"{row.Yield:0.0%}")
                    )
                ),
            ];
    }

    /// <summary>A floor is on the beam itself.</summary>
    private static string Place(WorstLobe at, bool isOnBeam, bool isLine, double? hertz)
    {
        string Towards(Bearing bearing) =>
            isLine
                ? $"{Headline.Tenths(bearing.Azimuth)}°"
                : $"az {Headline.Tenths(bearing.Azimuth)}° el {Headline.Tenths(bearing.Elevation)}°";
        var offAxis = double.RadiansToDegrees(at.Direction.Direction.AngleTo(at.Steering.Direction));
        return (isOnBeam ? "" : $"{Towards(at.Direction)}, {Headline.Tenths(offAxis)}° from the ")
            + $"beam at {Towards(at.Steering)}"
            + (hertz is { } known ? $", {Headline.Hertz(at.Frequency * known)}" : "")
            + (at.Range is { } range ? $", {Headline.Tenths(range)} wavelengths away" : "");
    }
}
