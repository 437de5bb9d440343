using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace ClusterOpt.Workers.Programs;

/// <summary>The programs that a worker process offers. It starts them without its secrets, and ends them all with itself.</summary>
/// <param name="commands">What each name runs.</param>
/// <param name="ownCommand">What runs this tool, for its <see cref="ProgramGuard"/>. Without it there is no guard.</param>
/// <param name="stopping">Set once the process has been asked to stop.</param>
internal sealed class ProgramLauncher(IReadOnlyList<ProgramCommand> commands, string[]? ownCommand, CancellationToken stopping)
    : IDisposable
{
    private static readonly string[] SecretVariables =
    [
        "CLUSTEROPT_TOKEN",
        "PGPASSWORD",
        "PGPASSFILE",
        "PGSSLKEY",
        "PGSSLPASSWORD",
        "PGSERVICEFILE",
        "POSTGRES_PASSWORD",
    ];

    private readonly ConcurrentDictionary<int, ProgramProcess> _running = [];
    private readonly Lock _gate = new();
    private (string Folder, ProgramGuard? Guard)? _scratch;
    private bool _isDisposed;
    private long _faults;

    public string[] Names => [.. commands.Select(command => command.Name)];

    public CancellationToken Stopping => stopping;

    /// <summary>Further values that no program may find in its environment.</summary>
    public IReadOnlyList<string> Secrets { get; init; } = [];

    /// <exception cref="UnitFailedException">The name is not offered, or its command cannot be started.</exception>
    public ProgramProcess Start(string name)
    {
        var command = commands.FirstOrDefault(offered => offered.Name == name)
            ?? throw new UnitFailedException($"this worker does not offer the program '{name}'");
        try
        {
            lock (_gate)
            {
                ObjectDisposedException.ThrowIf(_isDisposed, this);
                var (root, guard) = _scratch ??= MakeScratch();
                var folder = Directory.CreateDirectory(Path.Combine(root, Path.GetRandomFileName())).FullName;
                var program = new ProgramProcess(StartInfo(command, folder));
                guard?.Watch(program.Id);
                return _running[program.Id] = program;
            }
        }
        catch (Exception error) when (error is Win32Exception or IOException or UnauthorizedAccessException)
        {
            throw new UnitFailedException($"the program '{name}' could not be started; check its --program. {error.Message}", error);
        }
    }

    public void End(ProgramProcess program)
    {
        if (!_running.TryRemove(KeyValuePair.Create(program.Id, program)))
            return;
        program.Dispose();
        lock (_gate)
            _scratch?.Guard?.Forget(program.Id);
        ProgramGuard.Delete(program.Folder);
    }

    /// <summary>Logs the first few faults, and then one in a hundred.</summary>
    public void Report(string fault)
    {
        var count = Interlocked.Increment(ref _faults);
        if (count <= 5 || count % 100 == 0)
            Serilog.Log.Warning("Failed evaluation {Count}: {Fault}", count, fault);
    }

    public void Dispose()
    {
        lock (_gate)
            _isDisposed = true;
        foreach (var program in _running.Values)
            program.CloseInput();
        Parallel.ForEach(_running.Values, End);
        lock (_gate)
        {
            _scratch?.Guard?.Dispose();
            if (_scratch is var (folder, _))
                ProgramGuard.Delete(folder);
            _scratch = null;
        }
    }

    private (string, ProgramGuard?) MakeScratch()
    {
        var folder = Directory.CreateTempSubdirectory("clusteropt-").FullName;
        return (folder, ownCommand is null ? null : new ProgramGuard(ownCommand, folder));
    }

    private ProcessStartInfo StartInfo(ProgramCommand command, string folder)
    {
        var start = new ProcessStartInfo(command.Executable, command.Arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
        };
        string[] secrets = [.. Secrets.Concat(SecretVariables.Select(Environment.GetEnvironmentVariable)).OfType<string>()];
        foreach (var (name, value) in start.Environment.ToArray())
        {
            if (SecretVariables.Contains(name, StringComparer.OrdinalIgnoreCase) || Reveals(value ?? "", secrets))
                start.Environment.Remove(name);
        }
        // Python would hold its answers back in a buffer.
        start.Environment["PYTHONUNBUFFERED"] = "1";
        return start;
    }

    /// <summary>A short password, such as a common word, may stand in a path by chance. It counts only as a whole value.</summary>
    private static bool Reveals(string value, string[] secrets) =>
        value.Contains("postgres://", StringComparison.OrdinalIgnoreCase)
        || value.Contains("postgresql://", StringComparison.OrdinalIgnoreCase)
        || secrets
            .Select(secret => secret.Trim())
            .Any(secret => secret.Length >= 12 ? value.Contains(secret, StringComparison.Ordinal) : secret.Length > 0 && value == secret);
}
