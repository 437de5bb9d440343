using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;
using Serilog.Events;
using LogEvent = Akka.Event.LogEvent;

namespace ClusterOpt.Messages;

/// <summary>
/// Passes Akka's own log to Serilog. Lost peers and failing databases are expected, and reported elsewhere in a line, so their
/// errors are for debugging, like all that is less than an error. Any other error is a bug, and keeps its level.
/// </summary>
internal sealed class SerilogBridge : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    private static readonly string[] ExpectedSources = ["Akka.Remote.", "Akka.Cluster.", "Akka.Persistence."];

    public SerilogBridge()
    {
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry =>
            Serilog.Log.Write(
                entry is Error && !IsExpected(entry) ? LogEventLevel.Error : LogEventLevel.Debug,
                Serilog.Log.IsEnabled(LogEventLevel.Debug) ? entry.Cause : null,
                "Akka {Level} {Source}: {Text}",
                entry.LogLevel(),
                entry.LogSource,
                entry.Message?.ToString()
            )
        );
    }

    private static bool IsExpected(LogEvent entry) =>
        ExpectedSources.Any(source => entry.LogClass.FullName?.StartsWith(source, StringComparison.Ordinal) == true)
        || entry.Cause?.GetBaseException() is DbException or SocketException or AuthenticationException or OperationFailedException;
}
