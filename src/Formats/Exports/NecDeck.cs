using static System.FormattableString;

namespace ClusterOpt.Formats.Exports;

/// <summary>Cards for NEC-2, which all fit its 80 columns: a centre-fed dipole along y for each element.</summary>
/// <param name="dipole">In wavelengths. At a height of 0 it stands in free space.</param>
/// <param name="segments">An odd number for each dipole.</param>
/// <param name="wavelength">In metres.</param>
internal sealed class NecDeck(Dipole dipole, int segments, double wavelength)
{
    public const int UsualMostSources = 60;

    /// <summary>A segment for a job's dipoles is at most this many wavelengths long, and there are at least seven.</summary>
    private const double LongestSegment = 0.08;

    public int Segments => segments;

    private int Feed => segments / 2 + 1;

    /// <summary>For a job's own dipoles, up to a multiple of the design frequency.</summary>
    public static NecDeck For(Dipole dipole, double highest, double wavelength) =>
        new(dipole, Math.Max((int)Math.Ceiling(dipole.Length * highest / LongestSegment) | 1, 7), wavelength);

    /// <summary>A deck that runs as it is, and asks for the front hemisphere's pattern.</summary>
    public static IEnumerable<string> Lines(ExportedArray array)
    {
        if (!Text.Quantities.IsRadio(array.Hertz * array.Wavelength))
            throw new BadInputException(
                "NEC models radio waves in free space, and this array is for another wave speed; choose another format"
            );
        var mean = array.Elements.Aggregate(default(Direction), (sum, e) => sum + e.Position) * (1.0 / array.Elements.Length);
        Direction[] centres = [.. array.Elements.Select(e => (e.Position - mean) * (1 / array.Wavelength))];
        if (array.Dipole is not null && new ArrayGeometry(centres).IsCurved)
            throw new BadInputException(
                "NEC's ground is flat, and these dipoles stand on a curve; export a copy of elements.csv for free space"
            );
        var dipole = array.Dipole ?? new Dipole(array.DipoleLength ?? 0.5, 1e-3, 0);
        if (Dipole.Touching(centres, dipole.Length, dipole.Clearance) is var (first, second))
        {
            throw new BadInputException(
                $"the dipoles of elements {first} and {second} would touch, being "
                    + Invariant($"{Math.Abs(centres[first].V - centres[second].V):0.###} wavelengths apart along y; shorten them with ")
                    + (array.Dipole is null ? "--dipole-length" : "element.dipole.length")
            );
        }
        var deck = array.Dipole is null ? new NecDeck(dipole, 11, array.Wavelength) : For(dipole, 1, array.Wavelength);
        return
        [
            Invariant($"CM {centres.Length} dipoles from ClusterOpt, centred on their mean"),
            .. array.Dipole is null ? [] : (string[])["CM Each source has the impedance that matches a lone dipole over this ground"],
            .. deck.Structure(centres, 1, array.Dipole?.Coupling.Source),
            .. deck.Sources([.. array.Elements.Select(e => e.Weight)]),
            "RP 0 91 360 1000 0 0 1 1",
            "EN",
        ];
    }

    /// <summary>
    /// The wires at centres in wavelengths, the ground, a multiple of the design frequency, and any impedance behind each feed.
    /// </summary>
    public IEnumerable<string> Structure(Direction[] centres, double frequency, Complex? source)
    {
        // Short waves are written in millimetres, so that a hundred-thousandth of a wavelength takes few digits.
        var unit = wavelength < 0.1 ? 1e-3 : 1;
        var scale = wavelength / unit;
        string Length(double wavelengths) =>
            Invariant($"{Math.Round(wavelengths * scale, Math.Clamp(5 - (int)Math.Log10(10 * scale) + 1, 0, 5)) + 0:0.#####}");
        yield return "CE";
        foreach (var (n, (x, y, z)) in centres.Index())
        {
            var (across, up) = (Length(x), Length(z + dipole.Height));
            var (from, to) = (Length(y - dipole.Length / 2), Length(y + dipole.Length / 2));
            yield return Invariant($"GW {n + 1} {segments} {across} {from} {up} {across} {to} {up} {dipole.Radius * scale:G4}");
        }
        if (unit != 1)
            yield return Invariant($"GS 0 0 {unit}");
        foreach (var card in dipole.Height > 0 ? ["GE 1", "GN 1"] : (string[])["GE 0"])
            yield return card;
        yield return Invariant($"FR 0 1 0 0 {frequency * Text.Quantities.SpeedOfLight / wavelength / 1e6:G10} 0");
        for (var tag = 1; tag <= centres.Length && source is { } load; tag++)
            yield return Invariant($"LD 4 {tag} {Feed} {Feed} {load.Real:0.####} {load.Imaginary:0.####}");
    }

    /// <summary>NEC reads a source of 0 V as 1 V, so a dead element gets none.</summary>
    public IEnumerable<string> Sources(Complex[] volts) =>
        volts
            .Index()
            .Where(e => e.Item.Magnitude > 1e-12)
            .Select(e => Invariant($"EX 0 {e.Index + 1} {Feed} 0 {e.Item.Real:G7} {e.Item.Imaginary:G7}"));
}
