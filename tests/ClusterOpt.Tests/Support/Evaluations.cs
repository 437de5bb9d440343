using System.Text;
using System.Text.Json.Nodes;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Support;

/// <summary>What evaluate prints with --json.</summary>
internal static class Evaluations
{
    public static JsonNode Of(string path, GeometryOptions options = null, ServiceFile service = null)
    {
        options = (options ?? new()) with { Wavelength = service?.Wavelength ?? options?.Wavelength };
        return JsonNode.Parse(new EvaluationResult(UserFile.Load(path, Job.LargestFile), options, new(Service: service)).Document);
    }

    /// <summary>Of a run's own files: in their folder, or elsewhere with a service.</summary>
    public static JsonNode Of(RunResult run, ServiceFile service = null)
    {
        UserFile Named(string name) => run.Files.TryGetValue(name, out var text) ? new(name, Encoding.UTF8.GetBytes(text)) : null;
        var beside = service is null ? new RunFiles(Named(FileNames.Result), Named(FileNames.ElementFiles)) : null;
        var (options, beam) = (new GeometryOptions(Wavelength: service?.Wavelength), new BeamOptions(Service: service));
        var result = Named(FileNames.Elements) is { } elements
            ? new EvaluationResult(elements, options, beam, beside)
            : new EvaluationResult(Named(FileNames.Transmit), Named(FileNames.Receive), options, beam, beside);
        return JsonNode.Parse(result.Document);
    }

    public static ServiceFile Service(string text, Dictionary<string, byte[]> files = null) =>
        new(new UserFile("service.yaml", Encoding.UTF8.GetBytes(text)), JobFolder.Of(files));
}
