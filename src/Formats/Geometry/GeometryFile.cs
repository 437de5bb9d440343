using System.Text;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>What the user has said about a file, as flags of evaluate or as keys of a job.</summary>
internal sealed record GeometryOptions(
    LengthUnit? Unit = null,
    double? Wavelength = null,
    string? Columns = null,
    bool Transpose = false,
    bool InJob = false,
    string? Table = null
)
{
    public TableRequest Request =>
        new(GeometryFile.Limit, Transpose ? null : Columns?.Split(',').Length, Table, $"choose one with {Name("table")}");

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
internal sealed partial record GeometryFile(SpatialArray Array, bool HasPhases, string[] Notes, string[] Warnings)
{
    public static readonly TableLimit Limit = new(
        Evaluation.MostElements,
        Evaluation.MostElements,
        50 * Evaluation.MostElements,
        $"{Evaluation.MostElements} elements"
    );

    private const double Coincident = 1e-6;

    /// <summary>The positions in the file's own axes, in wavelengths.</summary>
    public Direction[] Points { get; private init; } = [];

    /// <summary>Whether the file gives them so, in which case they are the same at any frequency.</summary>
    public bool IsInWavelengths { get; private init; }

    /// <summary>The way that each element faces, unless all face +z.</summary>
    public Direction[]? Normals { get; private init; }

    /// <summary>Which elements share a phase shifter, if any do.</summary>
    public Channels? Channels { get; private init; }

    /// <summary>The points whose steering phases the elements take.</summary>
    public Direction[] SteeredPoints => Channels?.Centroids(Points) ?? Points;

    /// <summary>
    /// The elements in space, unless they are a flat panel. An arc around an axis in the x-y plane lies in a plane too, but is no
    /// panel that faces along that axis.
    /// </summary>
    public ArrayGeometry? Surface =>
        Normals is not null || Array.IsUprightArc ? new(Points, Normals)
        : Array.IsFlat ? null
        : new(Array.IsTurned ? Array.InSpace : Points);

    public static GeometryFile Read(UserFile file, GeometryOptions options)
    {
        if (RadarBoardFile.Sides(file) is not null)
            throw file.Error("holds a radar's transmitters and receivers; give it to evaluate alone, or use transmit.csv or receive.csv");
        var source = Source(file, options);
        var columns = source.Columns;
        if (columns.Rows > Evaluation.MostElements)
            throw TooMany(file, columns.Rows);
        var (points, unit) = new Positions(file, source, options).Read();
        var (weights, normals, channels) = (columns.ReadWeights(), columns.ReadNormals(), columns.ReadChannels());
        bool Differ(int[] members) =>
            weights is not null && members.Any(n => (weights[n] - weights[members[0]]).Magnitude > 1e-6 * weights[n].Magnitude);
        if (channels?.Members.FirstOrDefault(Differ) is [var first, ..])
            throw file.Error(
                $"element {first} (counting from 0) shares its channel with one of another weight; mend that, or remove the channel column"
            );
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
                + $"in {unit}{(weights is null ? ", with equal weights" : "")}.",
            source.Remark,
            Describe(array),
            channels is null ? null : $"They share {channels.Count} channels.",
        ];
        var hasPhases = columns.Has(Role.Phase) || columns.Has(Role.Im) || !array.Layout.IsReal;
        return new GeometryFile(array, hasPhases, [.. notes.OfType<string>()], [.. Coincidences(points), .. Smallness(array, options)])
        {
            Points = points,
            IsInWavelengths = unit == "wavelengths",
            Normals = normals,
            Channels = channels,
        };
    }

    public static BadInputException TooMany(UserFile file, int count) =>
        file.Error($"{count} elements are more than the limit of {Evaluation.MostElements}");

    private static GeometrySource Source(UserFile file, GeometryOptions options)
    {
        var table = new GeometryTable(file, options);
        if (NumberMatrix.IsNpy(file))
            return table.Read(NumberMatrix.Read(file), "a NumPy array");
        var text = Workbook.Is(file) ? "" : file.Text();
        if (text.AsSpan().TrimStart() is ['<', ..])
            return AcoularXml.Read(file, text);
        if (JsonStart().IsMatch(text))
            return JsonGeometry.Read(file, text, options);
        if (DeviceConfigurations.Read(file, text, options) is { } device)
            return device;
        var rows = BracketedLists.AsRows(file, text);
        return table.Read(TextTable.Read(rows is null ? file : file with { Bytes = Encoding.UTF8.GetBytes(rows) }, options.Request));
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
            ArrayShape.Line => array.IsTurned ? $"The elements lie on a line along {axis}." : "The elements lie on a line along x.",
            ArrayShape.Plane => $"The elements lie in {plane}.",
            ArrayShape.NearlyPlane =>
                $"The elements lie within {Headline.Number(array.Heights?.Max(Math.Abs) ?? 0)} wavelengths of {plane}; "
                    + "their heights are kept.",
            _ => "The elements fill a volume, so the whole sphere counts.",
        };
    }

    private static string[] Smallness(SpatialArray array, GeometryOptions options) =>
        options.Wavelength is not null && array.Extent is > 0 and < 0.02
            ?
            [
                $"the array is only {Headline.Number(array.Extent)} wavelengths across; check the unit and the frequency, and for sound "
                    + $"give {options.Name(options.InJob ? "wave_speed" : "wave-speed")}",
            ]
            : [];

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
            int[] first = [.. groups[0].Select(point => point.Index)];
            yield return (first.Length > 8 ? $"{first.Length} elements, beginning with " : "elements ")
                + $"{string.Join(", ", first[..Math.Min(first.Length - 1, 7)])} and {first[Math.Min(first.Length - 1, 7)]}"
                + " (counting from 0) are coincident"
                + (
                    groups.Length > 1
                        ? $", as are {groups.Skip(1).Sum(group => group.Count())} more in {groups.Length - 1} other places"
                        : ""
                )
                + "; all are kept";
        }
    }

    /// <summary>An object, or a list of objects or of quoted values.</summary>
    [GeneratedRegex(@"\A\s*(//[^\n]*\n\s*)*(\{|\[[\s\[]*[{""])")]
    private static partial Regex JsonStart();
}
