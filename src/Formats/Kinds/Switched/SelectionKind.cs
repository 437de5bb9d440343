using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds.Switched;

internal sealed class SelectionKind : JobKind
{
    public override string Name => "selection";

    public override string[] Methods => SwitchedKeys.SelectionMethods;

    protected override Key[] Keys =>
        [
            SwitchedKeys.Array,
            new Key(
                "scene",
                new Mapping(
                    SwitchedKeys.Target,
                    SwitchedKeys.Snr,
                    SwitchedKeys.Interferers,
                    new(
                        "covariance",
                        new FileName(),
                        "In place of interferers: a CSV or .npy file with the covariance of interference and noise."
                    ),
                    new("snapshots", new FileName(), "In place of interferers: a CSV or .npy file of snapshots."),
                    new("noise", new Real(1e-100, 1e100), "The noise power in that file. By default, from its lowest eigenvalues."),
                    new("loading", new Real(0, 1e100), "A power added to the diagonal of a covariance from a file.", "0")
                ),
                "What the antennas receive."
            ).Required,
            new("given", new ListOf(new Whole(0, 255), 1, 128), "A selection of your own, to set beside the one found."),
            SwitchedKeys.Beyond,
            SwitchedKeys.Mainlobe,
            SwitchedKeys.Level(SelectionJob.PaperLevel),
            new("sidelobe_fit", new Choice("match", "ceiling"), "Whether combined weights match that level, or only stay under it."),
            SwitchedKeys.Beta,
            SwitchedKeys.Rho.For("rasa"),
            new Key("max_nodes", new Whole(1, 100_000_000), "After this many nodes, the gap is reported in place of a proof.").For(
                "branch-and-bound"
            ),
        ];

    public override Problem Build(Section job)
    {
        var array = SwitchedKeys.ReadArray(job);
        var (section, scene) = (job["scene"], SwitchedKeys.ReadScene(job["scene"]));
        var source = section.OneOf("interferers", "covariance", "snapshots");
        if (source == "interferers" && (section.Find("noise") ?? section["loading"]) is { Number: > 0 } unused)
            throw unused.Error("applies only to a covariance or snapshots from a file; remove it");
        var selection = new SelectionJob(array, scene)
        {
            Covariance = source == "interferers" ? null : CovarianceFile.Read(section, source, array.Antennas).ToArray(),
            SidelobesBeyond = SwitchedKeys.ReadBeyond(job, array, scene.Target),
            MainlobeRadius = job.Find("mainlobe_radius")?.Number,
            NoisePower = section.Find("noise")?.Number,
            Given = job.Find("given")?.Items.Select(antenna => antenna.Int).ToArray(),
            LevelIsCeiling = job.Find("sidelobe_fit")?.Text == "ceiling",
            SidelobeLevelDb = job["sidelobe_level"].Number,
            Method = job["method"].As<SelectionMethod>(),
            Beta = job["beta"].Number,
            Rho = job.Find("rho")?.Number ?? 1,
        };
        if (selection.Method == SelectionMethod.BranchAndBound)
            selection = selection with { MaxNodes = job.OrDefault("max_nodes", () => selection.DefaultNodes) };
        return Problem.Of(job, selection, design => Present(selection, design));
    }

    private static Presentation Present(SelectionJob job, SelectionDesign design) =>
        new(
            Json.Object(
                new
                {
                    design.SinrDb,
                    design.CaponSinrDb,
                    design.CombinedSinrDb,
                    design.PeakSidelobeDb,
                    design.ProvedOptimal,
                    design.GapDb,
                    design.Nodes,
                    design.NoisePower,
                    design.GivenCaponSinrDb,
                    design.GivenCombinedSinrDb,
                }
            ),
            Json.Object(design.Applied, new { CaponWeights = design.Capon.Weights, CombinedWeights = design.Combined.Weights })
        )
        {
            Elements = design.Layout,
            Headlines =
            [
                new("sinr_db"),
                new("capon_sinr_db"),
                new("combined_sinr_db"),
                new("peak_sidelobe_db"),
                new("proved_optimal"),
                new("gap_db"),
                new("given_capon_sinr_db"),
                new("given_combined_sinr_db"),
            ],
            Notes =
            [
                $"Antennas: {string.Join(", ", design.Applied.Antennas)}",
                .. design.NoisePower is { } noise
                    ?
                    [
                        "The SINRs take the file, with any loading, as interference and noise alone, and snr as the target's power over "
                            + $"a noise of {Headline.Number(noise)}; scene.noise sets that.",
                    ]
                    : (string[])[],
                .. design.ProvedOptimal == false
                    ? ["No selection is better by more than the gap. Raise max_nodes to narrow it."]
                    : (string[])[],
            ],
            OwnBeams = () => SwitchedFigures.Beams(job.Array, [("selected", design.Applied)], job.Scene.Target),
            Figures = () =>
                [
                    SwitchedFigures.Layout(job.Array, [("selected", design.Applied)]),
                    SwitchedFigures.Patterns(
                        job.Array,
                        [("Capon", design.Capon), ("combined", design.Combined)],
                        design.PeakSidelobeDb,
                        job.Scene.Interferers
                    ),
                ],
        };
}
