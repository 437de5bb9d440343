using System.Text.Json.Nodes;

namespace ClusterOpt.Benchmarks;

/// <summary>The product as users get it: packed and installed in a scratch folder, unless CLUSTEROPT names an installed one.</summary>
/// <param name="command">Another build's program, to run in its place.</param>
internal sealed class InstalledTool(string? command = null) : IDisposable
{
    private readonly Scratch _files = new();
    private readonly Lock _installing = new();

    private string Command
    {
        get
        {
            lock (_installing)
                return field ??= command ?? Environment.GetEnvironmentVariable("CLUSTEROPT") ?? Install();
        }
    }

    /// <summary>The jobs whose names begin with any of these. With none, all.</summary>
    public static IEnumerable<string> JobNames(string[] prefixes) =>
        Directory
            .GetFiles(Repository.PathOf("benchmarks", "jobs"))
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Where(name => prefixes.Length == 0 || prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)))
            .Order(StringComparer.Ordinal);

    public static string JobText(string name) => File.ReadAllText(Repository.PathOf("benchmarks", "jobs", $"{name}.yaml"));

    public (TimedProcess Process, JsonNode Metrics) Run(string job, int threads, string name = "out")
    {
        var process = Timing.Run(
            new(Command, ["run", _files.Write($"{name}.yaml", job), "--out", _files[name], "--fresh", "--threads", $"{threads}"])
        );
        return (process, JsonNode.Parse(File.ReadAllText(Path.Combine(_files[name], "result.json")))!["metrics"]!);
    }

    public void Dispose() => _files.Dispose();

    private string Install()
    {
        Timing.Run(new("dotnet", ["pack", Repository.PathOf("src", "Cli"), "-o", _files["packages"], "--disable-build-servers"]));
        Timing.Run(new("dotnet", ["tool", "install", "ClusterOpt", "--tool-path", _files["tool"], "--source", _files["packages"]]));
        return Path.Combine(_files["tool"], "clusteropt");
    }
}
