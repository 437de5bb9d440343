using System.Security.Cryptography;
using System.Text;
using Npgsql;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>
/// One holder's time with a lease, which is a row that it renews every second by the server's clock. Its fencing token is
/// the application_name of all its connections, which a pooler carries from one transaction to the next. A trigger refuses
/// any write under a token that the row no longer holds.
/// </summary>
internal sealed class PostgresLeaseTerm : IAsyncDisposable
{
    public const int TermSeconds = 10;

    /// <summary>A write keeps its key lock until it commits. That lets renewals pass, and makes a takeover wait for it.</summary>
    public const string Fence = $"""
        DO $fence$ DECLARE guarded text; BEGIN
          PERFORM pg_advisory_xact_lock({SetUpLock});
          IF to_regproc('clusteropt_fence') IS NULL THEN
            CREATE FUNCTION clusteropt_fence() RETURNS trigger LANGUAGE plpgsql AS $check$ BEGIN
              IF current_setting('application_name') LIKE 'clusteropt%' THEN
                PERFORM FROM clusteropt_lease WHERE holder = current_setting('application_name') FOR KEY SHARE;
                IF NOT FOUND THEN RAISE 'this process no longer holds the lease on the database'; END IF;
              END IF;
              RETURN NULL;
            END $check$;
          END IF;
          FOREACH guarded IN ARRAY ARRAY['journal', 'journal_metadata', 'snapshot', 'job_files'] LOOP
            IF to_regclass(guarded) IS NOT NULL
              AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = to_regclass(guarded) AND tgname = 'fence')
            THEN
              EXECUTE format('CREATE TRIGGER fence BEFORE INSERT OR UPDATE OR DELETE ON %I EXECUTE FUNCTION clusteropt_fence()', guarded);
            END IF;
          END LOOP;
        END $fence$
        """;

    private const string SetUpLock = "1129250820";

    /// <summary>Release 1.0 knows no lease. Its coordinator holds this advisory lock instead.</summary>
    private const int OwnerLock = 0x434F0001;

    private const string CreateTable = $"""
        DO $$ BEGIN
          IF to_regclass('clusteropt_lease') IS NULL THEN
            PERFORM pg_advisory_xact_lock({SetUpLock});
            CREATE TABLE IF NOT EXISTS clusteropt_lease (
              owner text PRIMARY KEY, holder text NOT NULL UNIQUE, backend int, renewed timestamptz NOT NULL);
          END IF;
        END $$
        """;

    /// <summary>A holder without a pooler notes its server process, so that its death frees the lease at once.</summary>
    private static readonly string Lapsed = $"""
        (lease.renewed < clock_timestamp() - interval '{TermSeconds} s'
          OR lease.backend IS NOT NULL AND NOT EXISTS (SELECT FROM pg_stat_activity WHERE pid = lease.backend))
        """;

    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(1),
        Poll = TimeSpan.FromMilliseconds(250);

    private readonly string _owner,
        _token = $"clusteropt {RandomNumberGenerator.GetHexString(24, lowercase: true)}";
    private readonly NpgsqlConnection _connection;
    private readonly CancellationTokenSource _ending = new();

    public PostgresLeaseTerm(NpgsqlConnectionStringBuilder settings, string owner)
    {
        _owner = owner;
        var own = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { ApplicationName = _token };
        // The timeout covers the wait for a pooled connection too. A server that is out of reach shows in the lease's own.
        var pooled = new NpgsqlConnectionStringBuilder(own.ConnectionString) { Timeout = own.CommandTimeout };
        Source = NpgsqlDataSource.Create(pooled.ConnectionString);
        (own.Pooling, own.CommandTimeout) = (false, TermSeconds - 2);
        _connection = new NpgsqlConnection(own.ConnectionString);
    }

    public NpgsqlDataSource Source { get; }

    public Task Lost { get; private set; } = Task.CompletedTask;

    /// <summary>False if the lease has a living holder. One that has stopped renewing is waited out.</summary>
    public async Task<bool> TryBeginAsync()
    {
        await _connection.OpenAsync();
        await Ask(CreateTable);
        var key = BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(_owner))) & int.MaxValue;
        const string HeldByOldRelease = """
            SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND granted AND classid = $1::oid AND objid = $2::oid
            AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
            """;
        if (await Ask(HeldByOldRelease, OwnerLock, key) is not null)
            return false;
        const string Renewed = "SELECT renewed FROM clusteropt_lease WHERE owner = $1";
        for (var first = await Ask(Renewed, _owner); !await TryTake(); await Task.Delay(Poll))
        {
            if (await Ask(Renewed, _owner) is { } renewed && !renewed.Equals(first))
                return false;
        }
        Lost = Renew();
        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await Source.DisposeAsync();
        await _ending.CancelAsync();
        await Lost;
        await _connection.DisposeAsync();
        _ending.Dispose();
    }

    private async Task<bool> TryTake()
    {
        // A frozen holder may be in the middle of a write, and would never let go of its locks.
        await Ask(
            $"""
            SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
            WHERE usename = current_user AND state <> 'idle' AND pid <> pg_backend_pid()
            AND application_name = (SELECT holder FROM clusteropt_lease lease WHERE owner = $1 AND {Lapsed})
            """,
            _owner
        );
        return await Ask(
            $"""
            WITH taken AS (
              UPDATE clusteropt_lease lease
              SET holder = $2, backend = CASE WHEN pg_backend_pid() = $3 THEN $3 END, renewed = clock_timestamp()
              WHERE owner = $1 AND {Lapsed} RETURNING 1),
            made AS (
              INSERT INTO clusteropt_lease VALUES ($1, $2, CASE WHEN pg_backend_pid() = $3 THEN $3 END, clock_timestamp())
              ON CONFLICT DO NOTHING RETURNING 1)
            SELECT 1 FROM taken UNION ALL SELECT 1 FROM made
            """,
            _owner,
            _token,
            _connection.ProcessID
        )
            is not null;
    }

    /// <summary>Ends when the lease is released, taken or out of reach.</summary>
    private async Task Renew()
    {
        const string Renewing = "UPDATE clusteropt_lease SET renewed = clock_timestamp() WHERE holder = $1 RETURNING 1";
        try
        {
            do await Task.WhenAny(Task.Delay(Renewal, _ending.Token));
            while (!_ending.IsCancellationRequested && await Ask(Renewing, _token) is not null);
            await Ask("DELETE FROM clusteropt_lease WHERE holder = $1", _token);
        }
        catch (Exception error) when (error is NpgsqlException or InvalidOperationException or IOException)
        {
            Serilog.Log.Debug(error, "The lease was left to lapse");
        }
    }

    private async Task<object?> Ask(string sql, params object[] values)
    {
        await using var command = new NpgsqlCommand(sql, _connection);
        foreach (var value in values)
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        return await command.ExecuteScalarAsync();
    }
}
