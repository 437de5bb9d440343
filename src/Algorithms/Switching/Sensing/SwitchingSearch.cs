using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Algorithms.Switching.Split;

namespace ClusterOpt.Algorithms.Switching.Sensing;

internal sealed record Timeline(Rival Rival, bool Correlated, Block[] Blocks);

/// <summary>The best selection for a scene, and whether that is proved.</summary>
internal sealed record SceneOptimum(Selected Best, bool IsProved);

/// <summary>The mean SINR with Capon weights, in the last scene, of the antennas that each strategy chose from so many snapshots.</summary>
internal readonly record struct SensingScore(bool Correlated, int Snapshots, double RcasSinrDb, double NestedSinrDb);

/// <summary>Optima are listed scene by scene, first uncorrelated and then correlated.</summary>
internal sealed record SwitchingDraft(ArraySplit Split, SceneOptimum[] Optima, Timeline[] Timelines, SensingScore[]? Scores);

internal sealed record SwitchingState(
    SplitState Splitting,
    SceneOptimum[]? Optima = null,
    Timeline[]? Timelines = null,
    SensingScore[]? Scores = null
);

/// <summary>
/// The RCAS strategy of Wang, Greco and Gini against its two rivals: split, then simulate in time, then by snapshot count.
/// </summary>
internal sealed class SwitchingSearch(SwitchingJob job, SplitSearch splitting) : Search<SwitchingState, SwitchingDraft>(job.Seed)
{
    public override Objective Objective => new("peak sidelobe of the split", "dB");

    public override SwitchingState Initial => new(splitting.Initial);

    public override Stage<SwitchingState>? Plan(SwitchingState state)
    {
        if (splitting.Plan(state.Splitting) is { } stage)
            return stage.Within(next => state with { Splitting = next }, 0, 0.3);
        int[][] complementary = [.. state.Splitting.Leaders[0].Arrays.Select(array => array.Antennas)];
        if (state.Optima is not { } optima)
        {
            return Stage
                .Collect(
                    "optima",
                    2 * job.Scenes.Length,
                    unit => job.Optimum(job.SceneAt(job.Scenes[unit.Index % job.Scenes.Length].From, unit.Index >= job.Scenes.Length)),
                    (SceneOptimum[] all) => state with { Optima = all }
                )
                .Covering(0.3, 0.35);
        }
        if (state.Timelines is null)
        {
            return Stage
                .Collect(
                    "timelines",
                    6,
                    unit => Simulate((Rival)(unit.Index % 3), unit.Index >= 3, complementary, optima, unit.Random),
                    (Timeline[] all) => state with { Timelines = all }
                )
                .Covering(0.35, 0.45);
        }
        if (state.Scores is not null)
            return null;
        var cases = 2 * job.SnapshotCounts.Length;
        return Stage
            .Fold(
                "trials",
                cases * job.Trials,
                unit => new Trial(unit.Index % cases, Sense(unit.Index % cases, complementary, unit.Random)),
                () => new SensingScore[cases],
                (means, trial) =>
                    means[trial.Case] = trial.Score with
                    {
                        RcasSinrDb = means[trial.Case].RcasSinrDb + trial.Score.RcasSinrDb / job.Trials,
                        NestedSinrDb = means[trial.Case].NestedSinrDb + trial.Score.NestedSinrDb / job.Trials,
                    },
                means => state with { Scores = job.Trials > 0 ? [.. means] : [] }
            )
            .Covering(0.45, 1);
    }

    public override SwitchingDraft? Best(SwitchingState state) =>
        state is { Optima: { } optima, Timelines: { } timelines }
            ? new SwitchingDraft(state.Splitting.Leaders[0], optima, timelines, state.Scores)
            : null;

    private Timeline Simulate(Rival rival, bool correlated, int[][] complementary, SceneOptimum[] optima, RandomStream random)
    {
        var receiver = new Receiver(
            job.Array,
            job.StrategyOf(rival, complementary, optima[correlated ? job.Scenes.Length : 0].Best.Antennas, random)
        );
        var (blocks, repeated) = (new Block[job.Blocks], random.NextBits());
        for (var block = 0; block < blocks.Length; block++)
        {
            var scene = job.SceneAt(block, correlated);
            var (array, activity) = receiver.Receive(scene.Target, antennas =>
                job.Listen(scene, antennas, job.Snapshots, repeated, random)
            );
            blocks[block] = new Block(array.Antennas, array.Weights, activity);
        }
        return new Timeline(rival, correlated, blocks);
    }

    private SensingScore Sense(int which, int[][] complementary, RandomStream random)
    {
        var (correlated, count) = (which >= job.SnapshotCounts.Length, job.SnapshotCounts[which % job.SnapshotCounts.Length]);
        var (scene, repeated) = (job.SceneAt(job.Blocks - 1, correlated), random.NextBits());
        var truth = scene.At(job.Array);
        return new SensingScore(correlated, count, Reached(Rival.Rcas), Reached(Rival.Nested));

        double Reached(Rival rival)
        {
            var strategy = job.StrategyOf(rival, complementary, [], random);
            Slot[] slots =
            [
                .. strategy.Sensing.Select(antennas => new Slot(antennas, job.Listen(scene, antennas, count, repeated, random))),
            ];
            return truth.SinrDb(truth.Gain(strategy.Choose(slots, scene.Target)));
        }
    }

    private sealed record Trial(int Case, SensingScore Score);
}
