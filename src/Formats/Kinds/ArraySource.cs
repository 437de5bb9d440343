using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The keys by which a job gives an array: as a grid, as a list of positions, or as a file.</summary>
internal static class ArraySource
{
    public static Mapping Shape(int mostElements, bool tapered = false, bool numbered = false) =>
        new([
            SharedKeys.Grid(mostElements),
            SharedKeys.Pitch.When("grid"),
            .. tapered ? [SharedKeys.Taper.When("grid")] : (Key[])[],
            .. numbered
                ?
                [
                    new Key(
                        "lattice",
                        new Choice("rectangular", "triangular"),
                        "Triangular shifts every other row by half a pitch.",
                        "rectangular"
                    ).When("grid"),
                ]
                : (Key[])[],
            new(
                "positions",
                new ListOf(new Either(Length.Coordinate, ListOf.Pair(Length.Coordinate)), 1, mostElements),
                "Each element's x, or [x, y]."
            ),
            new("file", new FileName(), "A geometry file in any form that evaluate reads."),
            new Key("unit", new Choice(LengthUnit.Names), "The unit of the file's positions, if it does not say.").When("file"),
            new Key("columns", new FreeText(), "What the file's columns hold, such as 'name,x,y', if it does not say.").When("file"),
            new Key("table", new FreeText(), "The sheet of a workbook, or the list in a JSON file, if there are several.").When("file"),
            new Key("transpose", new Flag(), "Whether each column of the file is an element.").When("file"),
        ]);

    public static Layout Read(Section section, int mostElements) =>
        section.OneOf("grid", "positions", "file") switch
        {
            "grid" => SharedKeys.ReadGrid(section, mostElements).Layout(),
            "positions" => Layout.Uniform([
                .. section["positions"]
                    .Items.Select(position => position.Node is JsonArray ? position.Pair : new Point(position.Number, 0)),
            ]),
            _ => FromFile(section, mostElements),
        };

    /// <summary>The same for an array whose elements are named by number: a grid's run along x first, from its lowest corner.</summary>
    public static Layout ReadNumbered(Section section, int mostElements)
    {
        var array = Read(section, mostElements);
        if (section.Find("grid") is null)
            return array;
        var (order, pitch) = (
            Enumerable.Range(0, array.Count).OrderBy(i => (array.Positions[i].Y, array.Positions[i].X)).ToArray(),
            section["spacing"].Pair
        );
        var (isTriangular, lowest) = (section.Find("lattice")?.Text == "triangular", array.Bounds.Low.Y);
        // One spacing makes equilateral triangles.
        var squash = isTriangular && section["spacing"].Node is not JsonArray ? Lattices.Hexagonal.Y : 1;
        Point Placed(Point site) =>
            isTriangular ? new(site.X + (Math.Round((site.Y - lowest) / pitch.Y) % 2 - 0.5) * pitch.X / 2, site.Y * squash) : site;
        return new Layout([.. order.Select(i => Placed(array.Positions[i]))], [.. order.Select(i => array.Weights[i])]);
    }

    private static Layout FromFile(Section section, int mostElements)
    {
        var options = new GeometryOptions(
            LengthUnit.Parse(section.Find("unit")?.Text ?? ""),
            section.Source.Wavelength,
            section.Find("columns")?.Text,
            (bool?)section.Node["transpose"] ?? false,
            InJob: true,
            section.Find("table")?.Text
        );
        var geometry = section["file"].Reading(file => GeometryFile.Read(file, options));
        if (geometry.Array.Layout.Count > mostElements)
            throw section["file"].Error($"its {geometry.Array.Layout.Count} elements are more than the limit of {mostElements}");
        if (!geometry.Array.IsFlat && geometry.Array.Heights?.Max(Math.Abs) is var height)
            throw section["file"]
                .Error(
                    $"searches need a line or a plane, and these elements stand up to {height:G3} wavelengths off one; "
                        + "to drop z, leave it out of 'columns'"
                );
        section.Source.Notes.AddRange([.. geometry.Notes, .. geometry.Warnings.Select(warning => $"Warning: {warning}.")]);
        return geometry.Array.Layout;
    }
}
