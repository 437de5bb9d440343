using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Solvers;

/// <summary>
/// The currents that NEC finds on an array of a job's dipoles, each behind a source that matches a lone one in NEC itself.
/// </summary>
internal sealed class NecSolver
{
    private readonly NecDeck _deck;
    private readonly Func<string, string> _run;

    /// <param name="dipole">The wires.</param>
    /// <param name="highest">The highest frequency that will be solved.</param>
    /// <param name="run">Gives NEC's output for a deck.</param>
    public NecSolver(Dipole dipole, double highest, Func<string, string> run)
    {
        (_deck, _run) = (NecDeck.For(dipole, highest, wavelength: 1), run);
        var lone = Solve(
            [default],
            1,
            null,
            [
                [1],
            ]
        )[0];
        Source = Complex.Conjugate(1 / lone[lone.Length / 2]);
    }

    public Complex Source { get; }

    /// <summary>Every segment's current for each set of drives in volts. One run factors the matrix for all.</summary>
    public Complex[][] Currents(Direction[] centres, double frequency, Complex[][] drives) => Solve(centres, frequency, Source, drives);

    /// <summary>A row has ten cells, with the current's real and imaginary parts in the seventh and eighth.</summary>
    private static Complex[] ReadCurrents(string table)
    {
        var currents = new List<Complex>();
        foreach (var line in table.Split('\n'))
        {
            var cells = line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            var isRow = cells.Length == 10 && cells[0] == $"{currents.Count + 1}";
            if (isRow && Quantities.TryNumber(cells[6], out var re) && Quantities.TryNumber(cells[7], out var im))
                currents.Add(new(re, im));
        }
        return [.. currents];
    }

    private Complex[][] Solve(Direction[] centres, double frequency, Complex? source, Complex[][] drives)
    {
        string[] cards =
        [
            "CM ClusterOpt",
            .. _deck.Structure(centres, frequency, source),
            .. drives.SelectMany(volts => _deck.Sources(volts).Append("XQ")),
            "EN",
        ];
        var tables = _run(string.Concat(cards.Select(card => card + "\n"))).Split("CURRENTS AND LOCATION")[1..];
        var currents = Array.ConvertAll(tables, ReadCurrents);
        return currents.Length == drives.Length && currents.All(set => set.Length == centres.Length * _deck.Segments)
            ? currents
            : throw new OperationFailedException(
                "nec2c gave no table of currents for these dipoles; check that its version is 1.3 or later"
            );
    }
}
