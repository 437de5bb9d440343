using System.Collections.Concurrent;
using Akka.Actor;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace ClusterOpt.Tests.Engine;

[Collection(Alone.Name)]
public class LogTests
{
    [Fact]
    public async Task An_actor_that_crashes_is_logged_as_an_error_and_a_lost_connection_is_not()
    {
        var sink = new Sink();
        Log.Logger = new LoggerConfiguration().WriteTo.Sink(sink).CreateLogger();
        try
        {
            using var system = Node.Start();
            await Crash(system, new System.Net.Sockets.SocketException());
            await Crash(system, new InvalidOperationException("a bug"));
            await Wait.Until(() => Task.FromResult(!sink.IsEmpty), () => "the error");
            var logged = Assert.Single(sink);
            Assert.Equal(LogEventLevel.Error, logged.Level);
            Assert.Contains("a bug", logged.RenderMessage(null));
        }
        finally
        {
            Log.Logger = Logger.None;
        }
    }

    /// <summary>The actor answers its second message once it has been restarted, and so once its crash has been logged.</summary>
    private static Task<bool> Crash(ActorSystem system, Exception cause)
    {
        var actor = system.ActorOf(Props.Create<Fragile>());
        actor.Tell(cause);
        return actor.Ask<bool>(true);
    }

    private sealed class Fragile : ReceiveActor
    {
        public Fragile()
        {
            Receive<Exception>(new Action<Exception>(cause => throw cause));
            Receive<bool>(alive => Sender.Tell(alive));
        }
    }

    private sealed class Sink : ConcurrentQueue<LogEvent>, ILogEventSink
    {
        public void Emit(LogEvent logEvent) => Enqueue(logEvent);
    }
}
