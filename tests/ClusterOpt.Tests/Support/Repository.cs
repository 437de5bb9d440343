namespace ClusterOpt.Tests.Support;

internal static class Repository
{
    public static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    /// <summary>One small job for every method, named kind.method.yaml.</summary>
    public static string SmallJob(string name) => PathOf("tests", "jobs", $"{name}.yaml");

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "ClusterOpt.sln"))
            ? folder
            : FindRoot(Path.GetDirectoryName(folder) ?? throw new DirectoryNotFoundException("This must run inside the repository."));
}
