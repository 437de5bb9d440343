namespace ClusterOpt.Formats.Exports;

/// <summary>A drawing in millimetres, in release 12 of DXF, which needs no handles and which every CAD program reads.</summary>
internal static class DxfDrawing
{
    private const string Outline = "OUTLINE",
        KeepOut = "KEEP_OUT",
        Notes = "NOTES",
        Normals = "NORMALS",
        Labels = "LABELS",
        Footprints = "FOOTPRINTS",
        Tiles = "TILES";

    /// <summary>In wavelengths.</summary>
    private const double MarkerRadius = 0.05,
        LabelHeight = 0.07;

    public static IEnumerable<string> Lines(ExportedArray array)
    {
        var scale = 1000 * array.Wavelength;
        string[] layers =
        [
            Outline,
            KeepOut,
            Notes,
            .. array.Elements.Select(element => element.Layer).Distinct(),
            .. array.HasNormals ? [Normals] : (string[])[],
            Labels,
            Footprints,
            Tiles,
        ];
        (int Code, object Value)[] pairs =
        [
            .. Section("HEADER", [(9, "$ACADVER"), (1, "AC1009")]),
            .. Section(
                "TABLES",
                [
                    (0, "TABLE"),
                    (2, "LTYPE"),
                    (70, 1),
                    (0, "LTYPE"),
                    (2, "CONTINUOUS"),
                    (70, 0),
                    (3, "Solid"),
                    (72, 65),
                    (73, 0),
                    (40, 0.0),
                    (0, "ENDTAB"),
                    (0, "TABLE"),
                    (2, "LAYER"),
                    (70, layers.Length),
                    .. layers.SelectMany(
                        (layer, i) => ((int, object)[])[(0, "LAYER"), (2, layer), (70, 0), (62, i == 0 ? 7 : 2 * i - 1), (6, "CONTINUOUS")]
                    ),
                    (0, "ENDTAB"),
                ]
            ),
            .. Section(
                "ENTITIES",
                [
                    .. UnitLabel(array, scale),
                    .. array.Apertures.SelectMany(aperture => Shape(Outline, aperture.Whole, default, scale)),
                    .. array
                        .Apertures.SelectMany(aperture => aperture.KeepOuts)
                        .SelectMany(keepOut => Shape(KeepOut, keepOut.Shape, keepOut.Centre, scale)),
                    .. array.Elements.SelectMany(element => Circle(element.Layer, element.Position * 1000, MarkerRadius * scale)),
                    .. array
                        .Elements.Where(_ => array.HasNormals)
                        .SelectMany(element => Stroke(element.Position * 1000, element.Normal * (scale / 4))),
                    .. array.Elements.SelectMany(element =>
                        Text(
                            Labels,
                            element.Position * 1000 + new Direction(1, 1, 0) * (MarkerRadius * scale),
                            LabelHeight * scale,
                            element.Label
                        )
                    ),
                    .. array.Elements.SelectMany(element =>
                        element.Footprint is { } shape
                            ? Shape(Footprints, shape, element.Position.Sines * (1 / array.Wavelength), scale)
                            : []
                    ),
                    .. array.Tiles.SelectMany(tile => Polygon(Tiles, tile.Select(corner => corner * scale))),
                ]
            ),
            (0, "EOF"),
        ];
        return pairs.Select(pair => $"{pair.Code}\n{(pair.Value is double number ? ExportFormat.Number(number) : pair.Value)}");
    }

    private static (int, object)[] Section(string name, (int, object)[] content) => [(0, "SECTION"), (2, name), .. content, (0, "ENDSEC")];

    /// <summary>Release 12 has no variable for the unit, so it is written under the drawing.</summary>
    private static (int, object)[] UnitLabel(ExportedArray array, double scale)
    {
        var bounds = Box.Around([
            .. array.Elements.Select(element => element.Position.Sines * 1000),
            .. array.Apertures.SelectMany(a => a.Outline).Select(p => p * scale),
        ]);
        var height = Math.Max(bounds.LongerSide, scale) / 40;
        return Text(Notes, new(bounds.Low.X, bounds.Low.Y - 3 * height, 0), height, "Units: mm");
    }

    private static (int, object)[] Text(string layer, Direction at, double height, string text) =>
        [(0, "TEXT"), (8, layer), (10, at.U), (20, at.V), (30, at.W), (40, height), (1, text)];

    private static (int, object)[] Circle(string layer, Direction centre, double radius) =>
        [(0, "CIRCLE"), (8, layer), (10, centre.U), (20, centre.V), (30, centre.W), (40, radius)];

    private static (int, object)[] Stroke(Direction from, Direction way) =>
        [
            (0, "LINE"),
            (8, Normals),
            (10, from.U),
            (20, from.V),
            (30, from.W),
            (11, from.U + way.U),
            (21, from.V + way.V),
            (31, from.W + way.W),
        ];

    private static (int, object)[] Shape(string layer, Aperture shape, Point centre, double scale) =>
        shape.IsDisc
            ? Circle(layer, new Direction(centre.X, centre.Y, 0) * scale, shape.Bounds.Size.X / 2 * scale)
            : Polygon(layer, shape.Outline.Distinct().Select(corner => (corner + centre) * scale));

    private static (int, object)[] Polygon(string layer, IEnumerable<Point> corners) =>
        [
            (0, "POLYLINE"),
            (8, layer),
            (66, 1),
            (10, 0.0),
            (20, 0.0),
            (30, 0.0),
            (70, 1),
            .. corners.SelectMany(p => ((int, object)[])[(0, "VERTEX"), (8, layer), (10, p.X), (20, p.Y), (30, 0.0)]),
            (0, "SEQEND"),
            (8, layer),
        ];
}
