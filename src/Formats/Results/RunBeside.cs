using System.Text;
using System.Text.Json;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>The run whose result.json lies beside a geometry file. Its figures hold over its job's region.</summary>
/// <param name="Region">That region, for a job without a service.</param>
/// <param name="Service">The job's service, if it has one that can be read without the job's files.</param>
/// <param name="LacksFiles">Whether it has one that cannot.</param>
internal sealed record RunBeside(SidelobeRegion Region, ServiceFile? Service, bool LacksFiles)
{
    /// <summary>Null unless the result describes these very elements.</summary>
    public static RunBeside? Read(UserFile? result, Layout layout)
    {
        try
        {
            var root = result is null ? null : JsonNode.Parse(result.Bytes);
            if (
                root?["sidelobe_region"] is not { } region
                || (int?)root["metrics"]?["elements"] != layout.Count
                || !(Math.Abs((Spacing.Smallest(layout.Positions) / (double?)root["metrics"]?["min_spacing"] ?? 0) - 1) < 1e-9)
            )
            {
                return null;
            }
            var plain = new SidelobeRegion(
                Math.Clamp((double?)region["radius"] ?? 1, 1, 2),
                region["mainlobe"].Deserialize<double[]>() is [> 0 and var xx, var xy, > 0 and var yy] && xx * yy > xy * xy
                    ? new Symmetric2(xx, xy, yy)
                    : null,
                region["beam"].Deserialize<double[]>() is [>= -1 and <= 1 and var u, >= -1 and <= 1 and var v] ? new Point(u, v) : default
            );
            if (root["job"]?["element"] is JsonObject element && element.ContainsKey("file"))
                return new RunBeside(plain, null, LacksFiles: true);
            var job = new UserFile(FileNames.Result, Encoding.UTF8.GetBytes(root["job"]?.ToJsonString() ?? "{}"));
            var service = new ServiceFile(job, name => throw new BadInputException($"{name} is not at hand"));
            return new RunBeside(plain, service.HasService ? service : null, LacksFiles: false);
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException or BadInputException)
        {
            return null;
        }
    }
}
