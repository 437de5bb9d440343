using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds.Switched;

internal sealed class SelectionKind : JobKind
{
    public const int PaperLevel = -5;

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
                    new("loading", new Real(0, 1e100), "A power added to the diagonal of a covariance from a file.", "0")
                ),
                "What the antennas receive."
            ).Required,
            SwitchedKeys.Beyond,
            SwitchedKeys.Level(PaperLevel),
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
        if (source == "interferers" && section["loading"].Number > 0)
            throw section["loading"].Error("applies only to a covariance or snapshots from a file; remove it");
        var reception =
            source == "interferers"
                ? scene.At(array)
                : new Reception(array, CovarianceFile.Read(section, source, array.Antennas), scene.Target, scene.SnrDb);
        var goal = new SidelobeGoal(SwitchedKeys.ReadLook(job, array, scene.Target), job["sidelobe_level"].Number, job["beta"].Number);
        var isRasa = job.Method == "rasa";
        Design Measure(SelectionDraft draft) =>
            SelectionKind.Measure(reception, goal, draft, isRasa, source == "interferers" ? scene : null);
        return isRasa
            ? Problem.Of(new Rasa(reception, goal, job["rho"].Number, job.Seed), Measure)
            : Problem.Of(
                new BranchAndBound(
                    reception,
                    job.OrDefault("starts", () => BranchAndBound.DefaultStarts),
                    job.OrDefault("max_nodes", () =>
                        BranchAndBound.DefaultNodes(array, source == "interferers" ? scene.Interferers.Length : array.Antennas)
                    ),
                    job.Seed
                ),
                Measure
            );
    }

    private static Design Measure(Reception reception, SidelobeGoal goal, SelectionDraft draft, bool appliesCombined, Scene? scene)
    {
        SparseArray capon = reception.Capon(draft.Antennas),
            combined = reception.Combined(draft.Antennas, goal);
        var applied = appliesCombined ? combined : capon;
        var (layout, caponSinr) = (reception.Array.Layout(applied), reception.SinrDb(capon));
        var peak = goal.Look.PeakDb(layout);
        return new Design(
            Json.Object(
                new
                {
                    SinrDb = reception.SinrDb(applied),
                    CaponSinrDb = caponSinr,
                    CombinedSinrDb = reception.SinrDb(combined),
                    PeakSidelobeDb = peak,
                    ProvedOptimal = draft.IsProved,
                    GapDb = draft.IsProved == true ? 0
                    : draft.GainBound is { } bound ? Math.Max(reception.SinrDb(bound) - caponSinr, 0)
                    : (double?)null,
                    draft.Nodes,
                }
            ),
            Json.Object(applied, new { CaponWeights = capon.Weights, CombinedWeights = combined.Weights })
        )
        {
            Elements = layout,
            Headlines =
            [
                new("sinr_db"),
                new("capon_sinr_db"),
                new("combined_sinr_db"),
                new("peak_sidelobe_db"),
                new("proved_optimal"),
                new("gap_db"),
            ],
            Notes =
            [
                $"Antennas: {string.Join(", ", draft.Antennas)}",
                .. scene is null
                    ? ["The SINRs take the file, with any loading, as interference and noise alone, and the target's power from snr."]
                    : (string[])[],
                .. draft.IsProved == false ? ["No selection is better by more than the gap. Raise max_nodes to narrow it."] : (string[])[],
            ],
            Figures = () =>
                [
                    SwitchedFigures.Layout(reception.Array, [("selected", applied)]),
                    SwitchedFigures.Patterns(reception.Array, [("Capon", capon), ("combined", combined)], peak, scene?.Interferers ?? []),
                ],
        };
    }
}
