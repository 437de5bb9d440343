using System.Runtime;

namespace ClusterOpt.Cli;

/// <summary>
/// Most of a short run is the compiler's work on generic code, which cannot be done ahead of time. The runtime can note what
/// it compiled, and next time do that on a spare core. It trusts the note but does not write it atomically, so each process
/// works on a copy of its own and moves that into place.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string _shared,
        _own;

    private StartupProfile(string folder)
    {
        (_shared, _own) = (Path.Combine(folder, "startup.jit"), Path.Combine(folder, Path.GetRandomFileName()));
        Attempt(() =>
        {
            ProfileOptimization.SetProfileRoot(Directory.CreateDirectory(folder).FullName);
            if (File.Exists(_shared))
                File.Copy(_shared, _own);
            ProfileOptimization.StartProfile(Path.GetFileName(_own));
            File.Delete(_own);
        });
    }

    public static StartupProfile? Start() =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
            is [_, ..] root
            ? new StartupProfile(Path.Combine(root, "clusteropt"))
            : null;

    public void Dispose() =>
        Attempt(() =>
        {
            ProfileOptimization.StartProfile(null);
            File.Move(_own, _shared, overwrite: true);
        });

    private static void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // Without the note, the start is only slower.
        }
    }
}
