using System.Reflection;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using ClusterOpt.Algorithms.Numerics;
using Serilog;
using Serilog.Events;

namespace ClusterOpt.Messages;

/// <summary>What every ClusterOpt actor system shares, alone or in a cluster.</summary>
internal static class Node
{
    public const string SystemName = "clusteropt";
    public const string DispatcherName = "dispatcher";

    /// <summary>The version, and a digest of the source. Nodes that differ in it could compute different outcomes.</summary>
    public static string Build { get; } =
        $"{typeof(Node).Assembly.GetName().Version?.ToString(3)}+"
        + typeof(Node).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(mark => mark.Key == "Source").Value?[..12];

    /// <summary>Akka's warnings are of events that we report in a line of our own, so it gives them only when debugging.</summary>
    public static Config Settings =>
        ConfigurationFactory.ParseString(
            $$"""
            akka {
              loggers = ["{{Name<SerilogBridge>()}}"]
              loglevel = {{(Log.IsEnabled(LogEventLevel.Debug) ? "INFO" : "ERROR")}}
              stdout-loglevel = OFF
              log-dead-letters = off
              logger-startup-timeout = 60s
              coordinated-shutdown.run-by-clr-shutdown-hook = off
              actor {
                serialization-settings.allow-unregistered-types = off
                serializers {
                  clusteropt = "{{Name<MessageSerializer>()}}"
                  json = "{{Name<RefusingSerializer>()}}"
                  daemon-create = "{{Name<RefusingSerializer>()}}"
                }
                serialization-bindings { "{{Name<IMessage>()}}" = clusteropt }
              }
            }
            """
        );

    public static WorkerInfo Describe(int threads) =>
        new($"{Environment.MachineName}:{Environment.ProcessId}", Build, Platform.InstructionSet, threads, Platform.Maths);

    public static ActorSystem Start(params NodePart[] parts)
    {
        var config = parts.Aggregate(Settings, (all, part) => all.WithFallback(part.Config));
        return ActorSystem.Create(
            SystemName,
            ActorSystemSetup.Create([BootstrapSetup.Create().WithConfig(config), .. parts.SelectMany(part => part.Setups)])
        );
    }

    /// <summary>Runs long work on a thread of its own: on the thread pool it would starve heartbeats.</summary>
    public static Task<T> Compute<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static string Name<T>() => $"{typeof(T).FullName}, {typeof(T).Assembly.GetName().Name}";
}

/// <summary>Settings that a journal or a network adds to an actor system.</summary>
internal sealed record NodePart(Config Config, params Setup[] Setups);
