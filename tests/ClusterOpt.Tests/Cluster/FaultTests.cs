namespace ClusterOpt.Tests.Cluster;

/// <summary>Every fault strikes a run in mid-search, and the result must be the plain loop's.</summary>
[Collection(Alone.Name)]
public class FaultTests
{
    [Fact]
    public async Task A_run_survives_the_loss_of_one_worker_and_then_of_all()
    {
        using var cluster = new TestCluster();
        cluster.Coordinator();
        Child first = cluster.Worker(),
            second = cluster.Worker();
        var run = await cluster.Submit(workers: 2);
        var done = (await cluster.Passes(run, 10)).UnitsDone;
        first.Kill();
        await cluster.Passes(run, done + 40);
        second.Kill();
        var stalled = await cluster.Api.StatusAsync(run);
        Assert.Equal(RunPhase.Running, stalled.State);
        cluster.Worker();
        await cluster.Passes(run, stalled.UnitsDone + 5);
        Jobs.AssertSameAsPlainLoop(await cluster.Fetch(run));
    }

    [Fact]
    public async Task A_restarted_coordinator_computes_no_acknowledged_unit_again()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Coordinator();
        cluster.Worker();
        var run = await cluster.Submit();
        var acknowledged = (await cluster.Passes(run, 60)).UnitsDone;
        coordinator.Kill();
        cluster.Coordinator();
        await AssertGoesOn(cluster, run, acknowledged);

        using var http = new HttpClient();
        var status = await cluster.Api.StatusAsync(run);
        Assert.Contains(
            $"clusteropt_units_lent_total {status.UnitsDone - status.UnitsReused}\n",
            await http.GetStringAsync($"http://127.0.0.1:{cluster.HttpPort}/metrics")
        );
    }

    [Needs(Need.Unix)]
    public async Task A_frozen_worker_is_replaced_and_rejoins_when_released()
    {
        using var cluster = new TestCluster();
        cluster.Coordinator();
        var frozen = cluster.Worker();
        var run = await cluster.Submit();
        await cluster.Passes(run, 10);
        await frozen.Signal("STOP");
        await cluster.Until(async () => (await cluster.Api.ListAsync()).Workers == 0, "the frozen worker to be dropped");
        var done = (await cluster.Api.StatusAsync(run)).UnitsDone;
        await frozen.Signal("CONT");
        await cluster.Passes(run, done);
        Jobs.AssertSameAsPlainLoop(await cluster.Fetch(run));
    }

    [Needs(Need.PostgreSql)]
    public async Task A_run_survives_a_database_restart_and_then_a_takeover()
    {
        await using var server = await PostgresServer.Start();
        using var cluster = new TestCluster(server.Url);
        var active = cluster.Coordinator();
        cluster.Worker();
        var run = await cluster.Submit();
        var acknowledged = (await cluster.Passes(run, 20)).UnitsDone;
        await server.Control("restart");
        await cluster.Until(
            async () =>
                await cluster.Api.StatusAsync(run) is var status
                && status.UnitsReused >= acknowledged
                && status.UnitsDone > status.UnitsReused,
            "work after the restart",
            TestCluster.RecoverySeconds
        );

        await cluster.Coordinator(seat: 1).Says("Standing by");
        var before = await cluster.Api.StatusAsync(run);
        Assert.Equal(RunPhase.Running, before.State);
        active.Kill();
        await AssertGoesOn(cluster, run, before.UnitsDone);
    }

    private static async Task AssertGoesOn(TestCluster cluster, string run, long acknowledged)
    {
        await cluster.Until(
            async () =>
                await cluster.Api.StatusAsync(run) is var status
                && status.UnitsReused >= acknowledged
                && status.UnitsDone > status.UnitsReused,
            "work to go on from the acknowledged units",
            TestCluster.RecoverySeconds
        );
        Jobs.AssertSameAsPlainLoop(await cluster.Fetch(run));
    }
}
