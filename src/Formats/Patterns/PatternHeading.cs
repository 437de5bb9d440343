using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

internal enum PatternAngle
{
    Theta,
    Phi,
    Azimuth,
    Elevation,
}

/// <summary>One of two polarisations whose powers add up to the total.</summary>
/// <param name="Basis">Which pair it belongs to. The first is θ and φ.</param>
/// <param name="IsSecond">Which of the two it is.</param>
internal readonly record struct FieldComponent(int Basis, bool IsSecond);

/// <summary>What the heading of a pattern's column says, such as "Theta [deg]" or "dB(GainTotal) [] - Freq='5GHz' Phi='0deg'".</summary>
internal sealed partial class PatternHeading
{
    private static readonly string[] Powers = ["gain", "directivity", "dir", "grlz", "power", "intensity"],
        Magnitudes = ["amplitude", "amp", "magnitude", "mag", "abs"],
        Fields = [.. Magnitudes, "field", "voltage", "pressure"],
        Losses = ["attenuation", "atten", "att", "loss"],
        Neither = ["level", "pattern", "value", "total", "linear", "lin", "response"],
        PowerLetters = ["p", "w"],
        FieldLetters = ["e", "h", "v", "mv"],
        Others = ["phase", "ang", "arg", "ax", "axial", "ar", "tilt", "ratio", "efficiency", "return", "skip"];

    /// <summary>In "X-pol" the X is for cross, so co and cross come before x and y.</summary>
    private static readonly (string[] First, string[] Second)[] Bases =
    [
        (["theta"], ["phi"]),
        (["rhcp", "right", "rhc"], ["lhcp", "left", "lhc"]),
        (["co", "copol", "copolar", "ppol", "cp"], ["cross", "crosspol", "xpol", "cx", "xp"]),
        (["horiz", "horizontal", "hpol"], ["verti", "vert", "vertical", "vpol"]),
        (["lx"], ["ly"]),
        (["eaz"], ["eel"]),
        (["plusslant"], ["minusslant"]),
    ];

    private readonly string[] _words;
    private readonly string _unit;

    public PatternHeading(string text)
    {
        Text = text;
        var bare = Setting().Replace(text, "");
        var name = LetterPolarisation().Replace(bare, match => $" {match.Groups[1].Value.ToLowerInvariant()}pol ");
        name = name.Replace("L3X", " lx ").Replace("L3Y", " ly ").Replace("dB", " db ");
        name = name.Replace("+45", " plusslant ").Replace("-45", " minusslant ");
        name = Stem().Replace(name, " $0 ");
        name = name.Replace("θ", " theta ").Replace("φ", " phi ").Replace("ϕ", " phi ");
        _words = [.. Words().Matches(name).Select(word => word.Value.ToLowerInvariant())];
        _unit = Unit().Match(bare).Groups[1].Value;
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

    public PatternAngle? Angle => IsLevel || Has("phase") || Angles is not [var first, ..] || !StartsWithAngle ? null : first;

    /// <summary>Every angle that it names, in order.</summary>
    public PatternAngle[] Angles => [.. _words.Select(AngleOf).OfType<PatternAngle>()];

    public bool IsFrequency => _words is ["f" or "freq" or "frequency", ..];
    public bool IsDb => Has("db", "dbi", "dbd", "dbic", "dbm");

    /// <summary>Whether it names a gain over an isotropic source, and not a level on some other scale.</summary>
    public bool IsGain =>
        Has("gain", "directivity", "dir", "grlz", "dbi", "dbic") && !Has("dbd", "norm", "normalized", "normalised", "relative", "rel");

    /// <summary>A loss is a level with the other sign.</summary>
    public bool IsLoss => Has(Losses);

    /// <summary>Whether it cannot be negative unless it is in dB.</summary>
    public bool IsUnsigned => Exponent != 1 || (Has(Magnitudes) && !_unit.Contains('V', StringComparison.Ordinal));

    public bool IsRealPart => Has("re", "real");
    public bool IsImaginaryPart => Has("im", "imag", "imaginary");

    /// <summary>A length is never a level, whatever its name.</summary>
    public bool IsLevel => (IsNamedLevel || Has([.. PowerLetters, .. FieldLetters])) && !Has(Others) && LengthUnit.Parse(_unit) is null;

    /// <summary>Whether more than a letter says so. A lone h or w is as often a design variable.</summary>
    public bool IsNamedLevel =>
        IsDb || IsLoss || IsRealPart || IsImaginaryPart || Has([.. Powers, .. Fields, .. Neither]) || _unit.Contains('V');

    public FieldComponent? Component =>
        Bases.Index().Where(basis => Has([.. basis.Item.First, .. basis.Item.Second])).ToArray() is [var (index, words), ..]
            ? new(index, !Has(words.First))
            : null;

    /// <summary>Degrees per unit.</summary>
    public double Degrees => Has("rad", "radian", "radians") ? 180 / Math.PI : 1;

    /// <summary>Whether the angle runs against the usual sense.</summary>
    public bool IsReversed => Has("cw", "clockwise", "down", "downwards") && !Has("counter", "anti");

    /// <summary>Volts per unit, so that two components in different units can be added.</summary>
    public double Volts =>
        _unit switch
        {
            ['m', 'V', ..] => 1e-3,
            ['u' or 'µ', 'V', ..] => 1e-6,
            ['k', 'V', ..] => 1e3,
            _ => 1,
        };

    /// <summary>Hertz per unit, if the heading names one.</summary>
    public double? FrequencyUnit => FrequencyName().Match(Text) is { Success: true } unit ? Quantities.Frequency($"1 {unit.Value}") : null;

    /// <summary>For a linear level: the power of it that is the field, or null if the heading does not say.</summary>
    public double? Exponent =>
        _unit.Contains('V') ? 1
        : Has([.. Powers, .. PowerLetters]) ? 0.5
        : Has([.. Fields, .. FieldLetters]) || IsRealPart || IsImaginaryPart ? 1
        : null;

    private bool StartsWithAngle => _words.FirstOrDefault(word => word != "angle") is { } word && AngleOf(word) is not null;

    private static PatternAngle? AngleOf(string word) =>
        word switch
        {
            "theta" => PatternAngle.Theta,
            "phi" => PatternAngle.Phi,
            "az" or "azi" or "azimuth" => PatternAngle.Azimuth,
            "el" or "elev" or "elevation" => PatternAngle.Elevation,
            _ => null,
        };

    private bool Has(params string[] words) => _words.Any(words.Contains);

    [GeneratedRegex(@"([\w$]+)='([^']*)'")]
    private static partial Regex Setting();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Words();

    /// <summary>Words that are run together with others, in any case.</summary>
    [GeneratedRegex("theta|phi|gain|total|[rl]hcp", RegexOptions.IgnoreCase)]
    private static partial Regex Stem();

    [GeneratedRegex(@"(?<![a-z])([pxhv])[-_ ]?pol(ar)?(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex LetterPolarisation();

    [GeneratedRegex(@"[\[(]\s*([\w/]{1,12})\s*[\])][\s-]*$")]
    private static partial Regex Unit();

    [GeneratedRegex("[kMGT]?Hz", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyName();
}
