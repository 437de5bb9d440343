using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Algorithms.Switching.Split;

namespace ClusterOpt.Algorithms.Switching.Sensing;

internal enum Rival
{
    Rcas = 0,
    Fixed = 1,
    Nested = 2,
}

/// <summary>How do sensing, selecting and reconfiguring do as the scene changes?</summary>
public sealed record SwitchingJob : SwitchedJob<SwitchingDesign>
{
    internal const int MostSnapshots = 100_000;
    private const double MostSamples = 2e6,
        MostStoredWeights = 200_000;

    /// <summary>A simulation of this array in these scenes, each with its first block, in order from block 0.</summary>
    public SwitchingJob(SwitchedArray array, params (int From, Scene Scene)[] scenes)
        : base(array, SelectionJob.PaperLevel) => (Scenes, Trials) = (scenes, DefaultTrials(array));

    /// <summary>Each scene and its first block.</summary>
    public (int From, Scene Scene)[] Scenes { get; }

    /// <summary>The length of the simulation.</summary>
    public int Blocks { get; init; } = 100;

    /// <summary>Snapshots in a block.</summary>
    public int Snapshots { get; init; } = 500;

    /// <summary>How the complementary arrays are designed.</summary>
    public SplitMethod SplitMethod { get; init; }

    /// <summary>How antennas are selected.</summary>
    public SelectionMethod Method { get; init; }

    /// <summary>The weight of the sidelobe goal in RASA.</summary>
    public double Beta { get; init; } = 1;

    /// <summary>Whether the covariance is estimated by the paper's stacking, which needs repeated waveforms.</summary>
    public bool Stacks { get; init; }

    /// <summary>Whether every source repeats its waveform in each block.</summary>
    public bool WaveformsRepeat { get; init; }

    /// <summary>Of the interferers, in the correlated half of the comparison.</summary>
    public double Correlation { get; init; } = 0.9;

    /// <summary>Snapshots per sensing block, for the Monte Carlo curves.</summary>
    public int[] SnapshotCounts { get; init; } = [10, 20, 50, 100, 200, 500, 1000, 2000];

    /// <summary>Trials at each of those. By default 60, and fewer past 16 antennas.</summary>
    public int Trials { get; init; }

    internal override int? DefaultStarts =>
        SplitMethod == SplitMethod.Swap ? Math.Max((Split.DefaultStarts ?? 0) / 4, 2) : Split.DefaultStarts;

    private SplitJob Split =>
        new(Array)
        {
            Target = Scenes[0].Scene.Target,
            SidelobesBeyond = SidelobesBeyond,
            MainlobeRadius = MainlobeRadius,
            Method = SplitMethod,
            Seed = Seed,
        };

    internal static int DefaultTrials(SwitchedArray array) => (int)Math.Clamp(60 * Math.Pow(16.0 / array.Antennas, 3), 1, 60);

    internal override void Check()
    {
        CheckArray(Scenes.Select(scene => scene.Scene.Target));
        InvalidJobException.Within(Scenes.Length, 1, 100, "scenes");
        InvalidJobException.Within(Trials, 0, 1_000_000, "trials");
        InvalidJobException.Within(Correlation, 0, 1, "correlation");
        foreach (var count in SnapshotCounts.Append(Snapshots))
            InvalidJobException.Within(count, 2, MostSnapshots, "snapshots");
        foreach (var (i, (from, scene)) in Scenes.Index())
        {
            scene.Check($"scenes[{i}]");
            InvalidJobException.Unless(
                from < Blocks && (i == 0 ? from == 0 : from > Scenes[i - 1].From),
                $"scenes[{i}].from_block",
                i == 0 ? "the first scene must begin at block 0" : $"must be after {Scenes[i - 1].From} and below blocks, which is {Blocks}"
            );
        }
        InvalidJobException.Unless(
            (double)Array.Antennas * SnapshotCounts.Append(Snapshots).Max() <= MostSamples,
            "snapshots",
            $"antennas times snapshots is limited to {MostSamples:0}; lower snapshots or snapshot_counts"
        );
        InvalidJobException.Unless(
            (double)Array.Groups * Blocks <= MostStoredWeights,
            "blocks",
            $"groups times blocks is limited to {MostStoredWeights:0}; lower blocks"
        );
    }

    internal int LastBlockOf(int scene) => (scene + 1 < Scenes.Length ? Scenes[scene + 1].From : Blocks) - 1;

    internal Scene SceneAt(int block, bool correlated) =>
        Scenes.Last(scene => scene.From <= block).Scene with
        {
            Correlation = correlated ? Correlation : 0,
        };

    /// <summary>The best selection for a known scene: proved so, unless the scene is a hard one on many antennas.</summary>
    internal SceneOptimum Optimum(Scene scene)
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
    internal int[] Nested() =>
        Enumerable
            .Range(1, Array.Antennas)
            .Select(dense => Array.All.Where(k => k < dense || (Array.Antennas - 1 - k) % dense == 0).ToArray())
            .MinBy(antennas => (Math.Max(antennas.Length, Array.Groups), -antennas.Length))!;

    internal Strategy StrategyOf(Rival rival, int[][] complementary, int[] fixedArray, RandomStream random) =>
        rival switch
        {
            Rival.Fixed => new([], (_, _) => fixedArray),
            Rival.Nested => new([.. complementary.Select(_ => Nested())], (slots, look) =>
                Select(CovarianceEstimators.Coarray(Array, slots), look, random)
            ),
            _ => new(complementary, (slots, look) =>
                Select(
                    Stacks
                        ? CovarianceEstimators.Stacked(Array, slots)
                        : CovarianceEstimators.Structured(Array, slots, Scalars.SinDegrees(look)),
                    look,
                    random
                )
            ),
        };

    /// <summary>One block's snapshots. Repeated waveforms start from the same seed in every block.</summary>
    internal Complex[][] Listen(Scene scene, int[] antennas, int count, ulong repeatedSeed, RandomStream random) =>
        [.. scene.Snapshots(Array, antennas, count, WaveformsRepeat ? new RandomStream(repeatedSeed) : random, random)];

    private protected override Problem<SwitchingDesign> Choose() =>
        Of(new SwitchingSearch(this, (Split with { Starts = StartsInUse }).Search()), draft => new SwitchingDesign(this, draft));

    private int[] Select(Hermitian covariance, double look, RandomStream random)
    {
        var estimated = new Reception(Array, covariance, look, 0);
        return Method == SelectionMethod.Rasa
            ? new Rasa(estimated, new SidelobeGoal(LookAt(look), SidelobeLevelDb, Beta), Rho, Seed).Select()
            : SelectionTree.Solve(estimated, Math.Max(BranchAndBound.DefaultNodes(Array, Array.Antennas) / 300, 4), random).Best.Antennas;
    }
}
