using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

/// <summary>Reads the numbers of one table, whose decimal mark is settled once from all its cells.</summary>
internal sealed partial class NumberText
{
    private readonly bool _commaGroups,
        _pointGroups;

    /// <param name="cells">Every cell of the table.</param>
    /// <param name="expectComma">Whether the separator, a semicolon, already suggests decimal commas.</param>
    public NumberText(IEnumerable<string> cells, bool expectComma)
    {
        bool sureComma = false,
            surePoint = false;
        string? doubtful = null;
        foreach (
            var cell in cells
                .Select(cell => WithoutUnit(cell).Number)
                .Where(cell => cell.AsSpan().ContainsAny('.', ',') && Plain().IsMatch(cell))
        )
        {
            var isComma = cell[cell.LastIndexOfAny(['.', ','])] == ',';
            if (!Grouped().IsMatch(cell))
                (sureComma, surePoint) = (sureComma || isComma, surePoint || !isComma);
            else if (isComma)
                doubtful ??= cell;
        }
        (_commaGroups, _pointGroups, HasDecimalComma) = (
            surePoint && !sureComma,
            sureComma && !surePoint,
            sureComma || (expectComma && doubtful is not null && !surePoint)
        );
        Ambiguous = sureComma || surePoint || expectComma ? null : doubtful;
    }

    public bool HasDecimalComma { get; }

    /// <summary>A cell such as 1,250 in a table where nothing tells a decimal comma from a thousands separator.</summary>
    public string? Ambiguous { get; }

    /// <summary>Whether the cell was meant as a number, even if it is not a usable one.</summary>
    public static bool LooksNumeric(string cell) =>
        cell.Length > 0
        && (
            Plain().IsMatch(WithoutUnit(cell).Number)
            || ComplexNumber().IsMatch(cell)
            || cell.TrimStart('-', '+').ToLowerInvariant() is "nan" or "inf" or "infinity"
        );

    /// <summary>A cell for a number that is already known. It cannot be mistaken for one with a thousands separator.</summary>
    public static string Of(double value) =>
        value.ToString("R", System.Globalization.CultureInfo.InvariantCulture) is var text && Grouped().IsMatch(text) ? text + "0" : text;

    /// <summary>Splits a cell such as "20.4 mm" or "-90deg". The unit is in small letters, and empty if there is none.</summary>
    public static (string Number, string Unit) WithoutUnit(string cell) =>
        cell is [_, .., not (>= '0' and <= '9')] && UnitAtEnd().Match(cell) is { Success: true } unit
            ? (cell[..unit.Index], unit.Groups[1].Value.ToLowerInvariant())
            : (cell, "");

    public double? Real(string cell)
    {
        if (!Plain().IsMatch(cell))
            return null;
        var mark = cell.LastIndexOfAny(['.', ',']);
        var isWhole = mark < 0 || (Grouped().IsMatch(cell) && (cell[mark] == ',' ? _commaGroups : _pointGroups));
        var digits = isWhole ? cell : cell[..mark];
        return Quantities.TryNumber(
            (digits.Replace(",", "").Replace(".", "") + (isWhole ? "" : "." + cell[(mark + 1)..])).Replace('d', 'e').Replace('D', 'e'),
            out var value
        )
            ? value
            : null;
    }

    /// <summary>1.5-2j, (1.5-2j) as NumPy writes it, 1.5-2i as MATLAB does, or a real number.</summary>
    public Complex? Complex(string cell) =>
        ComplexNumber().Match(cell) is { Success: true } parts
            ? (parts.Groups[1].Success ? Real(parts.Groups[1].Value) : 0, Real(parts.Groups[2].Value.Replace(" ", "").Replace("+-", "-")))
                is ({ } re, { } im)
                ? new Complex(re, im)
                : null
            : Real(cell);

    [GeneratedRegex(
        @"^[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+|[0-9]{1,3}(?:,[0-9]{3})+\.[0-9]+|[0-9]{1,3}(?:\.[0-9]{3})+,[0-9]+)(?:[eEdD][-+]?[0-9]+)?$",
        RegexOptions.NonBacktracking
    )]
    private static partial Regex Plain();

    [GeneratedRegex(
        "(?<=[0-9.]) ?([kcmuµμ]?m|meters?|metres?|in|inch|mil|ft|wavelengths?|lambda|λ|deg|degrees|°|rad|dBi?|[mu]?[VW])$",
        RegexOptions.RightToLeft
    )]
    private static partial Regex UnitAtEnd();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();

    [GeneratedRegex(
        @"^\(?(?:([-+]?[0-9.,]{1,40}(?:[eE][-+]?[0-9]{1,4})?) ?(?=[-+]))?((?:\+?-|\+)? ?[0-9.,]{1,40}(?:[eE][-+]?[0-9]{1,4})?)[ijIJ]\)?$"
    )]
    private static partial Regex ComplexNumber();
}
