namespace ClusterOpt.Coordinator.Storage;

/// <summary>Where journals are kept. Nothing in Akka stops two writers, so the only way in is through a lease.</summary>
internal abstract class Database
{
    /// <summary>A SQLite path or a postgres:// URL.</summary>
    public static Database Parse(string location) =>
        location.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase)
            ? new PostgresDatabase(location)
        : location.Contains("://", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(location)
            ? throw new BadInputException("--db: give the path of a SQLite file, or a URL such as postgres://user@host/database")
        : new SqliteDatabase(location);

    /// <summary>Names the database without its password.</summary>
    public abstract string Name { get; }

    /// <summary>Takes the sole right to write under this name, or returns null if another process has it.</summary>
    /// <exception cref="DatabaseException">The database is out of reach or damaged.</exception>
    public abstract Task<Lease?> TryLeaseAsync(string owner);

    /// <summary>Whether waiting may cure this failure to take a lease.</summary>
    public virtual bool IsTransient(DatabaseException failure) => false;

    public async Task<T> Explaining<T>(Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (Exception cause)
        {
            throw Explain(cause);
        }
    }

    public virtual DatabaseException Explain(Exception cause) => new($"{Name}: {cause.GetBaseException().Message}", cause);
}

internal sealed class DatabaseException(string message, Exception cause) : OperationFailedException(message, cause)
{
    public bool IsDiskFull { get; init; }
}
