using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;

namespace ClusterOpt.Messages;

/// <summary>Passes Akka's own log to Serilog's debug level.</summary>
internal sealed class SerilogBridge : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    public SerilogBridge()
    {
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry =>
            Serilog.Log.Debug(entry.Cause, "Akka {Level} {Source}: {Text}", entry.LogLevel(), entry.LogSource, entry.Message?.ToString())
        );
    }
}
