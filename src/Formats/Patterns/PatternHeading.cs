using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>What the heading of a pattern's column says, such as "Theta [deg]" or "dB(GainTotal) [] - Freq='5GHz' Phi='0deg'".</summary>
internal sealed partial class PatternHeading
{
    private static readonly string[] Powers = ["gain", "directivity", "dir", "grlz", "power", "p", "w", "intensity"],
        Fields = ["field", "amplitude", "amp", "magnitude", "mag", "abs", "voltage", "e", "h", "v", "mv"],
        Neither = ["level", "pattern", "value", "total", "linear", "lin"],
        Others = ["phase", "ang", "ax", "axial", "ar", "tilt", "re", "im", "real", "imag"];

    private readonly string[] _words;

    public PatternHeading(string text)
    {
        Text = text;
        var name = Setting().Replace(text, "").Replace("dB", " db ").Replace("θ", " theta ").Replace("φ", " phi ").Replace("ϕ", " phi ");
        _words = [.. Words().Matches(name).Select(word => word.Value.ToLowerInvariant())];
        foreach (var setting in Setting().Matches(text).Select(match => (Name: match.Groups[1].Value, match.Groups[2].Value)))
        {
            if (setting.Name.StartsWith("Freq", StringComparison.OrdinalIgnoreCase))
                Hertz = Quantities.Frequency(setting.Value);
            else if (setting.Name.Equals("Phi", StringComparison.OrdinalIgnoreCase) && Quantities.Split(setting.Value) is (var phi, "deg"))
                Phi = phi;
        }
    }

    public string Text { get; }

    /// <summary>For a column that holds a single frequency.</summary>
    public double? Hertz { get; }

    /// <summary>For a column that holds a single cut.</summary>
    public double? Phi { get; }

    public bool IsTheta => _words is ["theta", ..] && !IsLevel;
    public bool IsPhi => _words is ["phi", ..] && !IsLevel;
    public bool IsFrequency => _words is ["f" or "freq" or "frequency", ..];
    public bool IsDb => Has("db", "dbi", "dbd", "dbic");
    public bool IsLevel => (IsDb || Has([.. Powers, .. Fields, .. Neither])) && !Has(Others);
    public bool IsPolarised => Has("theta", "phi", "lhcp", "rhcp", "left", "right", "cross", "co", "copol", "horiz", "verti");
    public double Degrees => Has("rad", "radian", "radians") ? 180 / Math.PI : 1;

    /// <summary>Hertz per unit, if the heading names one.</summary>
    public double? FrequencyUnit => FrequencyName().Match(Text) is { Success: true } unit ? Quantities.Frequency($"1 {unit.Value}") : null;

    /// <summary>For a linear level: the power of it that is the field, or null if the heading does not say.</summary>
    public double? Exponent =>
        Has(Powers) ? 0.5
        : Has(Fields) ? 1
        : null;

    private bool Has(params string[] words) => _words.Any(words.Contains);

    [GeneratedRegex(@"(\w+)='([^']*)'")]
    private static partial Regex Setting();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll}{2})|\p{Lu}?\p{Ll}+")]
    private static partial Regex Words();

    [GeneratedRegex("[kMGT]?Hz", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyName();
}
