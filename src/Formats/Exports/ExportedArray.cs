using System.Text.Json;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Exports;

/// <summary>An element in metres, with the weight that is applied to it, and the layer that a drawing puts it on.</summary>
internal sealed record ExportedElement(Direction Position, Complex Weight, string Layer)
{
    public Direction Normal { get; init; } = Direction.Broadside;

    /// <summary>A letter for its array, and its row in that array's file, counting from 0.</summary>
    public string Label { get; init; } = "";

    /// <summary>The outline that it takes up, around its position and in wavelengths, if its job gives one.</summary>
    public Aperture? Footprint { get; init; }

    /// <summary>That of its tile, anticlockwise from 0 to 360.</summary>
    public double RotationDeg { get; init; }

    public double PhaseDeg => double.RadiansToDegrees(Weight.Phase);
}

/// <summary>What the user has said about an export.</summary>
internal sealed record ExportOptions(
    GeometryOptions Geometry,
    double? Hertz = null,
    (double Theta, double Phi)? Steer = null,
    double? DipoleLength = null
)
{
    /// <summary>Whether the format's results are the same at any scale, so that a job's dipoles need no frequency.</summary>
    public bool MayScale { get; init; }

    public static ExportOptions For(ExportFormat format, GeometrySettings settings, string? dipoleLength) =>
        new(settings.Options, settings.Hertz, settings.Angles, GeometrySettings.Number("--dipole-length", dipoleLength, 0.02, 2))
        {
            MayScale = format.Name == "nec",
        };
}

/// <summary>An array on its way to another program, in the axes of its file. Apertures are in wavelengths.</summary>
internal sealed record ExportedArray(
    ExportedElement[] Elements,
    double Hertz,
    double Wavelength,
    Aperture[] Apertures,
    double? DipoleLength,
    string[] Notes
)
{
    /// <summary>Those of the run's job, in wavelengths, if it has dipoles.</summary>
    public Dipole? Dipole { get; private init; }

    /// <summary>The outlines of the run's tiles, in wavelengths.</summary>
    public Point[][] Tiles { get; private init; } = [];

    public bool HasNormals => Elements.Any(element => element.Normal != Direction.Broadside);

    /// <summary>From a geometry file, or a radar's two. The result of the run that made them gives the frequency and the outline.</summary>
    public static ExportedArray Read(UserFile[] files, UserFile? result, ExportOptions options)
    {
        var job = JobOf(result);
        var (ownHertz, ownSpeed) = ((double?)job?["frequency"], (double?)job?["wave_speed"]);
        if (Math.Abs((options.Hertz / ownHertz ?? 1) - 1) > 1e-9)
            throw new BadInputException(
                $"this design is for {Headline.Hertz(ownHertz ?? 0)}; leave out the frequency, or run the job at the new one"
            );
        var (dipole, notes) = (DipoleOf(job, result), new List<string>());
        if (dipole is not null && options.DipoleLength is not null)
            throw new BadInputException("--dipole-length: this design is for its job's own dipoles; leave it out, or change the job");
        if (dipole is not null && options is { MayScale: true, Hertz: null } && ownHertz is null)
        {
            (ownHertz, ownSpeed) = (Quantities.SpeedOfLight, Quantities.SpeedOfLight);
            notes.Add("The job has no frequency, so the deck is for a wavelength of 1 m.");
        }
        var wavelength =
            ownSpeed / ownHertz
            ?? options.Geometry.Wavelength
            ?? throw new BadInputException("other programs need lengths in metres; give --frequency, such as 28GHz");
        IEnumerable<ExportedElement> Elements(UserFile file)
        {
            var geometry = GeometryFile.Read(file, options.Geometry with { Wavelength = wavelength });
            notes.AddRange([geometry.Notes[0], .. geometry.Warnings.Select(warning => $"warning: {warning}")]);
            var layer = files.Length > 1 ? Path.GetFileNameWithoutExtension(file.Name).ToUpperInvariant() : "ELEMENTS";
            var name = Path.GetFileName(file.Name);
            var letter =
                name == FileNames.Transmit || (files.Length > 1 && file == files[0]) ? "T"
                : name == FileNames.Receive || files.Length > 1 ? "R"
                : "E";
            var footprint = FootprintOf(job, file, result);
            var angles = FromDesign<double[]>(result, "angles_deg") is [_, ..] turned ? turned : [0];
            return Steered(geometry, options.Steer, notes)
                .Select(
                    (weight, n) =>
                        new ExportedElement(geometry.Points[n] * wavelength, weight, layer)
                        {
                            Normal = geometry.Normals?[n] ?? Direction.Broadside,
                            Label = $"{letter}{n}",
                            Footprint = footprint,
                            RotationDeg = (angles[(long)n * angles.Length / geometry.Points.Length] + 360) % 360,
                        }
                );
        }
        ExportedElement[] elements = [.. files.SelectMany(Elements)];
        return new(elements, ownHertz ?? options.Hertz ?? 0, wavelength, AperturesOf(job, files, result), options.DipoleLength, [.. notes])
        {
            Dipole = dipole,
            Tiles = TilesOf(result),
        };
    }

    private static Complex[] Steered(GeometryFile geometry, (double Theta, double Phi)? steer, List<string> notes)
    {
        var weights = geometry.Array.Layout.Weights;
        if (steer is not var (theta, phi))
            return weights;
        var (steered, own) = Steering.To(Direction.FromDegrees(theta, phi), geometry.SteeredPoints, weights);
        notes.AddRange(PlainEvaluation.Describe(own));
        return steered;
    }

    private static JsonObject? JobOf(UserFile? result)
    {
        try
        {
            var job = result is null ? null : JsonNode.Parse(result.Bytes)?["job"]?.AsObject();
            return (double?)job?["frequency"] is (null or > 0) && (double?)job?["wave_speed"] is (null or > 0)
                ? job
                : throw new FormatException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw result!.Error("this is damaged, or is not a run's result; run the job again, or export a copy of its elements");
        }
    }

    private static Point[][] TilesOf(UserFile? result) =>
        Array.ConvertAll(FromDesign<double[][][]>(result, "outlines") ?? [], tile =>
            Array.ConvertAll(tile ?? [], at => at is [var x, var y] ? new Point(x, y) : throw Damaged(result, "outlines"))
        );

    private static T? FromDesign<T>(UserFile? result, string field)
        where T : class
    {
        try
        {
            return result is null ? null : JsonNode.Parse(result.Bytes)?["design"]?[field].Deserialize<T>();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw Damaged(result, field);
        }
    }

    private static BadInputException Damaged(UserFile? result, string field) =>
        result!.Error($"its {field} are damaged; run the job again, or export a copy of its elements");

    /// <summary>A radar's rectangle, or else a disc as wide as the least spacing.</summary>
    private static Aperture? FootprintOf(JsonObject? job, UserFile file, UserFile? result)
    {
        var owner = job?[Path.GetFileNameWithoutExtension(file.Name)] as JsonObject ?? job;
        if ((owner?["footprint"] ?? job?["footprint"]) is { } size)
            return Aperture.Of(
                Box.Centred(default, Keys(new() { ["footprint"] = size.DeepClone() }, result, MimoKind.Footprint)["footprint"].Pair)
            );
        return owner?["min_spacing"] is { } spacing
            ? Aperture.Circle(
                Keys(new() { ["min_spacing"] = spacing.DeepClone() }, result, SharedKeys.MinSpacing)["min_spacing"].Number / 2
            )
            : null;
    }

    private static Dipole? DipoleOf(JsonObject? job, UserFile? result) =>
        (job?["element"] as JsonObject)?["dipole"] is { } wire
            ? ElementKeys.ReadDipole(
                Keys(new() { ["element"] = new JsonObject { ["dipole"] = wire.DeepClone() } }, result, ElementKeys.Element)["element"][
                    "dipole"
                ]
            )
            : null;

    /// <summary>A result's keys pass the job reader's checks again, since the file may have been edited.</summary>
    private static Section Keys(JsonObject values, UserFile? result, params Key[] keys)
    {
        var file = new UserFile(result?.Name ?? "", System.Text.Encoding.UTF8.GetBytes(values.ToJsonString()));
        var source = new JobSource(file, JobFolder.Of(null));
        return new(new Mapping(keys).Read(YamlTree.Read(file), "", source), "", source);
    }

    private static Aperture[] AperturesOf(JsonObject? job, UserFile[] files, UserFile? result)
    {
        Aperture Read(JsonNode owner)
        {
            var keys = new JsonObject
            {
                ["aperture"] = owner["aperture"]?.DeepClone(),
                ["keep_out"] = owner["keep_out"]?.DeepClone() ?? new JsonArray(),
            };
            return ApertureKeys.Read(Keys(keys, result, ApertureKeys.Aperture, ApertureKeys.KeepOut));
        }
        return
        [
            .. files
                .Select(file => job?[Path.GetFileNameWithoutExtension(file.Name)] as JsonObject ?? job)
                .OfType<JsonObject>()
                .Where(owner => owner["aperture"] is JsonObject)
                .Select(Read),
        ];
    }
}
