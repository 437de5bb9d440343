using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>The lines of a solver's output that are not empty, read one after another.</summary>
internal sealed class PatternLines(UserFile file, string text)
{
    /// <summary>Solvers write this level, or a lower one, for no field at all.</summary>
    private const double NothingDb = -199;

    private static readonly char[] Separators = [' ', '\t', ',', ';'];

    private int _position;

    public int Number { get; private set; }
    public string Text { get; private set; } = "";
    public string[] Cells => Text.Split(Separators, StringSplitOptions.RemoveEmptyEntries);
    public bool StartsWithNumber => Cells is [var first, ..] && Quantities.TryNumber(first, out _);

    public static double FromDb(double level) => level <= NothingDb ? 0 : Scalars.FromAmplitudeDb(level);

    public bool Next()
    {
        while (_position < text.Length)
        {
            var end = text.IndexOf('\n', _position) is >= 0 and var found ? found : text.Length;
            (Text, _position, Number) = (text.AsSpan(_position..end).Trim().ToString(), end + 1, Number + 1);
            if (Text.Length > 10_000)
                throw Error("this line is too long for a row of a pattern");
            if (Text.AsSpan().ContainsAnyExcept(Separators))
                return true;
        }
        Text = "";
        return false;
    }

    /// <summary>The line's first so many numbers. It must have all its cells.</summary>
    public double[] Numbers(int count, int? leastCells = null, int? mostCells = null)
    {
        var cells = Cells;
        if (cells.Length < (leastCells ?? count))
            throw CutShort($"this row has {cells.Length} values where {leastCells ?? count} belong");
        if (cells.Length > (mostCells ?? leastCells ?? count))
            throw Error($"this row has {cells.Length} values where {leastCells ?? count} belong; export it with decimal points");
        return Array.ConvertAll(cells[..count], Value);
    }

    public double[] LastNumbers(int count) =>
        Array.ConvertAll(Cells[^count..], cell => cell.All(char.IsLetter) ? throw CutShort("this row lacks its end") : Value(cell));

    public BadInputException Error(string message) => file.Error(Math.Max(Number, 1), message);

    public BadInputException CutShort(string evidence) => Error($"the file is cut short: {evidence}; export it again");

    private double Value(string cell) =>
        Quantities.TryNumber(cell, out var value) ? value : throw Error($"{Quantities.Quote(cell)} is not a finite number; correct it");
}
