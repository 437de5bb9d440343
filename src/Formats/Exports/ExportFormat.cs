using System.Globalization;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Exports;

/// <summary>Another program's layout for an array. Phases are those applied, as in our own files.</summary>
internal sealed record ExportFormat(string Name, string Extension, Func<ExportedArray, IEnumerable<string>> Lines)
{
    public static readonly ExportFormat[] All =
    [
        new("hfss", ".txt", Hfss),
        new("cst", ".tsv", Cst),
        new("feko", ".txt", array =>
            array.Elements.Select(e => Row(" ", e.Position.U, e.Position.V, e.Position.W, e.Weight.Magnitude, e.PhaseDeg))
        ),
        new("nec", ".nec", NecDeck.Lines),
        new("matlab", ".m", Matlab),
        new("acoular", ".xml", Acoular),
        new("dxf", ".dxf", DxfDrawing.Lines),
        new("pcb", ".csv", Pcb),
    ];

    public static ExportFormat Named(string name) =>
        Array.Find(All, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new BadInputException($"{Quantities.Quote(name)} is not one of {string.Join(", ", All.Select(format => format.Name))}");

    /// <summary>Adding zero turns −0 into 0.</summary>
    public static string Number(double value) => (value + 0).ToString("G12", CultureInfo.InvariantCulture);

    /// <summary>Only a drawing or a board can show a radar's two sides together.</summary>
    public string Write(ExportedArray array) =>
        Name is not ("dxf" or "pcb") && array.Elements.DistinctBy(element => element.Layer).Skip(1).Any()
            ? throw new BadInputException($"a radar has two arrays, and {Name} takes one; export transmit.csv and receive.csv in turn")
            : string.Concat(Lines(array).Select(line => line + "\n"));

    /// <summary>What this format leaves out of this array, or what its reader should know.</summary>
    public IEnumerable<string> Remarks(ExportedArray array)
    {
        if (
            Name is "acoular" or "dxf" or "pcb"
            && array.Elements.Any(element => (element.Weight - array.Elements[0].Weight).Magnitude > 1e-9)
        )
            yield return "This format holds positions only, so the weights are not in it.";
        if (Name != "dxf" && array.Tiles.Length > 0)
            yield return "This format does not say which elements belong together; elements.csv and dxf do.";
        if (Name is "hfss" or "feko" or "nec" or "acoular" && array.HasNormals)
            yield return "This format cannot turn elements, so the normals are not in it; cst, matlab and dxf have them.";
        if (Name == "feko")
            yield return "Feko's macro takes bare rows, so the file names no unit: positions are in metres, and phases in degrees.";
        if (Name == "nec" && array.Elements.Length > NecDeck.UsualMostSources)
            yield return $"warning: builds of NEC-2 in Fortran allow {NecDeck.UsualMostSources} to 240 sources, and this "
                + $"deck has {array.Elements.Length}; nec2c has no such limit";
    }

    private static string Row(string separator, params double[] values) => string.Join(separator, values.Select(Number));

    /// <summary>HFSS takes bare lengths in the model's units and bare phases in radians, so every cell has its unit.</summary>
    private static IEnumerable<string> Hfss(ExportedArray array) =>
        [
            "! A custom array definition from ClusterOpt",
            $"{array.Elements.Length}",
            .. array.Elements.Select(e =>
                $"{Row("mm ", 1000 * e.Position.U, 1000 * e.Position.V, 1000 * e.Position.W, e.Weight.Magnitude)} {Number(e.PhaseDeg)}deg"
            ),
        ];

    private static IEnumerable<string> Cst(ExportedArray array) =>
        [
            "# unit: meters",
            $"# design frequency: {array.Hertz.ToString("0.###", CultureInfo.InvariantCulture)} Hz",
            "# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma",
            .. array.Elements.Select(
                (e, i) =>
                    Row(
                        "\t",
                        i + 1,
                        e.Position.U,
                        e.Position.V,
                        e.Position.W,
                        e.Weight.Magnitude,
                        e.PhaseDeg,
                        e.Normal.PhiDegrees,
                        e.Normal.ThetaDegrees,
                        0
                    )
            ),
        ];

    private static IEnumerable<string> Matlab(ExportedArray array) =>
        [
            "% An array from ClusterOpt. Each row has x, y and z in metres, and a weight's real and imaginary parts.",
            "elements = [",
            .. array.Elements.Select(e => "    " + Row(" ", e.Position.U, e.Position.V, e.Position.W, e.Weight.Real, e.Weight.Imaginary)),
            "];",
            $"frequency = {Number(array.Hertz)};",
            $"speed = {Number(array.Hertz * array.Wavelength)};",
            "% The normals, as azimuth and elevation, turn boresight from +x. Taper is applied as it is; pattern conjugates its Weights.",
            .. array.HasNormals
                ? ["normals = [", .. array.Elements.Select(e => "    " + Row(" ", e.Normal.PhiDegrees, 90 - e.Normal.ThetaDegrees)), "];"]
                : (string[])[],
            $"array = phased.ConformalArray('ElementPosition', elements(:, 1:3).', "
                + $"'ElementNormal', {(array.HasNormals ? "normals.'" : "[0; 90]")}, ...",
            "    'Taper', complex(elements(:, 4), elements(:, 5)));",
            "% pattern(array, frequency, 'PropagationSpeed', speed)",
        ];

    /// <summary>A pick-and-place table, seen from the side that radiates.</summary>
    private static IEnumerable<string> Pcb(ExportedArray array) =>
        array.HasNormals || ArrayGeometry.Range(array.Elements.Select(e => e.Position), Direction.Broadside) > 1e-3 * array.Wavelength
            ? throw new BadInputException("pcb: a board lies in the x-y plane, and these elements do not; export dxf, which has heights")
            :
            [
                "Designator,Mid X (mm),Mid Y (mm),Layer,Rotation",
                .. array.Elements.Select(e =>
                    $"{e.Label},{Millimetres(e.Position.U)},{Millimetres(e.Position.V)},Top,{Number(Math.Round(e.RotationDeg, 4))}"
                ),
            ];

    /// <summary>To a nanometre, and never with an exponent.</summary>
    private static string Millimetres(double metres) =>
        (Math.Round(1000 * metres, 6) + 0).ToString("0.0#####", CultureInfo.InvariantCulture);

    private static IEnumerable<string> Acoular(ExportedArray array) =>
        [
            """<?xml version="1.0" encoding="utf-8"?>""",
            """<MicArray name="clusteropt">""",
            .. array.Elements.Select(
                (e, i) =>
                    $"""  <pos Name="Point {i + 1}" x="{Number(e.Position.U)}" y="{Number(e.Position.V)}" z="{Number(e.Position.W)}"/>"""
            ),
            "</MicArray>",
        ];
}
