using System.Text;

namespace ClusterOpt.Cli;

/// <summary>Replaces a file whole or not at all, and tells a full disk from a file that another program holds.</summary>
internal static class WholeFile
{
    private const int Tries = 5;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    public static void Write(string path, string text) => Writing(path, target =>
        {
            var draft = $"{target}.tmp";
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(target)) ?? ".");
            try
            {
                using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
                {
                    stream.Write(Encoding.UTF8.GetBytes(text));
                    stream.Flush(flushToDisk: true);
                }
                Displacing(target, () => File.Move(draft, target, overwrite: true));
                return target;
            }
            finally
            {
                File.Delete(draft);
            }
        });

    public static void Delete(string path) => Displacing(path, () => File.Delete(path));

    public static T Writing<T>(string target, Func<string, T> write)
    {
        try
        {
            return write(target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new OperationFailedException(
                $"cannot write {target}: {error.Message}. Check that the disk is not full and the folder is writable, "
                    + "then run the same command again",
                error
            );
        }
    }

    /// <summary>Virus scanners and indexers hold a new file for a moment, so one refusal proves nothing.</summary>
    private static void Displacing(string path, Action displace)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                displace();
                return;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && File.Exists(path))
            {
                if (attempt == Tries)
                    throw new FileInUseException(path);
                Thread.Sleep(Pause);
            }
        }
    }
}

internal sealed class FileInUseException(string path, string consequence = "")
    : OperationFailedException(
        $"cannot replace {path}: it is open in another program, such as Excel, or is read-only. {consequence}"
            + "Close it, then run the same command again"
    );
