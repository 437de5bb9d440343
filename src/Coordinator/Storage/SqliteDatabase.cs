using System.Data.Common;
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

    /// <summary>
    /// A write-ahead log needs shared memory, which network drives lack, and on a full disk it cannot give its space back.
    /// The rollback journal has neither fault. SQLite's own wait for a lock is finer than its driver's 150 ms.
    /// </summary>
    private const string ConnectionSettings = "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = TRUNCATE";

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
            Ask(connection, ConnectionSettings);
            var options = new DataOptions()
                .UseConnectionString(ProviderName.SQLiteMS, settings.ConnectionString)
                .UseAfterConnectionOpened(opened => Ask(opened, ConnectionSettings));
            return Task.FromResult<Lease?>(
                new Lease(ProviderName.SQLiteMS, options, new TaskCompletionSource().Task, Release)
                {
                    FileTable = "CREATE TABLE IF NOT EXISTS job_files (run TEXT PRIMARY KEY, bytes BLOB NOT NULL)",
                    Reclaim =
                    [
                        Ask(connection, "PRAGMA auto_vacuum") == "0"
                            ? "PRAGMA auto_vacuum = INCREMENTAL; VACUUM"
                            : "PRAGMA incremental_vacuum",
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
                $"cannot write {path}: the disk is full or failing. " + "Free some space; finished work is kept, and a run goes on from it",
                cause
            )
            {
                IsDiskFull = true,
            },
            _ => base.Explain(cause),
        };

    private static string Ask(DbConnection connection, string pragma)
    {
        using var command = connection.CreateCommand();
        command.CommandText = pragma;
        return $"{command.ExecuteScalar()}";
    }
}
