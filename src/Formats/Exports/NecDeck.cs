using static System.FormattableString;

namespace ClusterOpt.Formats.Exports;

/// <summary>
/// A deck that runs as it is: a centre-fed dipole along y for each element, in free space, and the front hemisphere's pattern.
/// </summary>
internal static class NecDeck
{
    private const int Segments = 11;

    /// <summary>In wavelengths.</summary>
    private const double WireRadius = 1e-3,
        Clearance = 4 * WireRadius;

    public static IEnumerable<string> Lines(ExportedArray array)
    {
        var (elements, wavelength) = (array.Elements, array.Wavelength);
        if (Math.Abs(array.Hertz * wavelength / Text.Quantities.SpeedOfLight - 1) > 1e-3)
            throw new BadInputException(
                "NEC models radio waves in free space, and this array is for another wave speed; choose another format"
            );
        RefuseTouching(array);
        var (half, mean) = (
            array.DipoleLength * wavelength / 2,
            elements.Aggregate(default(Direction), (sum, e) => sum + e.Position) * (1.0 / elements.Length)
        );
        // Cards are short, so the array is centred to keep its digits.
        string Wire(Direction p, int tag) =>
            Invariant(
                $"GW {tag} {Segments} {p.U:G7} {p.V - half:G7} {p.W:G7} {p.U:G7} {p.V + half:G7} {p.W:G7} {WireRadius * wavelength:G4}"
            );
        return
        [
            Invariant($"CM {elements.Length} dipoles from ClusterOpt, centred on their mean"),
            "CE",
            .. elements.Select((e, i) => Wire(e.Position - mean, i + 1)),
            "GE 0",
            Invariant($"FR 0 1 0 0 {array.Hertz / 1e6:G10} 0"),
            // NEC reads a source of 0 V as 1 V, so a dead element gets none.
            .. elements
                .Index()
                .Where(e => e.Item.Weight.Magnitude > 1e-12)
                .Select(e => Invariant($"EX 0 {e.Index + 1} {Segments / 2 + 1} 0 {e.Item.Weight.Real:G7} {e.Item.Weight.Imaginary:G7}")),
            "RP 0 91 360 1000 0 0 1 1",
            "EN",
        ];
    }

    private static void RefuseTouching(ExportedArray array)
    {
        var sorted = array
            .Elements.Select((e, index) => (At: e.Position * (1 / array.Wavelength), Index: index))
            .OrderBy(e => e.At.U)
            .ToArray();
        for (var i = 0; i < sorted.Length; i++)
        {
            for (var j = i + 1; j < sorted.Length && sorted[j].At.U - sorted[i].At.U < Clearance; j++)
            {
                if (
                    sorted[j].At - sorted[i].At is var gap
                    && Math.Abs(gap.W) < Clearance
                    && Math.Abs(gap.V) < array.DipoleLength + Clearance
                )
                    throw new BadInputException(
                        $"the dipoles of elements {sorted[i].Index} and {sorted[j].Index} would touch, being "
                            + Invariant($"{Math.Abs(gap.V):0.###} wavelengths apart along y; shorten them with --dipole-length")
                    );
            }
        }
    }
}
