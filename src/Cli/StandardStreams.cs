using System.Text;

namespace ClusterOpt.Cli;

internal static class StandardStreams
{
    /// <summary>Output that goes to a file or a pipe is UTF-8 with \n on every system, whatever its code page or locale.</summary>
    public static void UseUnicode()
    {
        // With UTF-16, .NET writes wide characters to a Windows console, and leaves the shell's code page as it is.
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
            Console.OutputEncoding = Encoding.Unicode;
        if (Console.IsOutputRedirected)
            Console.SetOut(Utf8(Console.OpenStandardOutput()));
        if (Console.IsErrorRedirected)
            Console.SetError(Utf8(Console.OpenStandardError()));
    }

    private static StreamWriter Utf8(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true, NewLine = "\n" };
}
