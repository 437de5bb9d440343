using LinqToDB;
using Microsoft.Data.Sqlite;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>A SQLite file. One process at a time may use it, by a lock on a file beside it that the system frees on any exit.</summary>
internal sealed class SqliteDatabase(string path, string cureIfDamaged = "move it away, or name another --db") : Database
{
    private const int DiskError = 10,
        Corrupt = 11,
        DiskFull = 13,
        NotADatabase = 26;

    public override string Name => path;

    public override Task<Lease?> TryLeaseAsync(string owner)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), DefaultTimeout = 120 };
        var connection = new SqliteConnection(settings.ConnectionString);
        FileStream? held = null;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(settings.DataSource) ?? ".");
            if ((held = FileLock.TryTake($"{path}.lock")) is null)
                return Task.FromResult<Lease?>(null);
            connection.Open();
            if (Ask(connection, "PRAGMA quick_check") is not "ok" and var finding)
                throw new SqliteException(finding.ReplaceLineEndings(" "), Corrupt);
            // This takes effect in a new file, and in an older one at its first VACUUM.
            Ask(connection, "PRAGMA auto_vacuum = INCREMENTAL");
            Ask(connection, "PRAGMA journal_mode = WAL");
            var options = new DataOptions().UseConnectionString(ProviderName.SQLiteMS, settings.ConnectionString);
            return Task.FromResult<Lease?>(
                new Lease(ProviderName.SQLiteMS, options, new TaskCompletionSource().Task, Release)
                {
                    FileTable = "CREATE TABLE IF NOT EXISTS job_files (run TEXT PRIMARY KEY, bytes BLOB NOT NULL)",
                    Reclaim =
                    [
                        Ask(connection, "PRAGMA auto_vacuum") == "0"
                            ? "PRAGMA auto_vacuum = INCREMENTAL; VACUUM"
                            : "PRAGMA incremental_vacuum",
                        "PRAGMA wal_checkpoint(TRUNCATE)",
                    ],
                }
            );
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            Close();
            throw Explain(error);
        }

        ValueTask Release()
        {
            Close();
            return ValueTask.CompletedTask;
        }

        void Close()
        {
            connection.Dispose();
            SqliteConnection.ClearPool(connection);
            held?.Dispose();
        }
    }

    public override bool IsTransient(DatabaseException failure) =>
        failure.GetBaseException() is SqliteException { SqliteErrorCode: DiskFull or DiskError };

    public override DatabaseException Explain(Exception cause) =>
        (cause.GetBaseException() as SqliteException)?.SqliteErrorCode switch
        {
            Corrupt or NotADatabase => new(
                $"{path} is damaged or is not a ClusterOpt journal ({cause.GetBaseException().Message}). "
                    + $"Restore it from a copy, or {cureIfDamaged}",
                cause
            ),
            DiskFull or DiskError => new(
                $"cannot write {path}: the disk is full or failing. "
                    + "Free some space; finished work is kept, and a run goes on from it",
                cause
            ),
            _ => base.Explain(cause),
        };

    private static string Ask(SqliteConnection connection, string pragma)
    {
        using var command = new SqliteCommand(pragma, connection);
        return $"{command.ExecuteScalar()}";
    }
}
