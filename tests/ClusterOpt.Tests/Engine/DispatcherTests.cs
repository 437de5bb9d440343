using Akka.Actor;
using Akka.TestKit;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Runs;
using Record = ClusterOpt.Coordinator.Runs.Record;

namespace ClusterOpt.Tests.Engine;

/// <summary>The scheduler stands still here, so time passes only by the ticks that a test sends.</summary>
public class DispatcherTests()
    : Akka.TestKit.Xunit2.TestKit(
        $"""
        akka.scheduler.implementation = "{typeof(TestScheduler).AssemblyQualifiedName}"
        akka.test.single-expect-default = 30s
        """
    )
{
    private IActorRef Dispatcher => field ??= Sys.ActorOf(Coordinator.Dispatch.Dispatcher.Props());

    [Fact]
    public void Runs_share_the_threads_evenly()
    {
        Offer("a", 1000);
        Offer("b", 1000);
        var worker = Join(threads: 6);
        Assert.Equal(
            [3, 3],
            Enumerable.Range(0, 6).Select(_ => NextBatch(worker)).CountBy(batch => batch.Stage.Run).Select(pair => pair.Value)
        );
    }

    [Fact]
    public void A_silent_workers_units_go_to_another_and_its_late_result_is_dropped()
    {
        var run = Offer("a", 1);
        var silent = Join();
        var first = NextBatch(silent);
        Tick(Coordinator.Dispatch.Dispatcher.SilentTicks + 1);
        var other = Join();
        var second = NextBatch(other);
        Assert.Equal(first with { Id = second.Id }, second);
        Finish(
            silent,
            new BatchResult(
                first,
                [
                    [1],
                ],
                0
            )
        );
        Finish(
            other,
            new BatchResult(
                second,
                [
                    [2],
                ],
                0
            )
        );
        Assert.Equal([2], run.ExpectMsg<Record>().Contributions.Single().Outcomes.Single());
    }

    [Fact]
    public void A_batch_that_never_arrived_is_lent_again_until_it_has_been_lost_too_often()
    {
        var run = Offer("a", 1);
        var worker = Join();
        for (var loss = 0; loss < StageQueue.MostLosses; loss++)
        {
            Assert.Equal(0, NextBatch(worker).First);
            Tick(Coordinator.Dispatch.Dispatcher.UnlistedTicks);
            Dispatcher.Tell(new Heartbeat(Node.Describe(1), []), worker);
        }
        Assert.Contains("lost with its worker", run.ExpectMsg<RunActor.Halt>().Reason);
    }

    [Fact]
    public void A_worker_of_another_build_is_refused_with_the_reason()
    {
        Offer("a", 1);
        Dispatcher.Tell(new Heartbeat(Node.Describe(1) with { Build = "0.1+other" }, []));
        Assert.Contains($"0.1+other and the coordinator is {Node.Build}", ExpectMsg<Refused>().Reason);
        Dispatcher.Tell(new Dispatcher.GetLoad());
        Assert.Equal(new Dispatcher.Load(0, 0, 0, 0, 0), ExpectMsg<Dispatcher.Load>());
    }

    [Fact]
    public void A_withdrawn_runs_batches_are_recalled()
    {
        Offer("a", 1);
        var worker = Join();
        var batch = NextBatch(worker);
        Dispatcher.Tell(new Dispatcher.Withdraw("a"));
        Assert.Equal([batch.Id], worker.FishForMessage<Recalled>(_ => true).Batches);
    }

    [Fact]
    public void A_run_keeps_to_one_instruction_set_and_prefers_the_coordinators()
    {
        WorkerSession own = Remote("own", Platform.InstructionSet, 1),
            other = Remote("other", "riscv-128", 64);
        var fresh = new Eligibility(null, [], [own, other]);
        Assert.Equal((false, true), (fresh.Admits(other, 0), fresh.Admits(own, 0)));
        Assert.Contains("1 of 2 have another instruction set", fresh.Warning);
        Assert.False(new Eligibility(new("riscv-128", Platform.Maths), [], [own]).Admits(own, 0));
        Assert.True(new Eligibility(null, [], [other]).Admits(other, 0));
        Assert.False(new Eligibility(Arithmetic.Own with { Maths = "musl" }, [], [own]).Admits(own, 0));
        Assert.NotEqual(
            Platform.Digest(Math.Sin),
            Platform.Digest(x => x is > 9 and < 9.01 ? Math.BitIncrement(Math.Sin(x)) : Math.Sin(x))
        );
    }

    [Fact]
    public void Running_out_of_memory_is_the_workers_fault_until_no_other_is_left()
    {
        WorkerSession[] workers = [.. Enumerable.Range(0, 5).Select(i => Remote($"w{i}", "set", 1))];
        var eligibility = new Eligibility(null, [], workers);
        var failed = new BatchResult(new Batch(0, default, 7, 1), [], 0, "memory", true);
        Assert.All(workers[..4], weak => Assert.Null(eligibility.Blame(weak, failed, "s", 0)));
        Assert.Equal([false, false, false, false, true], workers.Select(worker => eligibility.Admits(worker, 100)));
        Assert.Null(eligibility.Blame(workers[4], failed, "s", 0));
        Assert.True(eligibility.Admits(workers[0], Eligibility.MemoryPauseTicks));
        Assert.Null(eligibility.Blame(workers[0], failed, "s", 0));
        Assert.Contains("worker w1 ran out of memory on unit 7", eligibility.Blame(workers[1], failed, "s", 0));
    }

    [Fact]
    public void No_more_than_a_window_of_results_is_on_the_link()
    {
        var outbox = new ClusterOpt.Workers.Outbox();
        outbox.Add(1, new byte[3 * Chunks.Size]);
        Assert.NotNull(outbox.Next());
        Assert.Null(outbox.Next());
        outbox.Acknowledge(outbox.Sent);
        Assert.Equal(Chunks.Size, outbox.Next().Offset);
        Assert.Equal([1L], outbox.Batches);
    }

    [Fact]
    public void The_hand_out_skips_recorded_units_and_stays_within_the_window()
    {
        var queue = new StageQueue(new Dispatcher.Offer("a", new OpenStage(0, "s", 100, 1_000_000, []), [], 110, [111, 113]));
        var lent = new List<int>();
        while (queue.Take(1) is var (first, count))
            lent.AddRange(Enumerable.Range(first, count));
        Assert.Equal(Enumerable.Range(10, StageQueue.Window).Except([11, 13]), lent);
    }

    private static WorkerSession Remote(string name, string set, int threads) =>
        new(new RemoteRef(), new WorkerInfo(name, Node.Build, set, threads, Platform.Maths));

    private static Batch NextBatch(TestProbe worker) => worker.FishForMessage<Batch>(_ => true);

    private TestProbe Offer(string id, int units)
    {
        var run = CreateTestProbe();
        Dispatcher.Tell(new Dispatcher.Offer(id, new OpenStage(0, "stage", 0, units, []), [], 0, []), run);
        return run;
    }

    private TestProbe Join(int threads = 1)
    {
        var worker = CreateTestProbe();
        Dispatcher.Tell(new Heartbeat(Node.Describe(threads), []), worker);
        return worker;
    }

    private void Tick(int count)
    {
        for (var i = 0; i < count; i++)
            Dispatcher.Tell(new Dispatcher.Tick());
    }

    private void Finish(TestProbe worker, BatchResult result) =>
        Dispatcher.Tell(new ResultChunk(result.Batch.Id, 0, Payload.Write(result).Length, Payload.Write(result)), worker);

    private sealed class RemoteRef : MinimalActorRef
    {
        public override ActorPath Path { get; } = new RootActorPath(new Address("akka.tcp", "test", "127.0.0.1", 1));

        public override IActorRefProvider Provider => null;
    }
}
