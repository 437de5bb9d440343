using ClusterOpt.Coordinator.Runs;
using Record = ClusterOpt.Coordinator.Runs.Record;

namespace ClusterOpt.Tests.Engine;

public class RunStateTests
{
    private static readonly RunState Opened = After(new RunState(), new Begin(SumSearch.Bundle, default));

    [Fact]
    public void An_outcome_counts_once_and_the_first_one_stands()
    {
        var state = After(Opened, Outcomes(0, 1, 2), Outcomes(1, 9, 3));
        Assert.Equal<byte>([1, 2, 3], state.Stored.Pending.Values.Select(outcome => outcome[0]));
        Assert.Empty(state.Decide(Outcomes(1, 9, 9)));
        Assert.Equal(3, state.Stored.Log.Workers.Values.Single().Units);
    }

    [Fact]
    public void A_checkpoint_drops_folded_outcomes_and_refuses_them_afterwards()
    {
        var state = After(Opened, Outcomes(0, 1, 2, 3)).With(new Checkpoint(0, 0, 2, [], null, null, []));
        Assert.Equal([2L], state.Stored.Pending.Keys);
        Assert.Empty(state.Decide(Outcomes(0, 1, 2)));
        Assert.Equal(3, After(state, new Begin(null, default)).Stored.Log.UnitsReused);
    }

    [Fact]
    public void An_ended_run_takes_nothing_more()
    {
        var state = After(Opened, new End(RunPhase.Cancelled, null, null, default), new Begin(null, default));
        Assert.Equal(RunPhase.Cancelled, state.Stored.Phase);
        Assert.Empty(state.Decide(Outcomes(0, 1)).Concat(state.Decide(new End(RunPhase.Done, null, null, default))));
    }

    private static Record Outcomes(long first, params byte[] values) =>
        new([new Contribution(Node.Describe(1), first, [.. values.Select(value => new[] { value })])]);

    private static RunState After(RunState state, params IRunCommand[] commands) =>
        commands.Aggregate(state, (before, command) => before.Decide(command).Aggregate(before, (at, happened) => at.Apply(happened)));
}
