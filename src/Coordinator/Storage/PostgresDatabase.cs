using System.Net.Sockets;
using System.Security.Authentication;
using LinqToDB;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>A PostgreSQL database, reached directly or through a pooler.</summary>
internal sealed class PostgresDatabase : Database
{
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
            // A secret that was made from a file often ends in a newline.
            Password = user.ElementAtOrDefault(1) ?? Environment.GetEnvironmentVariable("PGPASSWORD")?.TrimEnd('\r', '\n'),
            Timeout = 5,
            CommandTimeout = 120,
            CancellationTimeout = -1,
            MaxPoolSize = 16,
            GssEncryptionMode = GssEncryptionMode.Disable,
            // Sessions hold no state, and a pooler in transaction mode cannot pass a reset on.
            NoResetOnClose = true,
        };
        PostgresTls.Configure(_settings, uri.Query);
    }

    public override string Name => $"postgres://{_settings.Host}:{_settings.Port}/{_settings.Database}";

    public override async Task<Lease?> TryLeaseAsync(string owner)
    {
        var term = new PostgresLeaseTerm(_settings, owner);
        try
        {
            if (!await term.TryBeginAsync())
            {
                await term.DisposeAsync();
                return null;
            }
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or IOException)
        {
            await term.DisposeAsync();
            throw Explain(error);
        }
        var options = new DataOptions()
            .UseProvider(ProviderName.PostgreSQL13)
            .UseConnectionFactory(PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v13), _ => term.Source.CreateConnection());
        return new Lease(ProviderName.PostgreSQL13, options, term.Lost, term.DisposeAsync)
        {
            FileTable = "CREATE TABLE IF NOT EXISTS job_files (run text PRIMARY KEY, bytes bytea NOT NULL)",
            Fence = PostgresLeaseTerm.Fence,
            Reclaim = ["VACUUM (SKIP_LOCKED) job_files, journal, snapshot"],
        };
    }

    public override bool IsTransient(DatabaseException failure) =>
        failure.InnerException is not PostgresException { IsTransient: false } && !IsUntrusted(failure);

    public override DatabaseException Explain(Exception cause) =>
        cause.GetBaseException() is PostgresException refusal && Cure(refusal.SqlState) is { } cure
            ? new($"{Name}: {refusal.MessageText}. {cure}", cause) { IsDiskFull = refusal.SqlState == PostgresErrorCodes.DiskFull }
        : IsUntrusted(cause)
            ? new($"{Name}: {cause.GetBaseException().Message.TrimEnd('.')}. Check sslmode, sslrootcert and the host's name", cause)
        : base.Explain(cause);

    private static bool IsUntrusted(Exception failure) => failure.GetBaseException() is AuthenticationException;

    private string? Cure(string state) =>
        state switch
        {
            PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.InvalidSchemaName =>
                "This user must be able to create tables and must own ClusterOpt's. As the database's owner, run: "
                    + $"GRANT CREATE ON SCHEMA public TO \"{_settings.Username ?? "USER"}\"",
            PostgresErrorCodes.DiskFull => "Free some space on the database's disk; finished work is kept",
            PostgresErrorCodes.ReadOnlySqlTransaction => "Name the primary server, and a database that this user may write",
            _ => null,
        };
}
