using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Algorithms.Switching.Split;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds.Switched;

internal sealed class SwitchingKind : JobKind
{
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
            new("snapshots", new Whole(2, SwitchingJob.MostSnapshots), "Snapshots in a block.", "500"),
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
                new ListOf(new Whole(2, SwitchingJob.MostSnapshots), 1, 50),
                "Snapshots per sensing block, for the Monte Carlo curves.",
                "[10, 20, 50, 100, 200, 500, 1000, 2000]"
            ),
            new("trials", new Whole(0, 1_000_000), "Trials at each snapshot count. By default 60, and fewer past 16 antennas."),
            SwitchedKeys.Beyond,
            SwitchedKeys.Mainlobe,
            SwitchedKeys.Level(SelectionJob.PaperLevel).For("rasa"),
            SwitchedKeys.Beta.For("rasa"),
            SwitchedKeys.Rho.For("rasa"),
        ];

    public override Problem Build(Section job)
    {
        var array = SwitchedKeys.ReadArray(job);
        var switching = new SwitchingJob(
            array,
            [.. job["scenes"].Items.Select(scene => (scene["from_block"].Int, SwitchedKeys.ReadScene(scene)))]
        )
        {
            Blocks = job["blocks"].Int,
            Snapshots = job["snapshots"].Int,
            SidelobesBeyond = SwitchedKeys.ReadBeyond(job, array, [.. job["scenes"].Items.Select(scene => scene["target"].Number)]),
            MainlobeRadius = job.Find("mainlobe_radius")?.Number,
            SplitMethod = job["split_method"].As<SplitMethod>(),
            Method = job["method"].As<SelectionMethod>(),
            Stacks = job["estimator"].Text == "stacked",
            WaveformsRepeat = job["waveforms"].Text == "repeated",
            Correlation = job["correlation"].Number,
            SnapshotCounts = [.. job["snapshot_counts"].Items.Select(count => count.Int).Order()],
            Trials = job.OrDefault("trials", () => SwitchingJob.DefaultTrials(array)),
            SidelobeLevelDb = job.Find("sidelobe_level")?.Number ?? SelectionJob.PaperLevel,
            Beta = job.Find("beta")?.Number ?? 1,
            Rho = job.Find("rho")?.Number ?? 1,
        };
        return Problem.Of(job, switching, design => new SwitchingPresenter(switching, design).Present());
    }
}
