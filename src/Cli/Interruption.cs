using System.Runtime.InteropServices;

namespace ClusterOpt.Cli;

/// <summary>The first Ctrl-C or SIGTERM asks for an orderly end. The second ends the process at once, which is safe too.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() =>
        _registrations = [
            .. ((PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM]).Select(signal => PosixSignalRegistration.Create(signal, context =>
                {
                    context.Cancel = !_source.IsCancellationRequested;
                    _source.Cancel();
                })),
        ];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
        _source.Dispose();
    }
}
