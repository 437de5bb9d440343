using System.Text;
using System.Text.Json;
using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>What lies beside a geometry file in a run's folder.</summary>
/// <param name="Result">Its result.json.</param>
/// <param name="ElementFiles">Its element-files.json, if it has one.</param>
internal sealed record RunFiles(UserFile Result, UserFile? ElementFiles = null);

/// <summary>The run whose result.json lies beside a geometry file. Its figures hold over its job's region.</summary>
/// <param name="Region">That region, if its cases fold into one.</param>
/// <param name="Service">The job's service, if it has one that can be read.</param>
/// <param name="LacksFiles">Whether it has one whose files are not there.</param>
internal sealed record RunBeside(SidelobeRegion? Region, ServiceFile? Service, bool LacksFiles)
{
    /// <summary>A result carries its elements' files up to this size.</summary>
    private const int MostKept = 16 * UserFile.Megabyte;

    /// <summary>A selection's sidelobes, if they begin at an angle from its target.</summary>
    public Look? Look { get; private init; }

    /// <summary>
    /// The files that describe a job's elements, so that its design can be evaluated without the job. Null if there are none.
    /// </summary>
    public static string? ElementFiles(Job job)
    {
        var files = job.Bundle.Files.Where(file => FilesOf(job.Values).Contains(file.Key)).ToDictionary();
        return files.Count > 0 && files.Sum(file => (long)file.Value.Length) <= MostKept ? JsonSerializer.Serialize(files) + "\n" : null;
    }

    /// <summary>Null unless the result describes these very elements, or a radar's transmitters and then its receivers.</summary>
    public static RunBeside? Read(RunFiles? run, params Direction[][] arrays)
    {
        try
        {
            if (
                run is null
                || JsonNode.Parse(run.Result.Bytes) is not { } root
                || root["job"] is not JsonObject job
                || !Describes(root, arrays)
            )
                return null;
            if ((string?)root["kind"] == "selection")
                return OfSelection(job);
            var region = root["sidelobe_region"] is { } stored ? ReadRegion(stored) : null;
            var files = run.ElementFiles is { } kept ? JsonSerializer.Deserialize<Dictionary<string, byte[]>>(kept.Bytes) : null;
            if (FilesOf(job).Any(name => files?.GetValueOrDefault(name) is null))
                return new RunBeside(region, null, LacksFiles: true);
            var service = new ServiceFile(new UserFile(FileNames.Result, Encoding.UTF8.GetBytes(job.ToJsonString())), JobFolder.Of(files));
            return new RunBeside(region, service.HasService || region is null ? service : null, LacksFiles: false);
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException or BadInputException)
        {
            return null;
        }
    }

    /// <summary>The speed of the run's waves, if it names one.</summary>
    public static double? WaveSpeed(RunFiles? run)
    {
        try
        {
            return run is null ? null : (double?)JsonNode.Parse(run.Result.Bytes)?["job"]?["wave_speed"];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    private static RunBeside OfSelection(JsonObject job)
    {
        var look = new Look((double?)job["scene"]?["target"] ?? 0, (double?)job["sidelobes_beyond"] ?? 0)
        {
            Radius = (double?)job["mainlobe_radius"],
        };
        var mainlobe = look.Radius is > 0 and var radius ? SidelobeRegion.Disc(radius) : (Symmetric2?)null;
        return new(new(1, mainlobe, new Point(look.Sine, 0)), null, LacksFiles: false) { Look = look.Radius is null ? look : null };
    }

    private static string[] FilesOf(JsonObject job) =>
        [
            .. new[] { job["element"], job["coupling"] }
                .OfType<JsonObject>()
                .SelectMany(keys => keys.Where(key => key.Key is "file" or "files" or "pairs"))
                .SelectMany(key => key.Value as JsonArray ?? Enumerable.Repeat(key.Value, 1))
                .Select(name => (string?)name ?? ""),
        ];

    /// <summary>
    /// Weights and radars list their positions, failed ones too. Others are known by their count and their least spacing.
    /// </summary>
    private static bool Describes(JsonNode root, Direction[][] arrays)
    {
        bool Lists(string key, Direction[] points) =>
            root["design"]?[key].Deserialize<double[][]>() is { } listed
            && listed.Length == points.Length
            && listed.Zip(points).All(pair => pair.First is [var x, var y] && (new Point(x, y) - pair.Second.Sines).Length < 1e-9);
        return ((string?)root["kind"], arrays) switch
        {
            ("mimo", [var transmit, var receive]) => Lists("transmit", transmit) && Lists("receive", receive),
            ("selection", [var elements]) => root["design"]?["antennas"].Deserialize<int[]>() is { } antennas
                && antennas.Length == elements.Length
                && antennas
                    .Zip(elements)
                    .All(pair => Math.Abs(pair.First * (double?)root["job"]?["array"]?["spacing"] - pair.Second.U ?? 1) < 1e-9),
            ("weights", [var elements]) => Lists("positions", elements),
            (_, [var elements]) => (int?)root["metrics"]?["elements"] == elements.Length
                && Math.Abs((new ArrayGeometry(elements).SmallestSpacing / (double?)root["metrics"]?["min_spacing"] ?? 0) - 1) < 1e-9,
            _ => false,
        };
    }

    private static SidelobeRegion ReadRegion(JsonNode region) =>
        new(
            Math.Clamp((double?)region["radius"] ?? 1, 1, 2),
            region["mainlobe"].Deserialize<double[]>() is [> 0 and var xx, var xy, > 0 and var yy] && xx * yy > xy * xy
                ? new Symmetric2(xx, xy, yy)
                : null,
            region["beam"].Deserialize<double[]>() is [>= -1 and <= 1 and var u, >= -1 and <= 1 and var v] ? new Point(u, v) : default
        );
}
