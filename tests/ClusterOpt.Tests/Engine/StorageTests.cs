using ClusterOpt.Coordinator.Storage;
using Npgsql;

namespace ClusterOpt.Tests.Engine;

/// <summary>One contract for both databases, then what is special to each.</summary>
public class StorageTests
{
    [Fact]
    public async Task Sqlite_keeps_the_contract()
    {
        using var scratch = new Scratch();
        await KeepsTheContract(new SqliteDatabase(scratch["journal.db"]));
        using var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={scratch["journal.db"]};Pooling=false");
        connection.Open();
        using var command = new Microsoft.Data.Sqlite.SqliteCommand("SELECT sum(length(message)) FROM journal", connection);
        // All 90,000 outcomes would take over two megabytes.
        Assert.InRange((long)command.ExecuteScalar(), 0, 10_000);
    }

    [Needs(Need.PostgreSql)]
    public async Task PostgreSql_keeps_the_contract_and_fences_a_deposed_owner()
    {
        await using var server = await PostgresServer.Start();
        var database = Database.Parse(server.Url);
        await KeepsTheContract(database);

        await using var deposed = await database.TryLeaseAsync("owner");
        await using var writer = deposed.Options.ConnectionOptions.ConnectionFactory(deposed.Options);
        await writer.OpenAsync();
        await using var write = writer.CreateCommand();
        write.CommandText = "DELETE FROM journal WHERE persistence_id = 'none'";
        await write.ExecuteNonQueryAsync();
        await server.Execute("SELECT pg_terminate_backend(backend, 5000) FROM clusteropt_lease");
        await using var successor = await database.TryLeaseAsync("owner");
        Assert.NotNull(successor);
        Assert.Contains("no longer holds the lease", (await Assert.ThrowsAsync<PostgresException>(write.ExecuteNonQueryAsync)).Message);
        await deposed.Lost.WaitAsync(TimeSpan.FromSeconds(30));
    }

    [Fact]
    public async Task A_changed_method_stops_an_unfinished_run_and_keeps_its_best_design()
    {
        using var scratch = new Scratch();
        var database = new SqliteDatabase(scratch["journal.db"]);
        var failing = new SumSearch(30_000) { OnUnit = unit => Assert.NotEqual(25_000, unit.Index) };
        var before = await SearchContractTests.OnActors(SumSearch.Bundle, _ => failing, database: database);
        Assert.Contains("unit 25000 of stage 'sums' failed 3 times: NotEqualException", before.Status.Reason);

        var after = await SearchContractTests.OnActors(SumSearch.Bundle, _ => new SumSearch(30_000) { Version = 2 }, database: database);
        Assert.Equal(RunPhase.Failed, after.Status.Phase);
        Assert.Contains("method has changed", after.Status.Reason);
        Assert.Equal(before.Checkpoint.Draft, after.Checkpoint.Draft);
    }

    [Fact]
    public void A_password_in_the_url_never_reaches_a_message() =>
        Assert.Equal("postgres://127.0.0.1:5432/runs", Database.Parse("postgresql://user:hunter2@127.0.0.1/runs?sslmode=verify-full").Name);

    private static async Task KeepsTheContract(Database database)
    {
        await using (var lease = await database.TryLeaseAsync("test"))
        {
            Assert.NotNull(lease);
            Assert.Null(await database.TryLeaseAsync("test"));
        }
        using var interrupt = new CancellationTokenSource();
        using var released = new ManualResetEventSlim();
        var held = new SumSearch(90_000) { OnUnit = unit => Assert.True(unit.Index < 80_000 || released.Wait(TimeSpan.FromMinutes(2))) };
        var first = await SearchContractTests.OnActors(
            SumSearch.Bundle,
            _ => held,
            2,
            database,
            status => interrupt.CancelAfter(status.UnitsDone > 70_000 ? 0 : Timeout.Infinite),
            interrupt.Token
        );
        released.Set();
        Assert.Equal(RunPhase.Running, first.Status.Phase);

        var computed = 0;
        var counting = new SumSearch(90_000) { OnUnit = _ => Interlocked.Increment(ref computed) };
        var second = await SearchContractTests.OnActors(SumSearch.Bundle, _ => counting, database: database);
        Assert.InRange(second.Status.Log.UnitsReused, first.Status.UnitsDone, 80_000);
        Assert.Equal(90_000 - second.Status.Log.UnitsReused, computed);
        Assert.Equal(PlainLoop.Run(new SumSearch(90_000)).Draft, second.Checkpoint.Draft);
    }
}
