using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

/// <summary>Numbers and units as people type them, the same in every locale.</summary>
internal static partial class Quantities
{
    public const double SpeedOfLight = 299_792_458;

    private static readonly Dictionary<string, double> Hertz = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = 1,
        ["Hz"] = 1,
        ["kHz"] = 1e3,
        ["MHz"] = 1e6,
        ["GHz"] = 1e9,
        ["THz"] = 1e12,
    };

    public static bool IsRadio(double waveSpeed) => Math.Abs(waveSpeed / SpeedOfLight - 1) <= 1e-3;

    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>Splits "3.75 mm". A decimal comma is accepted unless it could be a thousands separator, as in 1,000.</summary>
    public static (double Value, string Unit)? Split(string text) =>
        NumberWithUnit().Match(text.Trim()) is { Success: true } match
        && !Thousands().IsMatch(match.Groups[1].Value)
        && TryNumber(match.Groups[1].Value.Replace(',', '.'), out var value)
            ? (value, match.Groups[2].Value)
            : null;

    public static double? Frequency(string text) =>
        Split(text) is var (value, unit) && Hertz.TryGetValue(unit, out var scale) && value * scale is >= 1e-3 and <= 1e18
            ? value * scale
            : null;

    /// <summary>A time such as 90s, 10m, 8h or 2d, of at most a year.</summary>
    public static TimeSpan? Duration(string text)
    {
        if (Split(text) is not var (count, unit))
            return null;
        var seconds = unit switch
        {
            "ms" => count / 1000,
            "s" => count,
            "m" or "min" => 60 * count,
            "h" => 3600 * count,
            "d" => 86_400 * count,
            _ => 0,
        };
        return seconds >= 1e-3 && seconds <= MoreRounds.Longest.TotalSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    /// <summary>Null without a unit. MW is not taken, since it is more often a slip for mW.</summary>
    public static double? PowerDbw(string text)
    {
        if (Split(text) is not var (value, unit))
            return null;
        double? Watts(double scale) => value > 0 ? 10 * Math.Log10(value * scale) : null;
        var dbw = unit switch
        {
            "dBW" or "dbw" or "dBw" => value,
            "dBm" or "dbm" => value - 30,
            "kW" => Watts(1e3),
            "W" => Watts(1),
            "mW" => Watts(1e-3),
            "uW" or "µW" => Watts(1e-6),
            _ => null,
        };
        return dbw is >= -150 and <= 150 ? dbw : null;
    }

    /// <summary>Shortens a user's text for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > 40 ? "..." : "")}'";

    /// <summary>The choice that a word could be a slip for, or a part of. Null if none is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> choices)
    {
        var typed = word[..Math.Min(word.Length, 60)].ToLowerInvariant();
        bool Shares(string choice) => Math.Min(typed.Length, choice.Length) > 2 && (choice.Contains(typed) || typed.Contains(choice));
        int Slips(string choice) => Shares(choice) ? 1 : Fastenshtein.Levenshtein.Distance(choice, typed);
        return choices
            .Where(choice => Slips(choice) <= Math.Max(2, typed.Length / 3))
            .MinBy(choice => (Slips(choice), Math.Abs(choice.Length - typed.Length)));
    }

    /// <summary>To end a refusal with.</summary>
    public static string DidYouMean(string word, IEnumerable<string> choices) =>
        Nearest(word, choices) is { } near ? $"; did you mean '{near}'?" : "";

    [GeneratedRegex(@"^([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?)\s*([\p{L}°/]*)$", RegexOptions.NonBacktracking)]
    private static partial Regex NumberWithUnit();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();
}

/// <summary>A unit of length. Wavelengths have no size in metres.</summary>
internal sealed record LengthUnit(string Name, double? Metres)
{
    public static readonly LengthUnit Wavelength = new("wavelength", null),
        Metre = new("m", 1);

    public static readonly string[] Names = ["wavelength", "m", "cm", "mm", "um", "km", "inch", "mil", "ft"];

    public static LengthUnit? Parse(string text) =>
        text.Trim().ToLowerInvariant() switch
        {
            "wavelength" or "wavelengths" or "lambda" or "lambdas" or "wl" or "λ" => Wavelength,
            "m" or "metre" or "metres" or "meter" or "meters" => Metre,
            "cm" or "centimetres" or "centimeters" => new("cm", 1e-2),
            "mm" or "millimetres" or "millimeters" => new("mm", 1e-3),
            "um" or "µm" or "μm" or "micron" or "microns" => new("um", 1e-6),
            "km" => new("km", 1e3),
            "in" or "inch" or "inches" => new("inch", 0.0254),
            "mil" or "mils" => new("mil", 2.54e-5),
            "ft" or "feet" => new("ft", 0.3048),
            _ => null,
        };

    /// <summary>Wavelengths per unit, or null if that takes a wavelength and none is known.</summary>
    public double? InWavelengths(double? wavelength) => Metres is null ? 1 : Metres / wavelength;
}
