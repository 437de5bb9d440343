using Akka.Configuration;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using LinqToDB;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>The sole right to write, until it is disposed of or lost.</summary>
internal sealed class Lease(string provider, DataOptions options, Task lost, Func<ValueTask> release) : IAsyncDisposable
{
    public Task Lost => lost;

    public DataOptions Options => options;

    /// <summary>The statement that makes the table of jobs' files.</summary>
    public required string FileTable { get; init; }

    /// <summary>The statement that guards the tables against former holders, once they exist.</summary>
    public string? Fence { get; init; }

    /// <summary>The statements that give deleted rows' space back.</summary>
    public required string[] Reclaim { get; init; }

    public NodePart Journal =>
        new(
            ConfigurationFactory
                .ParseString(
                    $$"""
                    clusteropt.folding {
                      type = PinnedDispatcher
                      executor = fork-join-executor
                    }
                    clusteropt.sql {
                      connection-string = "given in code"
                      provider-name = "{{provider}}"
                      circuit-breaker.call-timeout = 120s
                      recovery-event-timeout = 120s
                      tag-write-mode = Csv
                    }
                    akka.persistence {
                      # Snapshots may be megabytes, and many at once would starve the lease's renewals on a slow link.
                      max-concurrent-recoveries = 4
                      journal.plugin = akka.persistence.journal.sql
                      journal.sql = ${clusteropt.sql}
                      snapshot-store.plugin = akka.persistence.snapshot-store.sql
                      snapshot-store.sql = ${clusteropt.sql}
                      snapshot-store.auto-start-snapshot-stores = [akka.persistence.snapshot-store.sql]
                      journal.auto-start-journals = [akka.persistence.journal.sql]
                    }
                    """
                )
                .WithFallback(SqlPersistence.DefaultConfiguration),
            new DataOptionsSetup(options)
        );

    public ValueTask DisposeAsync() => release();
}
