using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Algorithms.Switching.Split;
using ClusterOpt.Formats.Jobs;

namespace ClusterOpt.Formats.Kinds.Switched;

internal sealed class SwitchingKind : JobKind
{
    private const int MostSnapshots = 100_000;
    private const double MostSamples = 2e6,
        MostStoredWeights = 200_000;

    public override string Name => "switching";

    public override string[] Methods => SwitchedKeys.SelectionMethods;

    protected override Key[] Keys =>
        [
            SwitchedKeys.Array,
            new Key(
                "scenes",
                new ListOf(
                    new Mapping(
                        new Key("from_block", new Whole(0, 10_000), "The scene's first block.", "0"),
                        SwitchedKeys.Target,
                        SwitchedKeys.Snr,
                        SwitchedKeys.Interferers
                    ),
                    1,
                    100
                ),
                "The scenes, in order from block 0."
            ).Required,
            new("blocks", new Whole(1, 10_000), "The length of the simulation.", "100"),
            new("snapshots", new Whole(2, MostSnapshots), "Snapshots in a block.", "500"),
            new("split_method", new Choice(SwitchedKeys.SplitMethods), "How the complementary arrays are designed.", "swap"),
            new(
                "estimator",
                new Choice("structured", "stacked"),
                "How the full covariance is estimated. Stacking needs repeated waveforms.",
                "structured"
            ),
            new("waveforms", new Choice("random", "repeated"), "Whether every source repeats its waveform in each block.", "random"),
            new("correlation", new Real(0, 1), "Of the interferers, in the correlated half of the comparison.", "0.9"),
            new(
                "snapshot_counts",
                new ListOf(new Whole(2, MostSnapshots), 1, 50),
                "Snapshots per sensing block, for the Monte Carlo curves.",
                "[10, 20, 50, 100, 200, 500, 1000, 2000]"
            ),
            new("trials", new Whole(0, 1_000_000), "Trials at each snapshot count. By default 60, and fewer past 16 antennas."),
            SwitchedKeys.Beyond,
            SwitchedKeys.Level(SelectionKind.PaperLevel).For("rasa"),
            SwitchedKeys.Beta.For("rasa"),
            SwitchedKeys.Rho.For("rasa"),
        ];

    public override Problem Build(Section job)
    {
        var array = SwitchedKeys.ReadArray(job);
        var scenes = ReadScenes(job);
        var looks = scenes.Select(scene => SwitchedKeys.ReadLook(job, array, scene.Scene.Target)).ToArray();
        var switching = new SwitchingJob(array, scenes, job["blocks"].Int, job["snapshots"].Int)
        {
            Stacks = job["estimator"].Text == "stacked",
            WaveformsRepeat = job["waveforms"].Text == "repeated",
            Correlation = job["correlation"].Number,
            SnapshotCounts = [.. job["snapshot_counts"].Items.Select(count => count.Int).Order()],
            Trials = job.OrDefault("trials", () => SwitchingJob.DefaultTrials(array)),
            Rasa =
                job.Method == "rasa"
                    ? (new SidelobeGoal(looks[0], job["sidelobe_level"].Number, job["beta"].Number), job["rho"].Number)
                    : null,
            Seed = job.Seed,
        };
        if ((double)array.Antennas * Math.Max(switching.Snapshots, switching.SnapshotCounts[^1]) > MostSamples)
            throw job["snapshots"].Error($"antennas times snapshots is limited to {MostSamples:0}; lower snapshots or snapshot_counts");
        if ((double)array.Groups * switching.Blocks > MostStoredWeights)
            throw job["blocks"].Error($"groups times blocks is limited to {MostStoredWeights:0}; lower blocks");
        var splitting = SwitchedKeys.ReadSplit(
            job,
            job["split_method"].Text,
            new SplitJob(array, looks[0], job.Seed),
            SplitKind.PaperLevel,
            1,
            thinning: 4
        );
        return Problem.Of(new SwitchingSearch(switching, splitting), new SwitchingDesigns(switching).Measure);
    }

    private static (int From, Scene Scene)[] ReadScenes(Section job)
    {
        var scenes = new List<(int From, Scene Scene)>();
        foreach (var scene in job["scenes"].Items)
        {
            var from = scene["from_block"];
            if (scenes.Count == 0 ? from.Int != 0 : from.Int <= scenes[^1].From || from.Int >= job["blocks"].Int)
                throw from.Error(
                    scenes.Count == 0
                        ? "the first scene must begin at block 0"
                        : $"must be after {scenes[^1].From} and below blocks, which is {job["blocks"].Int}"
                );
            scenes.Add((from.Int, SwitchedKeys.ReadScene(scene)));
        }
        return [.. scenes];
    }
}
