using ClusterOpt.Algorithms.Switching.Selection;

namespace ClusterOpt.Algorithms.Switching.Sensing;

internal enum Rival
{
    Rcas = 0,
    Fixed = 1,
    Nested = 2,
}

/// <summary>How do sensing, selecting and reconfiguring do as the scene changes?</summary>
/// <param name="Array">The switched array.</param>
/// <param name="Scenes">Each scene and its first block, in order.</param>
/// <param name="Blocks">The length of the simulation.</param>
/// <param name="Snapshots">Snapshots in a block.</param>
internal sealed record SwitchingJob(SwitchedArray Array, (int From, Scene Scene)[] Scenes, int Blocks, int Snapshots)
{
    public bool Stacks { get; init; }
    public bool WaveformsRepeat { get; init; }

    /// <summary>Of the interferers, in the correlated half of the comparison.</summary>
    public double Correlation { get; init; }

    public int[] SnapshotCounts { get; init; } = [];
    public int Trials { get; init; }

    /// <summary>If set, antennas are selected by RASA with this goal and ρ, and otherwise by branch and bound.</summary>
    public (SidelobeGoal Goal, double Rho)? Rasa { get; init; }

    public long Seed { get; init; }

    public static int DefaultTrials(SwitchedArray array) => (int)Math.Clamp(60 * Math.Pow(16.0 / array.Antennas, 3), 1, 60);

    public int LastBlockOf(int scene) => (scene + 1 < Scenes.Length ? Scenes[scene + 1].From : Blocks) - 1;

    public Scene SceneAt(int block, bool correlated) =>
        Scenes.Last(scene => scene.From <= block).Scene with
        {
            Correlation = correlated ? Correlation : 0,
        };

    /// <summary>The best selection for a known scene: proved so, unless the scene is a hard one on many antennas.</summary>
    public SceneOptimum Optimum(Scene scene)
    {
        var found = SelectionTree.Solve(
            scene.At(Array),
            BranchAndBound.DefaultNodes(Array, scene.Interferers.Length) / 10,
            RandomStream.For(Seed, -1, 0)
        );
        return new SceneOptimum(found.Best, found.Open.Length == 0);
    }

    /// <summary>
    /// A dense run, then every run's length from the far end, which has every lag. It has as many antennas as there are front
    /// ends where that can be, but it breaks the rule of one per group.
    /// </summary>
    public int[] Nested() =>
        Enumerable
            .Range(1, Array.Antennas)
            .Select(dense => Array.All.Where(k => k < dense || (Array.Antennas - 1 - k) % dense == 0).ToArray())
            .MinBy(antennas => (Math.Max(antennas.Length, Array.Groups), -antennas.Length))!;

    public Strategy StrategyOf(Rival rival, int[][] complementary, int[] fixedArray, RandomStream random) =>
        rival switch
        {
            Rival.Fixed => new([], (_, _) => fixedArray),
            Rival.Nested => new([.. complementary.Select(_ => Nested())], (slots, look) =>
                Select(CovarianceEstimators.Coarray(Array, slots), look, random)
            ),
            _ => new(complementary, (slots, look) =>
                Select(Stacks ? CovarianceEstimators.Stacked(Array, slots) : CovarianceEstimators.Structured(Array, slots), look, random)
            ),
        };

    /// <summary>One block's snapshots. Repeated waveforms start from the same seed in every block.</summary>
    public Complex[][] Listen(Scene scene, int[] antennas, int count, ulong repeatedSeed, RandomStream random) =>
        [.. scene.Snapshots(Array, antennas, count, WaveformsRepeat ? new RandomStream(repeatedSeed) : random, random)];

    private int[] Select(Hermitian covariance, double look, RandomStream random)
    {
        var estimated = new Reception(Array, covariance, look, 0);
        return Rasa is var (goal, rho)
            ? new Rasa(estimated, goal with { Look = goal.Look with { Target = look } }, rho, Seed).Select()
            : SelectionTree.Solve(estimated, Math.Max(BranchAndBound.DefaultNodes(Array, Array.Antennas) / 300, 4), random).Best.Antennas;
    }
}
