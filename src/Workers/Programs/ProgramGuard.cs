using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace ClusterOpt.Workers.Programs;

/// <summary>
/// A second process that ends a worker's programs if the worker is killed. It hears of each through a pipe, whose end tells it that the
/// worker is gone. A program that hangs would never notice the end of its own.
/// </summary>
internal sealed class ProgramGuard : IDisposable
{
    /// <summary>The tool's only argument when it is to be a guard.</summary>
    public const string Argument = "--guard-programs";

    private readonly Process _process;

    public ProgramGuard(string[] ownCommand, string scratch)
    {
        var start = new ProcessStartInfo(ownCommand[0], [.. ownCommand[1..], Argument])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _process = Process.Start(start) ?? throw new IOException("The guard did not start.");
        Tell(Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes(scratch)));
    }

    /// <summary>The guard's whole life. Signals that end the worker's group leave it time to finish.</summary>
    public static int Run()
    {
        PosixSignal[] endings = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        var ignored = Array.ConvertAll(endings, signal => PosixSignalRegistration.Create(signal, context => context.Cancel = true));
        var (scratch, watched) = (Console.ReadLine(), new HashSet<int>());
        while (int.TryParse(Console.ReadLine(), CultureInfo.InvariantCulture, out var id))
            _ = id > 0 ? watched.Add(id) : watched.Remove(-id);
        foreach (var id in watched)
            Kill(() => Process.GetProcessById(id));
        if (scratch is not null)
            Delete(System.Text.Encoding.UTF8.GetString(Convert.FromBase64String(scratch)));
        Array.ForEach(ignored, registration => registration.Dispose());
        return 0;
    }

    /// <summary>Ends a process and all that it has started, if it is still there.</summary>
    public static void Kill(Func<Process> find)
    {
        try
        {
            find().Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception or AggregateException)
        {
            Serilog.Log.Debug(error, "A program had already ended");
        }
    }

    public static void Delete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Serilog.Log.Debug(error, "The scratch folder {Folder} was not removed", folder);
        }
    }

    public void Watch(int id) => Tell(id.ToString(CultureInfo.InvariantCulture));

    public void Forget(int id) => Tell((-id).ToString(CultureInfo.InvariantCulture));

    /// <summary>It ends what it still watches, and then itself.</summary>
    public void Dispose()
    {
        Tell("end");
        _process.WaitForExit(TimeSpan.FromSeconds(5));
        _process.Dispose();
    }

    private void Tell(string line)
    {
        try
        {
            _process.StandardInput.WriteLine(line);
        }
        catch (IOException error)
        {
            Serilog.Log.Debug(error, "The guard of the programs has ended");
        }
    }
}
