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

    [Needs(Need.Unix)]
    public async Task A_job_that_does_not_fit_on_the_disk_is_refused_and_its_space_given_back()
    {
        using var cluster = new TestCluster();
        // Where no volume may be mounted, a limit on the size of files stands in for it.
        const string OnSmallVolume = """
            unshare -rm true && exec unshare -rm sh -c 'mount -t tmpfs -o size=6m tmpfs "$0" && exec "$@"' "$0" "$@"
            trap '' XFSZ; ulimit -f 6144; DOTNET_EnableWriteXorExecute=0 exec "$@"
            """;
        var volume = Directory.CreateDirectory(cluster.Files["volume"]).FullName;
        string[] serve = ["dotnet", Child.Tool, "serve", "--http", $"127.0.0.1:{cluster.HttpPort}", "--db", $"{volume}/runs.db"];
        var server = cluster.Own(new Child("bash", ["-c", OnSmallVolume, volume, .. serve]));
        await server.Says("Coordinating");
        var kept = (await cluster.Api.SubmitAsync(Jobs.WithFileOf(1))).Id;
        await cluster.Fetch(kept);

        foreach (var megabytes in (double[])[8, 4])
        {
            var refusal = await Assert.ThrowsAsync<OperationFailedException>(() => cluster.Api.SubmitAsync(Jobs.WithFileOf(megabytes)));
            Assert.Contains("the disk is full", refusal.Message);
        }
        await cluster.Fetch(kept);
        await cluster.Api.DeleteAsync(kept);
        await cluster.Fetch((await cluster.Api.SubmitAsync(Jobs.WithFileOf(3))).Id);
        Assert.Single((await cluster.Api.ListAsync()).Runs);
    }

    [Needs(Need.PostgreSql)]
    public async Task Twenty_large_runs_are_recovered_over_a_slow_link_though_one_cannot_be_loaded()
    {
        await using var server = await PostgresServer.Start();
        var runs = new List<string>();
        using (var first = new TestCluster(server.Url))
        {
            await first.Coordinator().Says("Coordinating");
            var job = Jobs.WithFileOf(6.5);
            while (runs.Count < 20)
                runs.Add((await first.Api.SubmitAsync(job)).Id);
        }
        await server.Execute(
            $"""
            CREATE ROLE guest LOGIN IN ROLE tester;
            ALTER TABLE job_files ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
            CREATE POLICY damaged ON job_files USING (1 / (run <> '{runs[0]}')::int = 1)
            """
        );
        using var link = new SlowLink(server.Port, megabitsPerSecond: 100);
        using var cluster = new TestCluster($"postgres://guest@127.0.0.1:{link.Port}/postgres");
        var coordinator = cluster.Coordinator();
        cluster.Worker();
        Task Ended() =>
            cluster.Until(async () => (await cluster.Api.ListAsync()).Runs.All(run => run.State != RunPhase.Running), "the end");
        await Ended();
        Assert.Equal(runs[1..], (await cluster.Api.ListAsync()).Runs.Where(run => run.State == RunPhase.Done).Select(run => run.Id));
        Assert.Contains("division by zero", (await cluster.Api.StatusAsync(runs[0])).Reason);

        await server.Execute("ALTER TABLE job_files DISABLE ROW LEVEL SECURITY");
        await cluster.Api.ResumeAsync(runs[0]);
        await cluster.Fetch(runs[0]);
        Assert.Equal(2, coordinator.Error.Split("Coordinating").Length);
    }

    [Needs(Need.PostgreSql)]
    public async Task The_databases_certificate_is_checked_as_psql_checks_it()
    {
        await using var server = await PostgresServer.Start();
        using var files = new Scratch();
        foreach (var name in (string[])["right", "wrong"])
            (await Child.Run("certs", "--out", files[name])).Succeeded();
        await server.UseTls(files["right/coordinator"]);
        var (right, wrong, job) = (files["right/client/ca.crt"], files["wrong/client/ca.crt"], Repository.SmallJob("split.swap"));

        async Task<Finished> Compare(string options, Dictionary<string, string> environment = null)
        {
            var psql = await Child.RunProgram("psql", [server.Url + options, "-c", ""], environment);
            string[] run = [Child.Tool, "run", job, "--out", files["out"], "--db", server.Url + options];
            var ours = await Child.RunProgram("dotnet", run, environment);
            Assert.True((psql.Code == 0) == (ours.Code == 0), $"{options}: {psql.Error} against {ours.Error}");
            return ours;
        }
        (await Compare($"?sslmode=require&sslrootcert={wrong}")).Exited(1, "sslrootcert");
        (await Compare("", new() { ["PGSSLMODE"] = "verify-full", ["PGSSLROOTCERT"] = wrong })).Exited(1, "sslrootcert");
        (await Compare($"?sslrootcert={right}", new() { ["PGSSLMODE"] = "verify-full", ["PGSSLROOTCERT"] = wrong })).Succeeded();
        (await Compare("?sslmode=require")).Succeeded();
        (await Compare($"?sslmode=verify-ca&sslrootcert={files["none.crt"]}")).Exited(2, files["none.crt"]);
        (await Compare("", new() { ["PGSSLMODE"] = "strict" })).Exited(2, "PGSSLMODE");
        using var cluster = new TestCluster($"{server.Url}?sslmode=require&sslrootcert={wrong}");
        (await cluster.Coordinator().Exit()).Exited(1, "sslrootcert");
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
