namespace ClusterOpt.Coordinator.Storage;

internal static class FileLock
{
    private const int WouldBlockLinux = 11,
        WouldBlockBsd = 35,
        SharingViolation = unchecked((int)0x80070020);

    /// <summary>Null if another process holds the lock.</summary>
    public static FileStream? TryTake(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult is WouldBlockLinux or WouldBlockBsd or SharingViolation)
        {
            return null;
        }
    }
}
