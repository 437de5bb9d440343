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
        _lock = WholeFile.Writing(Path.Combine(path, ".lock"), target =>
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
        // The journal and the marker go last, so that a file in use leaves a run that can still be continued.
        string[] journal = ["journal.db", "journal.db-journal", "journal.db-wal", "journal.db-shm"];
        foreach (var name in (string[])[.. FileNames.All.Except([FileNames.Run]), .. journal, FileNames.Run])
            WholeFile.Delete(Path.Combine(_path, name));
        if (!wasStudy)
            return;
        foreach (
            var point in Directory.GetDirectories(_path).Where(folder => FileNames.IsName($"{Path.GetFileName(folder)}/{FileNames.Run}"))
        )
        {
            foreach (var name in FileNames.All)
                WholeFile.Delete(Path.Combine(point, name));
            if (!Directory.EnumerateFileSystemEntries(point).Any())
                Directory.Delete(point);
        }
    }

    /// <summary>Writes the result files among these. Other names are ignored, so a server cannot choose where files go.</summary>
    /// <exception cref="FileInUseException">Some files could not be replaced. All others have been written.</exception>
    public void Write(Dictionary<string, string> files)
    {
        var ordered = files
            .Keys.Where(FileNames.IsName)
            .OrderBy(name => (!name.Contains('/'), Array.IndexOf(FileNames.All, Path.GetFileName(name))));
        var inUse = new List<string>();
        foreach (var name in ordered)
        {
            try
            {
                Write(name, files[name]);
            }
            catch (FileInUseException)
            {
                inUse.Add(Path.Combine(_path, name));
            }
        }
        if (inUse.Count > 0)
            throw new FileInUseException(string.Join(" and ", inUse), "That is out of date, but the other results are written. ");
    }

    public void Write(string name, string text) => WholeFile.Write(Path.Combine(_path, name), text);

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
}
