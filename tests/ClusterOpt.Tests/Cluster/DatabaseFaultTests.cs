namespace ClusterOpt.Tests.Cluster;

[Collection(Alone.Name)]
public class DatabaseFaultTests
{
    [Needs(Need.PgBouncer)]
    public async Task Behind_a_pooler_one_coordinator_is_active_and_the_standby_replaces_it_when_it_freezes()
    {
        await using var server = await PostgresServer.Start();
        var (pooler, url) = server.Pooler();
        using var cluster = new TestCluster(url);
        cluster.Own(pooler);
        var frozen = cluster.Coordinator();
        cluster.Worker();
        await frozen.Says("Coordinating");
        await cluster.Coordinator(seat: 1).Says("Standing by");
        var run = await cluster.Submit();
        var acknowledged = (await cluster.Passes(run, 10)).UnitsDone;
        Assert.Equal((200, 503), ((await cluster.Get("/ready")).Status, (await cluster.Get("/ready", seat: 1)).Status));

        await frozen.Signal("STOP");
        await cluster.Until(
            async () => await cluster.Api.StatusAsync(run) is var now && now.UnitsReused >= acknowledged && now.UnitsDone > now.UnitsReused,
            "work under the standby",
            TestCluster.RecoverySeconds
        );
        await frozen.Signal("CONT");
        await frozen.Says("Standing by");
        Jobs.AssertSameAsPlainLoop(await cluster.Fetch(run));
    }

    [Needs(Need.PostgreSql)]
    public async Task A_user_who_may_not_create_tables_is_told_the_cure()
    {
        await using var server = await PostgresServer.Start();
        await server.Execute("CREATE ROLE guest LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
        using var cluster = new TestCluster(server.Url.Replace("tester", "guest"));
        (await cluster.Coordinator().Exit()).Exited(1, "GRANT CREATE ON SCHEMA public TO \"guest\"");
        await server.Execute("GRANT CREATE ON SCHEMA public TO guest");
        await cluster.Coordinator().Says("Coordinating");
    }

    [Needs(Need.Unix)]
    public async Task A_full_disk_is_named_once_and_the_coordinator_is_not_ready()
    {
        using var cluster = new TestCluster();
        var command = $"dotnet '{Child.Tool}' coordinator --bind 127.0.0.1:{cluster.ClusterPort} --http 127.0.0.1:{cluster.HttpPort}";
        var coordinator = cluster.Own(
            new Child(
                "bash",
                ["-c", $"trap '' XFSZ; ulimit -f 200; exec {command} --db '{cluster.Files["full.db"]}'"],
                new() { ["DOTNET_EnableWriteXorExecute"] = "0" }
            )
        );
        await coordinator.Says("Free some space");
        var (status, body) = await cluster.Get("/ready");
        Assert.Equal(503, status);
        Assert.Contains("the disk is full", body);
        Assert.DoesNotContain("Coordinating", coordinator.Error);
    }

    [Fact]
    public async Task A_damaged_database_that_was_named_is_not_said_to_be_cured_by_fresh()
    {
        using var files = new Scratch();
        var damaged = files.Write("runs.db", new string('x', 5000));
        var ended = await Child.Run("run", Repository.SmallJob("split.swap"), "--out", files["out"], "--db", damaged, "--fresh");
        Assert.DoesNotContain("--fresh", ended.Exited(1, "name another --db").Error);
    }
}
