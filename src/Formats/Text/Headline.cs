using System.Globalization;

namespace ClusterOpt.Formats.Text;

/// <summary>A metric that the summary and the report lead with. Its name gives its label and unit.</summary>
internal sealed record Headline(string Metric, double? AtLeast = null, double? AtMost = null)
{
    private static readonly (string Suffix, string Unit)[] Units =
    [
        ("_db", " dB"),
        ("_dbi", " dBi"),
        ("_dbw", " dBW"),
        ("_per_deg", " per degree"),
        ("_deg2", " deg²"),
        ("_deg", "°"),
        ("_percent", "%"),
    ];
    private static readonly string[] Capitalised = ["EIRP", "SINR", "SNR", "NMSE", "Capon", "CRB", "DOA"];

    /// <summary>The key that sets its limit, if the compliance table is to list it.</summary>
    public string? Key { get; init; }

    /// <summary>The figure that the limit holds for, where that is not the metric itself.</summary>
    public double? Limited { get; init; }

    public string Unit => Ending.Unit.Trim();

    public string Label =>
        string.Join(
            ' ',
            Metric[..^Ending.Suffix.Length]
                .Split('_')
                .Select(word => Capitalised.FirstOrDefault(proper => proper.Equals(word, StringComparison.OrdinalIgnoreCase), word))
        );

    public string Title => Ending.Unit.Length > 0 ? $"{Label} ({Ending.Unit.Trim()})" : Label;

    public string Limit =>
        Limited is not null ? ""
        : AtLeast is { } low ? $"at least {Format(low)}"
        : AtMost is { } high and < double.PositiveInfinity ? $"at most {Format(high)}"
        : "";

    private (string Suffix, string Unit) Ending =>
        Units.FirstOrDefault<(string Suffix, string Unit)>(
            unit => Metric.EndsWith(unit.Suffix, StringComparison.Ordinal),
            ("", Metric is "min_spacing" or "virtual_spacing" ? " wavelengths" : "")
        );

    public static string Number(double value) =>
        value.ToString(
            double.IsInteger(value) ? "0"
                : Math.Abs(value) < 0.01 ? "0.00e+0"
                : Math.Abs(value) < 1 ? "0.####"
                : "0.###",
            CultureInfo.InvariantCulture
        );

    public static string Tenths(double? value) => Number(Math.Round(value ?? 0, 1) + 0);

    public static string Hertz(double value) => $"{Number(Math.Round(value / Prefixed(value).Hertz, 3))} {Prefixed(value).Name}";

    /// <summary>The unit that suits a frequency, and its size in hertz.</summary>
    public static (string Name, double Hertz) Prefixed(double hertz)
    {
        var step = Math.Clamp((int)Math.Floor(Math.Log10(hertz) / 3), 0, 4);
        return ($"{" kMGT"[step]}Hz".Trim(), Math.Pow(1000, step));
    }

    public string Value(JsonNode value) =>
        value.GetValueKind() switch
        {
            System.Text.Json.JsonValueKind.Number => Format((double)value),
            System.Text.Json.JsonValueKind.True => "yes",
            System.Text.Json.JsonValueKind.False => "no",
            _ => value.ToString(),
        };

    private string Format(double value) => Number(Ending.Unit == " dB" ? Math.Round(value, 9) + 0 : value) + Ending.Unit;
}
