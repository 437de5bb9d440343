using System.Text;
using System.Text.Json;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>The run whose result.json lies beside a geometry file. Its figures hold over its job's region.</summary>
/// <param name="Region">That region, if its cases fold into one.</param>
/// <param name="Service">The job's service, if it has one that can be read without the job's files.</param>
/// <param name="LacksFiles">Whether it has one that cannot.</param>
internal sealed record RunBeside(SidelobeRegion? Region, ServiceFile? Service, bool LacksFiles)
{
    /// <summary>Null unless the result describes these very elements.</summary>
    public static RunBeside? Read(UserFile? result, ArrayGeometry geometry)
    {
        try
        {
            if (
                (result is null ? null : JsonNode.Parse(result.Bytes)) is not { } root
                || root["job"] is not JsonObject job
                || !Describes(root, geometry)
            )
                return null;
            var region = root["sidelobe_region"] is { } stored ? ReadRegion(stored) : null;
            if (NamesFiles(job["element"]) || NamesFiles(job["coupling"]))
                return new RunBeside(region, null, LacksFiles: true);
            var service = new ServiceFile(new UserFile(FileNames.Result, Encoding.UTF8.GetBytes(job.ToJsonString())), JobFolder.Of(null));
            return new RunBeside(region, service.HasService || region is null ? service : null, LacksFiles: false);
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException or BadInputException)
        {
            return null;
        }
    }

    private static bool NamesFiles(JsonNode? keys) => keys is JsonObject given && given.Any(key => key.Key is "file" or "files" or "pairs");

    /// <summary>A weights design lists its positions, failed ones too. Others are known by their count and their least spacing.</summary>
    private static bool Describes(JsonNode root, ArrayGeometry geometry)
    {
        if ((string?)root["kind"] == "weights")
            return root["design"]?["positions"].Deserialize<double[][]>() is { } listed
                && listed.Length == geometry.Count
                && listed.Zip(geometry.InPlane).All(pair => pair.First is [var x, var y] && (new Point(x, y) - pair.Second).Length < 1e-9);
        return (int?)root["metrics"]?["elements"] == geometry.Count
            && Math.Abs((geometry.SmallestSpacing / (double?)root["metrics"]?["min_spacing"] ?? 0) - 1) < 1e-9;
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
