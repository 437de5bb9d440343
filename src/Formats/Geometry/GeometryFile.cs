using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>What the user has said about a file, as flags of evaluate or as keys of a job.</summary>
internal sealed record GeometryOptions(
    LengthUnit? Unit = null,
    double? Wavelength = null,
    string? Columns = null,
    bool Transpose = false,
    bool InJob = false
)
{
    public string Name(string option) => InJob ? $"the key '{option}'" : $"--{option}";
}

/// <summary>A file's columns, before units are settled.</summary>
internal sealed record GeometrySource(string Format, Columns Columns)
{
    /// <summary>The unit that this format always has.</summary>
    public LengthUnit? Usual { get; init; }

    /// <summary>A unit that a title or comment names.</summary>
    public LengthUnit? Mentioned { get; init; }

    public string? Remark { get; init; }
}

/// <summary>The one reader of arrays from files. Its notes say how the file was read, and its warnings what is odd about it.</summary>
internal sealed record GeometryFile(SpatialArray Array, string[] Notes, string[] Warnings)
{
    private const double Coincident = 1e-6;

    public static GeometryFile Read(UserFile file, GeometryOptions options)
    {
        var source =
            !NumberMatrix.IsNpy(file) && file.Text() is var text && text.AsSpan().TrimStart() is ['<', ..]
                ? AcoularXml.Read(file, text)
                : GeometryTable.Read(file, options);
        var columns = source.Columns;
        if (columns.Rows > Evaluation.MostElements)
            throw TooMany(file, columns.Rows);
        var axes = ((Role[])[Role.X, Role.Y, Role.Z]).Select(role => columns.Read(role, options.Unit)).ToArray();
        if (axes[0] is null && axes.Count(axis => axis is not null) != 1)
            throw file.Error(
                $"there is no x column; name it x, or say what the columns hold with {options.Name("columns")}, such as name,x,y,z"
            );
        var weights = columns.ReadWeights();
        var declared = axes.Select(axis => axis?.Unit).FirstOrDefault(unit => !string.IsNullOrEmpty(unit));
        var units = System.Array.ConvertAll(axes, axis =>
            UnitOf(file, axis?.Unit is { Length: > 0 } own ? own : declared, source, options)
        );
        double Along(int axis, int row) =>
            (axes[axis]?.Values[row].Real ?? 0)
            * (
                units[axis].InWavelengths(options.Wavelength)
                ?? throw file.Error(
                    $"the positions are in {units[axis].Name}, so the wavelength is needed; give {options.Name("frequency")}, such as 28GHz"
                        + $" (and {options.Name(options.InJob ? "wave_speed" : "wave-speed")} for sound)"
                )
            );
        Direction[] points =
        [
            .. Enumerable.Range(0, columns.Rows).Select(row => new Direction(Along(0, row), Along(1, row), Along(2, row))),
        ];
        if (!points.All(point => (point - points[0]).Length <= Evaluation.LargestExtent && point.Length < 1e13))
            throw file.Error(
                $"the array is more than the limit of {Evaluation.LargestExtent:0e0} wavelengths across or far from the origin; "
                    + "check the unit and the frequency"
            );
        var array = SpatialArray.Of(points, Scaled(file, weights ?? [.. points.Select(_ => Complex.One)]));
        string?[] notes =
        [
            $"Read {Path.GetFileName(file.Name)} as {source.Format}: "
                + $"{points.Length} element{(points.Length > 1 ? "s" : "")} from {columns.Account}, "
                + $"in {(units[0].Metres is null ? "wavelengths" : units[0].Name)}{(weights is null ? ", with equal weights" : "")}.",
            source.Remark,
            Describe(array),
        ];
        return new GeometryFile(array, [.. notes.OfType<string>()], [.. Coincidences(points)]);
    }

    public static BadInputException TooMany(UserFile file, int count) =>
        file.Error($"{count} elements are more than the limit of {Evaluation.MostElements}");

    private static LengthUnit UnitOf(UserFile file, string? heading, GeometrySource source, GeometryOptions options)
    {
        if (heading is null)
        {
            return options.Unit
                ?? source.Mentioned
                ?? source.Usual
                ?? throw file.Error(
                    $"the file does not say the unit of its positions; give {options.Name("unit")} as {string.Join(", ", LengthUnit.Names)}"
                );
        }
        var unit = LengthUnit.Parse(heading)
            ?? throw file.Error(
                $"the unit {Quantities.Quote(heading)} in its heading is not one of {string.Join(", ", LengthUnit.Names)}; "
                    + "convert the positions"
            );
        return options.Unit is null || options.Unit == unit
            ? unit
            : throw file.Error(
                $"its heading says {unit.Name}, but {options.Name("unit")} says {options.Unit.Name}; leave that out, or correct the heading"
            );
    }

    private static Complex[] Scaled(UserFile file, Complex[] weights) =>
        weights.Max(Complex.Abs) is > 1e-300 and < 1e300 and var largest && weights.All(Complex.IsFinite)
            ? [.. weights.Select(w => w / largest)]
            : throw file.Error("the weights are all zero, or too large; correct them, or remove their columns for equal weights");

    private static string Describe(SpatialArray array)
    {
        static string Part(double value) => Headline.Number(Math.Round(value, 3));
        var axis = $"({Part(array.Axis.U)}, {Part(array.Axis.V)}, {Part(array.Axis.W)})";
        var plane = array.IsTurned ? $"a tilted plane, whose normal {axis} is taken as broadside" : "the x-y plane";
        return array.Shape switch
        {
            ArrayShape.Line => array.IsTurned
                ? $"The elements lie on a line along {axis}, which is taken as the u axis."
                : "The elements lie on a line along x.",
            ArrayShape.Plane => $"The elements lie in {plane}.",
            ArrayShape.NearlyPlane =>
                $"The elements lie within {Headline.Number(array.Heights?.Max(Math.Abs) ?? 0)} wavelengths of {plane}; "
                    + "their heights are kept.",
            _ => "The elements fill a volume, so the whole sphere counts.",
        };
    }

    private static IEnumerable<string> Coincidences(Direction[] points)
    {
        var groups = points
            .Index()
            .GroupBy(point =>
                (Math.Round(point.Item.U / Coincident), Math.Round(point.Item.V / Coincident), Math.Round(point.Item.W / Coincident))
            )
            .Where(group => group.Skip(1).Any())
            .ToArray();
        if (groups.Length > 0)
        {
            yield return $"elements {string.Join(" and ", groups[0].Take(4).Select(point => point.Index))} (counting from 0) are coincident"
                + $"{(groups.Length > 1 ? $", as are others in {groups.Length - 1} more places" : "")}; all are kept";
        }
    }
}
