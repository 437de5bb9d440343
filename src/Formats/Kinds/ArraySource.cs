using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The keys by which a job gives an array: as a grid, as a list of positions, or as a file.</summary>
internal static class ArraySource
{
    public static Mapping Shape(int mostElements, bool tapered = false) =>
        new([
            SharedKeys.Grid(mostElements),
            SharedKeys.Pitch.When("grid"),
            .. tapered ? [SharedKeys.Taper.When("grid")] : (Key[])[],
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
