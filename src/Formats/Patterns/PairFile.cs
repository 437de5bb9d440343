using System.Text.RegularExpressions;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>A solver's sweep of two elements: a table of dx, dy, S21, and perhaps S11 and the frequency.</summary>
internal sealed partial class PairFile
{
    private readonly UserFile _file;
    private readonly TextTable _table;
    private readonly string[] _headings;
    private readonly SortedSet<int> _used = [];

    private PairFile(UserFile file)
    {
        (_file, _table) = (file, TextTable.Read(file));
        _table.RefuseLongRows(_table.Width);
        _headings = _table.Headings(cells => cells.Any(cell => Offset().IsMatch(cell)))
            ?? throw file.Error("no heading names dx; head the columns as in 'dx (mm),dy (mm),s21_re,s21_im'");
    }

    /// <param name="file">The sweep.</param>
    /// <param name="unit">That of the offsets, if their headings have none. Without either they are in wavelengths.</param>
    /// <param name="hertz">The job's frequency.</param>
    /// <param name="wavelength">Its wavelength in metres.</param>
    /// <param name="isDual">Whether the elements are slots or patches.</param>
    public static (PairSweep Sweep, string Note) Read(UserFile file, LengthUnit? unit, double? hertz, double? wavelength, bool isDual)
    {
        var reader = new PairFile(file);
        var (dx, name) = reader.Lengths("x", unit, wavelength) ?? throw file.Error("there is no column dx; name it so");
        var dy = reader.Lengths("y", unit, wavelength)?.Values;
        var mutual = reader.Parameter("21")
            ?? reader.Parameter("12")
            ?? throw file.Error("no columns hold S21; head them s21_re and s21_im, or s21_db and s21_deg");
        var (own, frequencies) = (reader.Parameter("11"), reader.Frequencies(hertz));
        try
        {
            var sweep = new PairSweep(
                [.. dx.Select((x, i) => new PairSample(new(x, dy?[i] ?? 0), frequencies?[i] ?? 1, mutual[i], own?[i] ?? 0))],
                isDual
            );
            return (sweep, reader.Note(sweep, name, hasReflection: own is not null));
        }
        catch (InvalidJobException error)
        {
            throw file.Error(error.Message);
        }
    }

    [GeneratedRegex(@"^\W*(?:d|delta|offset)[ _]?([xy])(?:[\s_(\[]+(\p{L}*)\W*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Offset();

    /// <summary>As in s21_re, "S21 (dB)", "dB(S(2,1))" or "ang_deg(S(Port2,Port1))".</summary>
    [GeneratedRegex(@"s[\W_]*(?:port)?([12])[\W_]*(?:port)?([12])", RegexOptions.IgnoreCase)]
    private static partial Regex ParameterName();

    [GeneratedRegex("[a-z]+")]
    private static partial Regex Word();

    private int? Column(Func<string, bool> fits)
    {
        int[] found = [.. Enumerable.Range(0, _headings.Length).Where(i => fits(_headings[i]))];
        if (found is [var first, var second, ..])
            throw _file.Error($"the columns {Label(first)} and {Label(second)} look alike; rename or remove one");
        _used.UnionWith(found);
        return found is [var only] ? only : null;
    }

    private string Label(int column) => Quantities.Quote(_headings[column]);

    private double[] Values(int column) => [.. _table.Rows.Select(row => _table.Real(row, column))];

    private (double[] Values, string Unit)? Lengths(string axis, LengthUnit? given, double? wavelength)
    {
        if (Column(heading => Offset().Match(heading).Groups[1].Value.Equals(axis, StringComparison.OrdinalIgnoreCase)) is not { } column)
            return null;
        var named = Offset().Match(_headings[column]).Groups[2].Value;
        var unit =
            named.Length == 0
                ? given ?? LengthUnit.Wavelength
                : LengthUnit.Parse(named)
                    ?? throw _file.Error($"the unit of {Label(column)} is not one of {string.Join(", ", LengthUnit.Names)}");
        if (given is not null && given != unit)
            throw _file.Error(
                $"its heading says {unit.Name}, but the key 'unit' says {given.Name}; leave that out, or correct the heading"
            );
        var scale = unit.InWavelengths(wavelength)
            ?? throw _file.Error($"the offsets are in {unit.Name}, so the job needs its frequency; add it");
        return (Array.ConvertAll(Values(column), value => value * scale), unit.Metres is null ? "wavelengths" : unit.Name);
    }

    /// <summary>From real and imaginary parts, from a size and a phase, or from one column of complex numbers.</summary>
    private Complex[]? Parameter(string ports)
    {
        string[]? Words(string heading) =>
            ParameterName().Match(heading) is { Success: true } name && name.Groups[1].Value + name.Groups[2].Value == ports
                ? [.. Word().Matches(heading.Remove(name.Index, name.Length).ToLowerInvariant()).Select(word => word.Value)]
                : null;
        int? Part(params string[] names) => Column(heading => Words(heading)?.Any(names.Contains) == true);
        if (Part("re", "real") is { } re && Part("im", "imag", "imaginary") is { } im)
            return [.. Values(re).Zip(Values(im), (a, b) => new Complex(a, b))];
        if (Part("phase", "ang", "angle", "arg", "deg", "rad") is { } phase)
        {
            var turn = Words(_headings[phase])?.Contains("rad") == true ? Math.Tau : 360;
            var sizes =
                Part("db") is { } level ? Array.ConvertAll(Values(level), Scalars.FromAmplitudeDb)
                : Part("mag", "magnitude", "abs", "amplitude") is { } size ? Values(size)
                : throw _file.Error($"S{ports} has a phase but no size; head that s{ports}_db or s{ports}_mag");
            return [.. sizes.Zip(Values(phase), (magnitude, angle) => magnitude * Phasors.Of(angle / turn))];
        }
        Complex[]? whole = Column(heading => Words(heading) is []) is { } column
            ? [.. _table.Rows.Select(row => _table.Complex(row, column))]
            : null;
        return whole?.Any(value => value.Imaginary != 0) == true ? whole
            : _headings.Any(heading => Words(heading) is not null)
                ? throw _file.Error($"S{ports} has no phase; give s{ports}_re and s{ports}_im, or s{ports}_db and s{ports}_deg")
            : null;
    }

    /// <summary>As multiples of the job's. One frequency needs none in the job.</summary>
    private double[]? Frequencies(double? hertz)
    {
        if (Column(heading => new PatternHeading(heading).IsFrequency) is not { } column)
            return null;
        var values = Values(column);
        if (hertz is not { } own)
            return values.Distinct().Count() == 1
                ? null
                : throw _file.Error("it has several frequencies, so the job needs one; add frequency");
        var unit = new PatternHeading(_headings[column]).FrequencyUnit
            ?? (
                values.All(value => value > own / 10)
                    ? 1
                    : throw _file.Error($"{Label(column)} has no unit; head it as 'frequency (GHz)' is")
            );
        return Array.ConvertAll(values, value => value * unit / own);
    }

    private string Note(PairSweep sweep, string unit, bool hasReflection)
    {
        int[] unused = [.. Enumerable.Range(0, _headings.Length).Except(_used)];
        return $"Read {Path.GetFileName(_file.Name)} as {_table.Dialect}: {_table.Rows.Count} pairs in {unit}, from "
            + $"{Headline.Number(sweep.InnerRadius)} to {Headline.Number(sweep.OuterRadius)} wavelengths apart"
            + (unused.Length > 0 ? $" (not used: {string.Join(", ", unused.Take(12).Select(Label))})." : ".")
            + (sweep.IsMirrored ? " Its quadrant is mirrored into the others." : "")
            + (hasReflection ? "" : " It has no S11, so the ports are taken as matched.");
    }
}
