using System.Net;
using System.Net.Sockets;

using ClusterOpt.Coordinator;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Views;
using ClusterOpt.Messages.Network;
using ClusterOpt.Workers;

namespace ClusterOpt.Cli.Commands;

/// <summary>The commands that make this process a member of a cluster.</summary>
internal static class NodeCommands
{
    private const int MostRuns = 64;

    private static readonly JobServices Jobs = new(
        InputViews.Accept,
        Job.OpenSearch,
        report => ResultFiles.Render(Job.Open(report.Job), report.Checkpoint, report.Status),
        new JobViews()
    )
    {
        Shortfall = (job, checkpoint) => MeasuredRun.ShortfallOf(Job.Open(job), checkpoint),
    };

    public static Command Coordinator()
    {
        var bind = Endpoint("--bind", "Where workers join.", "127.0.0.1:4053");
        var http = Endpoint("--http", "Where the API listens.", "127.0.0.1:8053");
        var database = new Option<string>("--db")
        {
            Description = "A SQLite path or postgres:// URL. A password comes from PGPASSWORD or PGPASSFILE.",
            HelpName = "DB",
            Required = true,
        };
        var mostRuns = new Option<int>("--max-runs")
        {
            Description = "Unfinished runs that are accepted at once.",
            HelpName = "N",
            DefaultValueFactory = _ => MostRuns,
        }.Within(1, 1000);
        var (network, tokenFile) = (new NetworkOptions(), Secrets.TokenFile());
        var command = new Command("coordinator", "Keep runs in a database and share them out to workers.")
        {
            bind,
            http,
            database,
            mostRuns,
            tokenFile,
        };
        network.AddTo(command);
        command.SetAction(parsed =>
        {
            var node = network.Node(parsed, ClusterNode.Coordinator, HostPort.Parse(parsed.GetRequiredValue(bind), bind.Name));
            var api = new ApiSettings(
                HostPort.Parse(parsed.GetRequiredValue(http), http.Name),
                node.Tls,
                Secrets.Token(parsed.GetValue(tokenFile))
            );
            network.Require(
                parsed,
                api.Bind.IsLoopback || api is { Tls: not null, Token: not null },
                $"--http {api.Bind} is not on loopback, so the API needs --tls and a token"
            );
            return UntilInterrupted(
                new CoordinatorHost(node, Database.Parse(parsed.GetRequiredValue(database)), api, Jobs, parsed.GetValue(mostRuns)).RunAsync
            );
        });
        return command;
    }

    public static Command Serve()
    {
        var (http, threads, tokenFile) = (
            Endpoint("--http", "Where the page and the API listen, on loopback.", "127.0.0.1:8053"),
            CommonOptions.Threads(),
            Secrets.TokenFile()
        );
        var database = new Option<string>("--db")
        {
            Description = "A SQLite path or postgres:// URL.",
            HelpName = "DB",
            DefaultValueFactory = _ => "clusteropt.db",
        };
        var programs = ProgramOption.Create();
        var command = new Command("serve", "Run a coordinator, workers and the web page in this process.")
        {
            http,
            database,
            threads,
            programs,
            tokenFile,
        };
        command.SetAction(parsed =>
        {
            var api = new ApiSettings(
                HostPort.Parse(parsed.GetRequiredValue(http), http.Name),
                null,
                Secrets.Token(parsed.GetValue(tokenFile))
            );
            if (!api.Bind.IsLoopback)
                throw new BadInputException(
                    $"--http {api.Bind} is not on loopback; for other machines, run 'clusteropt coordinator' with --tls"
                );
            var (store, offered) = (Database.Parse(parsed.GetRequiredValue(database)), ProgramOption.Read(parsed.GetValue(programs)));
            var jobs = Jobs with { Accept = submission => ProgramOption.RequireOffered(Jobs.Accept(submission), offered, "serve") };
            return UntilInterrupted(async stop =>
            {
                using var launcher = ProgramOption.Launcher(offered, stop, api.Token);
                var host = new CoordinatorHost(null, store, api, jobs, MostRuns)
                {
                    StartWorkers = LocalWorkers.Of(parsed.GetValue(threads), Job.OpenSearch, launcher),
                    Listening = Console.WriteLine,
                };
                await host.RunAsync(stop);
            });
        });
        return command;
    }

    public static Command Worker()
    {
        var join = new Option<string>("--join")
        {
            Description = "The coordinator's address, and any standbys', joined by commas.",
            HelpName = "HOST:PORT",
            Required = true,
        };
        var bind = new Option<string?>("--bind")
        {
            Description = "Where to listen. By default, any port on the interface that leads to the coordinator.",
            HelpName = "HOST:PORT",
        };
        var (network, threads, programs) = (new NetworkOptions(), CommonOptions.Threads(), ProgramOption.Create());
        var command = new Command("worker", "Compute units for a coordinator.") { join, threads, bind, programs };
        network.AddTo(command);
        command.SetAction(parsed =>
        {
            var coordinators = parsed.GetRequiredValue(join).Split(',').Select(address => HostPort.Parse(address, join.Name)).ToArray();
            var isLocal = coordinators.All(coordinator => coordinator.IsLoopback);
            network.Require(
                parsed,
                isLocal || parsed.GetValue(network.Tls) is not null,
                "--join is not on loopback, so the worker needs --tls"
            );
            var given = parsed.GetValue(bind) is { } text ? HostPort.Parse(text, bind.Name) : null;
            var node = network.Node(parsed, ClusterNode.Worker, given ?? new HostPort("127.0.0.1", 0));
            ClusterNode? Locate() =>
                given is not null || isLocal ? node
                : InterfaceTowards(coordinators) is { } address ? node with { Bind = new HostPort(address, 0) }
                : null;
            var (info, offered) = (Node.Describe(parsed.GetValue(threads)), ProgramOption.Read(parsed.GetValue(programs)));
            return UntilInterrupted(async stop =>
            {
                using var launcher = ProgramOption.Launcher(offered, stop);
                await new WorkerHost(Locate, coordinators, info, Job.OpenSearch) { Programs = launcher }.RunAsync(stop);
            });
        });
        return command;
    }

    private static Option<string> Endpoint(string name, string description, string fallback) =>
        new(name)
        {
            Description = description,
            HelpName = "HOST:PORT",
            DefaultValueFactory = _ => fallback,
        };

    private static async Task UntilInterrupted(Func<CancellationToken, Task> run)
    {
        using var interruption = new Interruption();
        await run(interruption.Token);
    }

    /// <summary>Connecting a datagram socket sends nothing, but makes the system choose the route.</summary>
    private static string? InterfaceTowards(HostPort[] coordinators)
    {
        foreach (var coordinator in coordinators)
        {
            try
            {
                using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
                socket.Connect(coordinator.Host, coordinator.Port);
                if (socket.LocalEndPoint is IPEndPoint local)
                    return local.Address.ToString();
            }
            catch (Exception error) when (error is SocketException or NotSupportedException)
            {
                Serilog.Log.Debug(error, "No route to {Coordinator}", coordinator);
            }
        }
        return null;
    }

    private sealed class NetworkOptions
    {
        private readonly Option<string?> _advertise = new("--advertise")
        {
            Description = "The name that other nodes reach this one by, if not --bind's.",
            HelpName = "HOST",
        };
        private readonly Option<bool> _insecure = new("--insecure")
        {
            Description = "Allow addresses off loopback without TLS or a token.",
        };

        public Option<string?> Tls { get; } =
            new("--tls") { Description = "A folder with ca.crt, tls.crt and tls.key, from 'clusteropt certs'.", HelpName = "DIR" };

        public void AddTo(Command command)
        {
            foreach (var option in (Option[])[_advertise, Tls, _insecure])
                command.Add(option);
        }

        public void Require(ParseResult parsed, bool isSafe, string problem)
        {
            if (!isSafe && !parsed.GetValue(_insecure))
                throw new BadInputException($"{problem}. 'clusteropt certs' makes them; on a network that you trust, pass --insecure");
        }

        public ClusterNode Node(ParseResult parsed, string role, HostPort bind)
        {
            var tls = parsed.GetValue(Tls) is { } folder ? TlsIdentity.Load(folder) : null;
            Require(parsed, bind.IsLoopback || tls is not null, $"--bind {bind} is not on loopback, so the cluster needs --tls");
            var advertise = parsed.GetValue(_advertise) is { } host ? HostPort.Parse($"{host}:0", _advertise.Name).Host : null;
            return advertise is null && bind.IsWildcard
                ? throw new BadInputException($"--bind {bind} names no address that others can dial; add --advertise HOST")
                : new ClusterNode(role, bind, advertise, tls);
        }
    }
}
