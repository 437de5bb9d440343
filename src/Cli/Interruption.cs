using System.Runtime.InteropServices;

namespace ClusterOpt.Cli;

/// <summary>The first Ctrl-C or SIGTERM asks for an orderly end. The second ends the process at once, which is safe too.</summary>
internal sealed class Interruption : IDisposable
{
    private const string ShowCursor = "\e[?25h";

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() =>
        _registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
        ];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
        _source.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = !_source.IsCancellationRequested;
        // The progress bar hid the cursor, and will get no chance to show it.
        if (!context.Cancel && !Console.IsErrorRedirected)
            Console.Error.WriteLine(ShowCursor);
        _source.Cancel();
    }
}
