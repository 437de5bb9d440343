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
                new ListOf(new Either(Length.Coordinate, new ListOf(Length.Coordinate, 2, numbered ? 3 : 2)), 1, mostElements),
                numbered ? "Each element's x, or [x, y], or [x, y, z]." : "Each element's x, or [x, y]."
            ),
            .. numbered ? Curves(mostElements) : [],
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
            _ => Flat(FromFile(section, mostElements), section),
        };

    /// <summary>The same for an array whose elements are named by number, and which may stand on a curve.</summary>
    public static (Layout Layout, ArrayGeometry? Surface) ReadNumbered(Section job, string key, int mostElements)
    {
        var section = job[key];
        var form = section.OneOf("grid", "positions", "file", "cylinder", "ring");
        if (form == "grid")
            return (NumberedGrid(section, mostElements), null);
        if (form != "file")
        {
            var geometry = form == "positions" ? new([.. section[form].Items.Select(InSpace)]) : ReadCylinder(section[form], mostElements);
            return (Layout.Uniform(geometry.InPlane), geometry.IsCurved ? geometry : null);
        }
        return InService(FromFile(section, mostElements), job);
    }

    /// <summary>
    /// A file's elements as a job takes them. A line along y or z is a column if the job tells azimuth from elevation. Otherwise it is
    /// turned onto x, which changes no figure.
    /// </summary>
    public static (Layout Layout, ArrayGeometry? Surface) InService(GeometryFile file, Section job, bool keepsAxes = false)
    {
        var (array, notes) = (file.Array, job.Source.Notes);
        if (file.Surface is { } surface)
        {
            notes.Add(SurfaceNote(surface));
            return (new Layout(surface.InPlane, array.Layout.Weights), surface);
        }
        if (array is not { Shape: ArrayShape.Line, IsTurned: true, Axis: var axis })
            return (array.Layout, null);
        if (!keepsAxes && !TellsAxesApart(job))
        {
            notes.Add("The line is taken as the u axis, so the job's azimuths run along it.");
            return (array.Layout, null);
        }
        var isAlongY = Math.Abs(axis.V) > 1 - 1e-9;
        if (!isAlongY && Math.Abs(axis.W) < 1 - 1e-9)
            throw job.Error("the line is askew, and the job's element or elevations hold for fixed axes; turn the positions onto x or y");
        notes.Add(
            isAlongY ? "It is a column, which steers in elevation." : "It is a column: z is the array's y, and it steers in elevation."
        );
        Point[] column = [.. file.Points.Select(point => new Point(file.Points[0].U, isAlongY ? point.V : point.W))];
        return (new Layout(column, array.Layout.Weights), null);
    }

    private static bool TellsAxesApart(Section job)
    {
        static bool HasElevation(JsonNode? keys) =>
            keys is JsonArray rows
                ? rows.Any(HasElevation)
                : (keys as JsonObject)?["elevation"] is { } given && given.ToJsonString() != "0";
        return (job.Node["element"] is JsonObject element && element.Any(key => key.Key is "file" or "files" or "dipole"))
            || (job.Node["element"] is JsonValue named && (string?)named != "isotropic")
            || (string?)(job.Node["beam"] as JsonObject)?["difference"] == "elevation"
            || job.Node["coupling"] is JsonObject
            || job.Find("mainlobe_radius")?.Pair.X == Mainlobe.Strip
            || ((string[])["steer", "scan", "mask", "beam"]).Any(key => HasElevation(job.Node[key]));
    }

    private static string SurfaceNote(ArrayGeometry surface) =>
        surface.Normals is null
            ? "They are taken as a curve whose elements all face +z. To turn them, add the columns nx, ny and nz; for a flat panel, name "
                + "its two columns x and y."
            : "They are taken as a curve, in the file's axes, and each faces its normal.";

    private static Key[] Curves(int most)
    {
        var radius = new Key("radius", new Length(), "From the axis, which is y.").Required;
        var arc = new Key("arc", Real.Degrees(1, 360), "The angle that the elements fill, centred on +z.", "360");
        var cylinder = new Mapping(
            radius,
            new Key("columns", new Whole(1, most), "Elements around the arc.").Required,
            new Key("rows", new Whole(1, most), "Elements along the axis.").Required,
            new Key("spacing", new Length(), "The pitch of the rows.", "0.5"),
            arc
        );
        return
        [
            new("cylinder", cylinder, "Elements that face outwards, numbered around the arc first."),
            new(
                "ring",
                new Mapping(radius, new Key("elements", new Whole(2, most), "Their number.").Required, arc),
                "One row of a cylinder."
            ),
        ];
    }

    private static Direction InSpace(Section position)
    {
        double[] parts = position.Node is JsonArray ? [.. position.Items.Select(part => part.Number), 0] : [position.Number, 0, 0];
        return new(parts[0], parts[1], parts[2]);
    }

    private static ArrayGeometry ReadCylinder(Section keys, int mostElements)
    {
        var (columns, rows) = ((keys.Find("columns") ?? keys["elements"]).Int, keys.Find("rows")?.Int ?? 1);
        return (long)columns * rows <= mostElements
            ? ArrayGeometry.Cylinder(keys["radius"].Number, columns, keys["arc"].Number, rows, keys.Find("spacing")?.Number ?? 0)
            : throw keys.Error($"{columns} by {rows} is more than the limit of {mostElements} elements");
    }

    private static Layout Flat(GeometryFile geometry, Section section) =>
        geometry.Normals is not null
            ? throw section["file"].Error("only weights and thinning take normals; to drop them, leave them out of 'columns'")
        : geometry.Array.IsFlat ? geometry.Array.Layout
        : throw section["file"]
            .Error(
                $"this search needs a line or a plane, and these elements stand up to {geometry.Array.Heights?.Max(Math.Abs):G3} "
                    + "wavelengths off one; to drop z, leave it out of 'columns'"
            );

    /// <summary>Along x first, from the lowest corner.</summary>
    private static Layout NumberedGrid(Section section, int mostElements)
    {
        var array = Read(section, mostElements);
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

    private static GeometryFile FromFile(Section section, int mostElements)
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
        section.Source.Notes.AddRange([.. geometry.Notes, .. geometry.Warnings.Select(warning => $"Warning: {warning}.")]);
        return geometry;
    }
}
