using System.Security.Cryptography;
using System.Text;
using LinqToDB;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>
/// A PostgreSQL database. The lease is an advisory lock, which dies with its connection. That alone would let a deposed
/// owner write until it noticed, so writers are fenced too: every journal connection holds a shared lock and is admitted
/// only while its owner's session lives, and a new owner ends all holders of that shared lock before it reads anything.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    private const int OwnerLock = 0x434F0001,
        WriterLock = 0x434F0002,
        SessionLock = 0x434F0003;

    private const string Holders = """
        FROM pg_locks WHERE locktype = 'advisory' AND granted AND classid = $1::oid AND objid = $2::oid AND objsubid = 2
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
        """;

    private readonly NpgsqlConnectionStringBuilder _settings;

    public PostgresDatabase(string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Host.Length == 0)
            throw new BadInputException(
                "--db: the URL should look like postgres://user@host:5432/database, with special characters percent-encoded"
            );
        var user = uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        _settings = new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : 5432,
            Database = Uri.UnescapeDataString(uri.AbsolutePath.TrimStart('/')) is { Length: > 0 } database ? database : null,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            ApplicationName = "clusteropt",
            Timeout = 5,
            CommandTimeout = 120,
            MaxPoolSize = 16,
            GssEncryptionMode = GssEncryptionMode.Disable,
            // A reset would drop the connection's shared lock.
            NoResetOnClose = true,
        };
        foreach (var option in uri.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
            Set(option.Split('=', 2)[0], Uri.UnescapeDataString(option.Split('=', 2).ElementAtOrDefault(1) ?? ""));
    }

    public override string Name => $"postgres://{_settings.Host}:{_settings.Port}/{_settings.Database}";

    public override async Task<Lease?> TryLeaseAsync(string owner)
    {
        var key = BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(owner))) & int.MaxValue;
        var session = RandomNumberGenerator.GetInt32(int.MaxValue);
        var holder = new NpgsqlConnection(
            new NpgsqlConnectionStringBuilder(_settings.ConnectionString) { Pooling = false, CommandTimeout = 10 }.ConnectionString
        );
        try
        {
            await holder.OpenAsync();
            if (await Ask(holder, "SELECT pg_try_advisory_lock($1, $2)", OwnerLock, key) is not true)
            {
                await holder.DisposeAsync();
                return null;
            }
            // Keep-alives let the server free the lock when the owner's whole machine vanishes.
            await Ask(holder, "SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3");
            await Ask(holder, "SELECT pg_advisory_lock($1, $2)", SessionLock, session);
            await Ask(holder, $"SELECT count(pg_terminate_backend(pid)) {Holders}", WriterLock, key);
            await Ask(holder, "SELECT pg_advisory_xact_lock($1, $2)", WriterLock, key);
        }
        catch (Exception error) when (error is NpgsqlException or System.Net.Sockets.SocketException or IOException)
        {
            await holder.DisposeAsync();
            throw Explain(error);
        }
        var source = new NpgsqlDataSourceBuilder(_settings.ConnectionString)
            .UsePhysicalConnectionInitializer(writer => Admit(writer).GetAwaiter().GetResult(), Admit)
            .Build();
        var stop = new CancellationTokenSource();
        var lost = Watch(holder, stop.Token);
        var options = new DataOptions()
            .UseProvider(ProviderName.PostgreSQL13)
            .UseConnectionFactory(PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v13), _ => source.CreateConnection());
        return new Lease(ProviderName.PostgreSQL13, options, lost, async () =>
        {
            await source.DisposeAsync();
            await stop.CancelAsync();
            await lost;
            await holder.DisposeAsync();
            stop.Dispose();
        });

        async Task Admit(NpgsqlConnection writer)
        {
            await Ask(writer, "SELECT pg_advisory_lock_shared($1, $2)", WriterLock, key);
            if (await Ask(writer, $"SELECT count(*) {Holders}", SessionLock, session) is not 1L)
                throw new OperationFailedException("this process no longer holds the lock on the database");
        }
    }

    public override bool IsTransient(DatabaseException failure) => failure.InnerException is not PostgresException { IsTransient: false };

    private static async Task Watch(NpgsqlConnection holder, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        try
        {
            while (await timer.WaitForNextTickAsync(stop))
                await Ask(holder, "SELECT 1");
        }
        catch (Exception error) when (error is OperationCanceledException or NpgsqlException or InvalidOperationException)
        {
            // Whether released or broken, the lease is over.
        }
    }

    private static async Task<object?> Ask(NpgsqlConnection connection, string sql, params int[] values)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        foreach (var value in values)
            command.Parameters.Add(new NpgsqlParameter<int> { TypedValue = value });
        return await command.ExecuteScalarAsync();
    }

    private void Set(string option, string value)
    {
        if (option == "sslmode" && Enum.TryParse<SslMode>(value.Replace("-", ""), ignoreCase: true, out var mode))
            _settings.SslMode = mode;
        else if (option == "sslrootcert")
            _settings.RootCertificate = value;
        else
            throw new BadInputException(
                "--db: the URL's options may be sslmode (disable, prefer, require, verify-ca, verify-full) and sslrootcert"
            );
    }
}
