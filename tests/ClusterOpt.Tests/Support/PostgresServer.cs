namespace ClusterOpt.Tests.Support;

/// <summary>A PostgreSQL server of the test's own on loopback, so that the test may restart it.</summary>
internal sealed class PostgresServer : IAsyncDisposable
{
    private readonly string _data = Path.Combine(Path.GetTempPath(), $"clusteropt-postgres-{Guid.NewGuid():N}");
    private readonly int _port = Ports.Free();

    public int Port => _port;

    public string Url => $"postgres://tester@127.0.0.1:{_port}/postgres";

    public string ConnectionString =>
        $"Host=127.0.0.1;Port={_port};Username=tester;Database=postgres;Pooling=false;Gss Encryption Mode=Disable";

    public static async Task<PostgresServer> Start()
    {
        var server = new PostgresServer();
        await server.Run("initdb", "--auth=trust", "--username=tester", "--no-sync");
        await server.Control("start");
        return server;
    }

    public async Task<object> Execute(string sql)
    {
        await using var connection = new Npgsql.NpgsqlConnection(ConnectionString);
        await connection.OpenAsync();
        await using var command = new Npgsql.NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    /// <summary>Restarts the server with the certificate and key of this folder.</summary>
    public async Task UseTls(string folder)
    {
        foreach (var (name, copy) in new[] { ("tls.crt", "server.crt"), ("tls.key", "server.key") })
            File.Copy(Path.Combine(folder, name), Path.Combine(_data, copy));
        if (Environment.IsPrivilegedProcess)
            (await Child.RunProgram("chown", ["-R", "postgres", _data])).Succeeded();
        await Execute("ALTER SYSTEM SET ssl = on");
        await Control("restart");
    }

    /// <summary>Starts PgBouncer in transaction mode, in front of this server.</summary>
    public (Child Process, string Url) Pooler()
    {
        var (port, settings) = (Ports.Free(), Path.Combine(_data, "pooler.ini"));
        File.WriteAllText(
            settings,
            $"""
            [databases]
            postgres = host=127.0.0.1 port={_port} user=tester
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 3
            """
        );
        string[] asUser = Environment.IsPrivilegedProcess ? ["-u", "postgres"] : [];
        return (new Child(NeedsAttribute.PgBouncer, [.. asUser, settings]), $"postgres://tester@127.0.0.1:{port}/postgres");
    }

    /// <summary>An immediate stop is a crash: the server recovers from its log.</summary>
    public Task Control(string action) =>
        Run(
            "pg_ctl",
            action,
            "--wait",
            "--mode=immediate",
            "--log",
            Path.Combine(_data, "server.log"),
            "--options",
            $"-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        );

    public async ValueTask DisposeAsync()
    {
        await Control("stop");
        Directory.Delete(_data, recursive: true);
    }

    private async Task Run(string program, params string[] arguments)
    {
        // PostgreSQL refuses to run as root.
        string[] command =
        [
            .. Environment.IsPrivilegedProcess ? ["/usr/sbin/runuser", "-u", "postgres", "--"] : (string[])[],
            Path.Combine(NeedsAttribute.PostgresFolder, program),
            "-D",
            _data,
            .. arguments,
        ];
        (await Child.RunProgram(command[0], command[1..])).Succeeded();
    }
}
