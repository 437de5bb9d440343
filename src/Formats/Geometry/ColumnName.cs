using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

internal enum Role
{
    Other,
    X,
    Y,
    Z,
    Re,
    Im,
    Amplitude,
    Phase,
    Angle,
    U,
    V,
}

/// <summary>What a column's heading says: "Pos X (mm)" is an x with the unit mm.</summary>
internal sealed partial record ColumnName(string Text, Role Role, string Unit)
{
    private static readonly Dictionary<string, Role> Roles = new (Role Role, string Words)[]
    {
        (Role.X, "x e east easting xpos posx"),
        (Role.Y, "y n north northing ypos posy"),
        (Role.Z, "z up height zpos posz"),
        (Role.Re, "re real wre wr"),
        (Role.Im, "im imag imaginary wim wi"),
        (Role.Phase, "phase phs pha arg"),
        (Role.Amplitude, "amplitude amp ampl magnitude mag abs gain taper"),
        (Role.Angle, "angle theta"),
        (Role.U, "u"),
        (Role.V, "v"),
    }
        .SelectMany(entry => entry.Words.Split(' ').Select(word => KeyValuePair.Create(word, entry.Role)))
        .ToDictionary();

    private static readonly string[] WeightWords = ["w", "weight", "weights", "excitation", "value", "psf"];
    private static readonly string[] Fillers =
    [
        "pos",
        "position",
        "coord",
        "coordinate",
        "loc",
        "location",
        "offset",
        "element",
        "in",
        "part",
        "linear",
        "local",
    ];
    private static readonly string[] OtherUnits =
    [
        "db",
        "deg",
        "degree",
        "degrees",
        "°",
        "rad",
        "radian",
        "radians",
        "km",
        "um",
        "µm",
        "ft",
        "feet",
        "inch",
        "inches",
    ];

    public static ColumnName Parse(string heading)
    {
        var words = Words().Matches(heading).Select(match => match.Value.ToLowerInvariant()).ToList();
        var unit = words.Skip(1).LastOrDefault(IsUnit) ?? (words is [_, .., "in"] ? "inch" : "");
        words.RemoveAll(word => word == unit || Fillers.Contains(word));
        var isWeight = words.RemoveAll(WeightWords.Contains) > 0;
        // A bracket after the name holds a unit, even one that is not known; it must not pass for no unit.
        if (
            words is [var name, var rest]
            && Roles.ContainsKey(name)
            && heading.TrimEnd() is [.., ')' or ']']
            && unit.Length == 0
            && !Roles.ContainsKey(rest)
            && rest.Length <= 3
        )
            (words, unit) = ([name], rest);
        return new ColumnName(
            heading,
            words switch
            {
                [var only] => Roles.GetValueOrDefault(only),
                [] when isWeight => Role.Amplitude,
                _ => Role.Other,
            },
            unit
        );
    }

    public static bool IsUnit(string word) => LengthUnit.Parse(word) is not null || OtherUnits.Contains(word);

    /// <summary>The words of a heading, split at punctuation and where a capital follows a small letter, but for dB.</summary>
    [GeneratedRegex(@"dB|\p{Lu}+(?!\p{Ll}{2})|\p{Lu}?\p{Ll}+|°|[0-9]+")]
    private static partial Regex Words();
}
