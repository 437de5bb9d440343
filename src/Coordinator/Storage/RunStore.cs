using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Akka.Persistence;
using LinqToDB;
using LinqToDB.Data;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>What is done to the database beside Akka.Persistence: a job's files are stored once, and a run is erased whole.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to free.")]
internal sealed class RunStore
{
    private const int Reserve = 1 << 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly Lease _lease;

    /// <summary>Files cross the link two at a time, which leaves the pool's other connections to the journal.</summary>
    private readonly SemaphoreSlim _loading = new(2);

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
    public async Task ProveWritableAsync(int bytes = Reserve)
    {
        await SaveFilesAsync(nameof(Probe), RandomNumberGenerator.GetBytes(bytes));
        await Execute("DELETE FROM job_files WHERE run = @run", Run(nameof(Probe)));
    }

    public Task SaveFilesAsync(string run, byte[] files) =>
        Execute("INSERT INTO job_files VALUES (@run, @bytes) ON CONFLICT DO NOTHING", Run(run), new("bytes", files, DataType.VarBinary));

    /// <summary>Stores a new run's files if that leaves room for the journal, and otherwise gives their space back.</summary>
    public async Task AdmitAsync(string run, byte[] files)
    {
        try
        {
            await SaveFilesAsync(run, files);
            await ProveWritableAsync(2 * Reserve);
        }
        catch (DbException)
        {
            await EraseAsync(run, run);
            throw;
        }
    }

    public async Task<byte[]> LoadFilesAsync(string run)
    {
        await _loading.WaitAsync();
        try
        {
            return await Using(connection => connection.Execute<byte[]?>("SELECT bytes FROM job_files WHERE run = @run", Run(run)) ?? []);
        }
        finally
        {
            _loading.Release();
        }
    }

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
