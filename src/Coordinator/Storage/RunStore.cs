using System.Security.Cryptography;
using Akka.Persistence;
using LinqToDB;
using LinqToDB.Data;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>What is done to the database beside Akka.Persistence: a job's files are stored once, and a run is erased whole.</summary>
internal sealed class RunStore
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly Lease _lease;

    private RunStore(Lease lease) => _lease = lease;

    /// <summary>Makes the tables and fences them. No run may be recovered before that.</summary>
    public static async Task<RunStore> OpenAsync(Lease lease, ActorSystem system)
    {
        var store = new RunStore(lease);
        await store.Execute(lease.FileTable);
        if (lease.Fence is not { } fence)
            return store;
        await system.ActorOf(Props.Create<Probe>()).Ask<bool>(true, Patience);
        await store.Execute(fence);
        return store;
    }

    /// <summary>Fails as a run's writes would, if the disk is full.</summary>
    public async Task ProveWritableAsync()
    {
        await SaveFilesAsync(nameof(Probe), RandomNumberGenerator.GetBytes(1 << 20));
        await Execute("DELETE FROM job_files WHERE run = @run", Run(nameof(Probe)));
    }

    public Task SaveFilesAsync(string run, byte[] files) =>
        Execute("INSERT INTO job_files VALUES (@run, @bytes) ON CONFLICT DO NOTHING", Run(run), new("bytes", files, DataType.VarBinary));

    public Task<byte[]> LoadFilesAsync(string run) =>
        Using(connection => connection.Execute<byte[]?>("SELECT bytes FROM job_files WHERE run = @run", Run(run)) ?? []);

    public async Task EraseAsync(string run, string persistenceId)
    {
        await Using(connection =>
        {
            using var transaction = connection.BeginTransaction();
            connection.Execute("DELETE FROM journal WHERE persistence_id = @run", Run(persistenceId));
            connection.Execute("DELETE FROM snapshot WHERE persistence_id = @run", Run(persistenceId));
            connection.Execute("DELETE FROM job_files WHERE run = @run", Run(run));
            transaction.Commit();
            return true;
        });
        foreach (var statement in _lease.Reclaim)
            await Execute(statement);
    }

    private static DataParameter Run(string run) => new("run", run, DataType.NVarChar);

    private Task<int> Execute(string sql, params DataParameter[] values) => Using(connection => connection.Execute(sql, values));

    private Task<T> Using<T>(Func<DataConnection, T> use) =>
        Node.Compute(() =>
        {
            using var connection = new DataConnection(_lease.Options);
            return use(connection);
        });

    /// <summary>Answers once it has recovered, by which time the journal and the snapshot store have made their tables.</summary>
    private sealed class Probe : ReceivePersistentActor
    {
        public Probe() =>
            Command<bool>(ready =>
            {
                Sender.Tell(ready);
                Context.Stop(Self);
            });

        public override string PersistenceId => "probe";
    }
}
