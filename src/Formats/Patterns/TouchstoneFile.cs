using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>S-parameters in Touchstone's version 1 or 2.</summary>
internal sealed partial class TouchstoneFile
{
    private const int MostPorts = 2500;

    private readonly UserFile _file;
    private readonly List<double> _values = [];

    /// <summary>Where the rows with an odd number of values begin. Those hold a frequency.</summary>
    private readonly List<int> _oddRows = [];

    private double _unit = 1e9;
    private string _format = "ma",
        _matrix = "full";
    private bool _isVersionTwo,
        _hasOptions,
        _listsColumnsFirst = true;
    private int? _ports,
        _announced;

    public TouchstoneFile(UserFile file)
    {
        _file = file;
        ReadLines();
        Ports = _ports ?? PortsOfVersionOne();
        var width = 1 + (_matrix == "full" ? 2 * Ports * Ports : Ports * (Ports + 1));
        var rows = new List<double[]>();
        for (var at = 0; at < _values.Count; at += width)
        {
            if (rows.Count > 0 && _values[at] <= rows[^1][0])
            {
                // A two-port file of version 1 goes on with its noise, from a lower frequency.
                if (Ports == 2 && !_isVersionTwo && (_values.Count - at) % 5 == 0)
                    break;
                throw file.Error(
                    $"its values do not form matrices of {Ports} ports at rising frequencies; check the file's ending, .s{Ports}p"
                );
            }
            if (at + width > _values.Count)
                throw file.Error(
                    $"the file is cut short: its last matrix of {Ports} ports lacks {at + width - _values.Count} values; export it again"
                );
            rows.Add([.. _values[at..(at + width)]]);
        }
        if (rows.Count == 0 || rows.Count != (_announced ?? rows.Count))
            throw file.Error($"it has {rows.Count} frequencies{(_announced is { } n ? $", and announces {n}" : "")}; export it again");
        Hertz = [.. rows.Select(row => row[0] * _unit)];
        Matrices = [.. rows.Select(Matrix)];
    }

    public int Ports { get; }
    public double[] Hertz { get; }

    /// <summary>Row by row.</summary>
    public Complex[][] Matrices { get; }

    public string Description =>
        $"Touchstone {(_isVersionTwo ? 2 : 1)}: {Ports} ports "
        + (Hertz is [var only] ? $"at {Headline.Hertz(only)}" : $"at {Hertz.Length} frequencies up to {Headline.Hertz(Hertz[^1])}");

    [GeneratedRegex(@"\.s([0-9]{1,4})p$", RegexOptions.IgnoreCase)]
    private static partial Regex Ending();

    [GeneratedRegex(@"^\[([^\]]*)\]\s*(.*)$")]
    private static partial Regex Keyword();

    private void ReadLines()
    {
        var (number, isData) = (0, true);
        foreach (var whole in _file.Text().AsSpan().EnumerateLines())
        {
            var line = (whole.IndexOf('!') is >= 0 and var comment ? whole[..comment] : whole).Trim();
            number++;
            if (line is ['#', .. var options])
                ReadOptions(options.ToString(), number);
            else if (line is ['[', ..])
                isData = ReadKeyword(Keyword().Match(line.ToString()), number);
            else if (isData && !line.IsEmpty)
                ReadValues(line, number);
        }
    }

    private void ReadValues(ReadOnlySpan<char> line, int number)
    {
        var first = _values.Count;
        foreach (var cell in line.SplitAny(" \t"))
        {
            if (line[cell].ToString() is not { Length: > 0 } text)
                continue;
            _values.Add(
                _hasOptions && Quantities.TryNumber(text, out var value)
                    ? value
                    : throw _file.Error(
                        number,
                        _hasOptions
                            ? $"{Quantities.Quote(text)} is not a finite number; export the file with decimal points"
                            : "this is not a Touchstone file: no line such as '# GHz S MA R 50' comes before the values"
                    )
            );
        }
        if ((_values.Count - first) % 2 == 1)
            _oddRows.Add(first);
    }

    /// <summary>Only the first line of options counts.</summary>
    private void ReadOptions(string line, int number)
    {
        foreach (var word in _hasOptions ? [] : line.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (word is "hz" or "khz" or "mhz" or "ghz")
                _unit = Quantities.Frequency($"1 {word}") ?? 0;
            else if (word is "ma" or "db" or "ri")
                _format = word;
            else if (word is not ("s" or "r") && !Quantities.TryNumber(word, out _))
                throw _file.Error(number, $"only S-parameters are read, and this line says {Quantities.Quote(word)}; export S-parameters");
        }
        _hasOptions = true;
    }

    /// <summary>Returns whether the matrices follow.</summary>
    private bool ReadKeyword(Match keyword, int number)
    {
        var (name, value) = (keyword.Groups[1].Value.Trim().ToLowerInvariant(), keyword.Groups[2].Value.ToLowerInvariant());
        int Count(int most) =>
            int.TryParse(value, out var count) && count >= 1 && count <= most
                ? count
                : throw _file.Error(number, $"the {name} must be from 1 to {most}");
        _isVersionTwo = true;
        if (name == "number of ports")
            _ports = Count(MostPorts);
        else if (name == "number of frequencies")
            _announced = Count(1_000_000);
        else if (name == "two-port data order")
            _listsColumnsFirst = value == "21_12";
        else if (name == "matrix format")
            _matrix = value is "full" or "lower" or "upper"
                ? value
                : throw _file.Error(number, "the matrix format must be Full, Lower or Upper");
        else if (name == "mixed-mode order")
            throw _file.Error(number, "mixed-mode parameters are not read; export single-ended ones");
        return name == "network data";
    }

    /// <summary>
    /// Version 1 says it in the file's ending alone. Without that, the first matrix ends where the next frequency stands.
    /// </summary>
    private int PortsOfVersionOne()
    {
        if (
            Ending().Match(_file.Name) is { Success: true } ending
            && int.TryParse(ending.Groups[1].ValueSpan, out var named)
            && named is > 0 and <= MostPorts
        )
            return named;
        var ports = Math.Sqrt(((_oddRows.Count > 1 ? _oddRows[1] : _values.Count) - 1) / 2.0);
        return double.IsInteger(ports) && ports >= 1
            ? (int)ports
            : throw _file.Error("the number of its ports is not clear; give the file its usual ending, such as .s16p");
    }

    private Complex[] Matrix(double[] row)
    {
        var (matrix, at) = (new Complex[Ports * Ports], 1);
        for (var i = 0; i < Ports; i++)
        {
            for (var j = _matrix == "upper" ? i : 0; j < (_matrix == "lower" ? i + 1 : Ports); j++, at += 2)
            {
                var value =
                    _format == "ri"
                        ? new Complex(row[at], row[at + 1])
                        : (_format == "db" ? Scalars.FromAmplitudeDb(row[at]) : row[at]) * Phasors.Of(row[at + 1] / 360);
                if (!(value.Magnitude <= 1.1))
                    throw _file.Error(
                        $"|S{i + 1},{j + 1}| is {value.Magnitude:G3}, which no passive array has; check the format in the line with #"
                    );
                var isTransposed = Ports == 2 && _listsColumnsFirst;
                if (_matrix != "full" || !isTransposed)
                    matrix[i * Ports + j] = value;
                if (_matrix != "full" || isTransposed)
                    matrix[j * Ports + i] = value;
            }
        }
        return matrix;
    }
}
