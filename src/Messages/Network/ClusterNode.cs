using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;

namespace ClusterOpt.Messages.Network;

/// <summary>A member of the cluster: where it listens, the name that others reach it by, and its TLS identity.</summary>
internal sealed record ClusterNode(string Role, HostPort Bind, string? Advertise, TlsIdentity? Tls)
{
    public const string Coordinator = "coordinator",
        Worker = "worker";

    public Address AddressOf(HostPort peer) =>
        new(Tls is null ? "akka.tcp" : "akka.ssl.tcp", Node.SystemName, peer.ToString()[..peer.ToString().LastIndexOf(':')], peer.Port);

    public ActorSystem Start(params NodePart[] parts)
    {
        try
        {
            var system = Node.Start([Settings(), .. parts]);
            Cluster.Get(system);
            return system;
        }
        catch (Exception error) when (error.GetBaseException() is SocketException cause)
        {
            throw new OperationFailedException($"cannot listen on {Bind}: {cause.Message}; choose another --bind", error);
        }
    }

    private NodePart Settings() =>
        new(
            ConfigurationFactory.ParseString(
                $$"""
                akka {
                  actor.provider = cluster
                  coordinated-shutdown.run-by-actor-system-terminate = off
                  remote {
                    retry-gate-closed-for = 1s
                    flush-wait-on-shutdown = 500ms
                    dot-netty.tcp {
                      hostname = "{{Bind.Host}}"
                      public-hostname = "{{Advertise ?? Bind.Host}}"
                      port = {{Bind.Port}}
                      enable-ssl = {{(Tls is null ? "false" : "true")}}
                      connection-timeout = 5s
                    }
                  }
                  cluster {
                    roles = [{{Role}}]
                    seed-node-timeout = 1s
                    retry-unsuccessful-join-after = 2s
                    # Only the coordinator watches and downs members, so workers need not reach each other.
                    downing-provider-class = ""
                    failure-detector {
                      monitored-by-nr-of-members = {{(Role == Coordinator ? 100_000 : 1)}}
                      acceptable-heartbeat-pause = {{(Role == Coordinator ? "9s" : "3650d")}}
                    }
                  }
                }
                """
            ),
            Tls is null
                ? []
                :
                [
                    new DotNettySslSetup(
                        Tls.Certificate,
                        suppressValidation: false,
                        requireMutualAuthentication: true,
                        (peer, _, name, _, _) =>
                        {
                            var trusted = Tls.Trusts(peer);
                            if (!trusted)
                                Serilog.Log.Warning(
                                    "Refused {Peer}: its certificate is missing or is not from this cluster's authority",
                                    name
                                );
                            return trusted;
                        }
                    ),
                ]
        );
}
