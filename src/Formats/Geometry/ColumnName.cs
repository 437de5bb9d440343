using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

internal enum Role
{
    Other,
    X,
    Y,
    Z,
    NormalX,
    NormalY,
    NormalZ,
    NormalTheta,
    NormalPhi,
    Longitude,
    Latitude,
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
    public static readonly ColumnName Unnamed = new("", Role.Other, "");

    private static readonly Dictionary<string, Role> Roles = new (Role Role, string Words)[]
    {
        (Role.X, "x e east easting xpos posx"),
        (Role.Y, "y n north northing ypos posy"),
        (Role.Z, "z up zpos posz height h elev elevation alt altitude"),
        (Role.NormalX, "nx normx normalx"),
        (Role.NormalY, "ny normy normaly"),
        (Role.NormalZ, "nz normz normalz"),
        (Role.Longitude, "lon long lng longitude"),
        (Role.Latitude, "lat latitude"),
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

    private static readonly string[] Fillers = "pos position coord coordinate loc location offset element in part linear local".Split(' ');

    private static readonly string[] OtherUnits = ["db", "deg", "degree", "degrees", "°", "rad", "radian", "radians"];

    /// <summary>Words of headings whose columns are surely no coordinates.</summary>
    private static readonly string[] Asides = (
        "name id no nr num number index idx serial label pin channel ch port group tile row col column type note comment skip ignore "
        + "diameter diam size width radius error err sigma std rms tolerance delay time date frequency freq polarisation polarization "
        + "pol rotation rot normal azimuth az phi gamma enabled active flag temperature sensitivity cable count"
    ).Split(' ');

    /// <summary>The heading's words, without its unit and fillers.</summary>
    public string[] Words { get; private init; } = [];

    /// <summary>The words around the one that gave the role, as "itrf" in ITRF-X. A plain heading for that role comes first.</summary>
    public string Qualifier { get; private init; } = "";

    public bool IsMetric => LengthUnit.Parse(Unit)?.Metres is not null;
    public bool IsAxis => Role is Role.X or Role.Y or Role.Z or Role.Longitude or Role.Latitude;
    public bool IsAside => Words.Any(Asides.Contains) || Unit is "db" or "deg" or "°" or "rad";

    /// <summary>Such as "height", which could also be the element's size or an angle.</summary>
    public bool IsHeight => Role == Role.Z && !Words.Any(word => word.Contains('z') || word == "up");

    public static ColumnName Parse(string heading)
    {
        var words = Word().Matches(heading[..Math.Min(heading.Length, 200)]).Select(match => match.Value.ToLowerInvariant()).ToList();
        var unit = words.Skip(1).LastOrDefault(IsUnit) ?? (words is [_, .., "in"] ? "inch" : "");
        words.RemoveAll(word => word == unit || Fillers.Contains(word));
        var isWeight = words.RemoveAll(WeightWords.Contains) > 0;
        // A bracket after the name holds a unit, even one that is not known; it must not pass for no unit.
        if (words is [var name, { Length: <= 3 } rest] && Roles.ContainsKey(name) && !Roles.ContainsKey(rest) && unit.Length == 0)
            (words, unit) = heading.TrimEnd() is [.., ')' or ']'] ? ([name], rest) : (words, unit);
        var plain = new ColumnName(heading, Role.Other, unit) { Words = [.. words] };
        return words switch
        {
            [var only] => plain with { Role = Roles.GetValueOrDefault(only) },
            ["n" or "norm" or "normal", ("x" or "y" or "z") and var axis] => plain with { Role = Roles[$"n{axis}"], Words = ["normal"] },
            ["normal", "theta"] => plain with { Role = Role.NormalTheta },
            ["normal", "phi"] => plain with { Role = Role.NormalPhi },
            [] => plain with { Role = isWeight ? Role.Amplitude : Role.Other },
            _ when !plain.Words.Any(Asides.Contains) && words.FindAll(Roles.ContainsKey) is [var key] => plain with
            {
                Role = Roles[key],
                Qualifier = string.Join(' ', words.Where(word => word != key)),
            },
            _ => plain,
        };
    }

    /// <summary>The names in a row of headings, where each may depend on the others: N is north only beside east.</summary>
    public static ColumnName[] Together(IEnumerable<ColumnName> row)
    {
        var names = row.ToArray();
        bool Has(params string[] words) => names.Any(name => name.Words.Any(words.Contains));
        var isCompass = Has("e", "east", "easting") && Has("n", "north", "northing");
        return Array.ConvertAll(names, name => name switch
            {
                { Role: Role.U } when isCompass => name with { Role = Role.Z, Words = ["up"] },
                { Role: Role.X or Role.Y } when !isCompass && name.Words.Any(word => word is "e" or "n") => name with { Role = Role.Other },
                { IsHeight: true, IsAside: true } => name with { Role = Role.Other },
                _ => name,
            });
    }

    public static bool IsUnit(string word) => (word != "in" && LengthUnit.Parse(word) is not null) || OtherUnits.Contains(word);

    /// <summary>The words of a heading, split at punctuation and where a capital follows a small letter, but for dB.</summary>
    [GeneratedRegex(@"dB|(?:Re|Im|Up|N[xyzor]|Az|Id|Ch)(?!\p{Ll})|\p{Lu}+(?!\p{Ll}{2})|\p{Lu}?\p{Ll}+|°|[0-9]+")]
    private static partial Regex Word();
}
