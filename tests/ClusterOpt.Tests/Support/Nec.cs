using System.Diagnostics;

namespace ClusterOpt.Tests.Support;

internal static class Nec
{
    /// <summary>It refuses long paths, so it runs in the deck's folder.</summary>
    public static async Task RunAsync(string deck, string output)
    {
        using var nec = Process.Start(
            new ProcessStartInfo("nec2c", ["-i", Path.GetFileName(deck), "-o", Path.GetFileName(output)])
            {
                WorkingDirectory = Path.GetDirectoryName(deck),
            }
        );
        await nec.WaitForExitAsync();
        Assert.Equal(0, nec.ExitCode);
    }
}
