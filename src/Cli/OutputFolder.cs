using System.Text;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Cli;

/// <summary>A folder of results, locked for one process. It belongs to one job, and each file in it is whole or absent.</summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly string _path;
    private readonly FileStream _lock;

    public OutputFolder(string path)
    {
        _path = path;
        if (File.Exists(path) || string.IsNullOrWhiteSpace(path))
            throw new BadInputException($"--out: '{path}' is not a folder; name a folder, new or old");
        _lock = Writing(Path.Combine(path, ".lock"), target =>
        {
            Directory.CreateDirectory(path);
            return FileLock.TryTake(target);
        }) ?? throw new BadInputException($"another process is using {path}; wait for it to end, or choose another --out");
    }

    public string Journal => Path.Combine(_path, "journal.db");

    /// <summary>The run that this folder holds, or null if it is unused. A folder with another job's results is refused.</summary>
    public RunFile? RunOf(string[] jobDigests)
    {
        var marker = Path.Combine(_path, FileNames.Run);
        if (!File.Exists(marker) && !File.Exists(Path.Combine(_path, FileNames.Result)))
            return null;
        var held = File.Exists(marker) ? RunFile.Parse(File.ReadAllText(marker)) : null;
        return held is not null && held.JobDigests.Intersect(jobDigests).Any()
            ? held
            : throw new BadInputException(
                $"{_path} holds {(held is null ? "results of an unknown job" : "the run of a different job or seed")}; "
                    + "choose another --out, or add --fresh to replace it"
            );
    }

    /// <summary>Removes what a run wrote, and nothing else.</summary>
    public void Clear()
    {
        var wasStudy = File.Exists(Path.Combine(_path, FileNames.Study));
        foreach (var name in (string[])["journal.db", "journal.db-wal", "journal.db-shm", .. FileNames.All])
            File.Delete(Path.Combine(_path, name));
        if (!wasStudy)
            return;
        foreach (
            var point in Directory.GetDirectories(_path).Where(folder => FileNames.IsName($"{Path.GetFileName(folder)}/{FileNames.Run}"))
        )
        {
            foreach (var name in FileNames.All)
                File.Delete(Path.Combine(point, name));
            if (!Directory.EnumerateFileSystemEntries(point).Any())
                Directory.Delete(point);
        }
    }

    /// <summary>Writes the result files among these. Other names are ignored, so a server cannot choose where files go.</summary>
    public void Write(Dictionary<string, string> files)
    {
        var ordered = files
            .Keys.Where(FileNames.IsName)
            .OrderBy(name => (!name.Contains('/'), Array.IndexOf(FileNames.All, Path.GetFileName(name))));
        foreach (var name in ordered)
            Write(name, files[name]);
    }

    public void Write(string name, string text) => WriteWhole(Path.Combine(_path, name), text);

    /// <summary>The file is replaced whole or not at all.</summary>
    public static void WriteWhole(string path, string text) => Writing(path, target =>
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
                File.Move(draft, target, overwrite: true);
                return target;
            }
            finally
            {
                File.Delete(draft);
            }
        });

    /// <summary>Writes a run's files, prints its summary, and returns the exit code that it calls for.</summary>
    public int Deliver(RunResult result)
    {
        Write(result.Files);
        Console.Write(result.Summary);
        Console.WriteLine($"Wrote {string.Join(", ", FileNames.All.Where(result.Files.ContainsKey))} in {_path}");
        return result switch
        {
            { State: RunPhase.Failed } => Program.Fail(ExitCode.Failed, $"the run failed: {result.Reason}"),
            { State: RunPhase.Done, Shortfall: { } shortfall } => Program.Fail(ExitCode.NoDesign, $"no design meets the job: {shortfall}"),
            _ => (int)ExitCode.Done,
        };
    }

    public void Dispose() => _lock.Dispose();

    private static T Writing<T>(string target, Func<string, T> write)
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
}
