using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds.Switched;

/// <summary>The files and pictures of a comparison of receivers.</summary>
internal sealed class SwitchingPresenter(SwitchingJob job, SwitchingDesign design)
{
    public Presentation Present()
    {
        var (uncorrelated, correlated, blocks, last) = (design.Uncorrelated, design.Correlated, design.Blocks, job.Scenes[^1].Scene);
        (string, SparseArray)[] final = [("last block", new SparseArray(blocks[^1].Antennas, blocks[^1].Weights))];
        return new Presentation(
            Json.Object(
                new
                {
                    design.SettledLossDb,
                    design.MeanSinrDb,
                    design.SensingBlocks,
                    design.FixedSettledLossDb,
                    design.NestedSettledLossDb,
                    design.CorrelatedSettledLossDb,
                    design.OptimaProved,
                }
            ),
            Json.Object(
                new
                {
                    Arrays = design.SensingArrays,
                    design.NestedAntennas,
                    Blocks = blocks.Select((block, i) => Json.Object(block, new { SinrDb = uncorrelated.OverTime.Rcas[i] })),
                    design.Uncorrelated,
                    design.Correlated,
                }
            )
        )
        {
            Headlines =
            [
                new("settled_loss_db"),
                new("fixed_settled_loss_db"),
                new("nested_settled_loss_db"),
                new("correlated_settled_loss_db"),
                new("mean_sinr_db"),
                new("sensing_blocks"),
            ],
            Notes = design.OptimaProved ? [] : ["Some losses are against the best selection found, which is not proved optimal."],
            OwnBeams = () => SwitchedFigures.Beams(job.Array, final, last.Target),
            Figures = () =>
                [
                    .. Draw(uncorrelated, "uncorrelated interferers"),
                    .. Draw(correlated, $"interferers correlated at {job.Correlation}"),
                    SwitchedFigures.Layout(job.Array, [.. design.SensingArrays.Select((array, m) => ($"sensing {m}", array)), .. final]),
                    SwitchedFigures.Patterns(job.Array, final, null, last.Interferers),
                ],
        };
    }

    private IEnumerable<Figure> Draw(Comparison judged, string name)
    {
        yield return new Figure(
            $"SINR over time: {name}",
            "The true SINR of each block, with the weights that the receiver used.",
            Plot(new Scale($"block ({job.Snapshots} snapshots each)"), [.. Enumerable.Range(0, job.Blocks)], judged.OverTime, Stroke.Line)
        );
        if (judged.Snapshots.Length > 0)
        {
            yield return new Figure(
                $"SINR against snapshots: {name}",
                $"The chosen antennas with ideal Capon weights in the last scene: the mean of {job.Trials} trials.",
                Plot(
                    new Scale("snapshots per sensing block", IsLog: true, IsWhole: true),
                    judged.Snapshots,
                    judged.BySnapshots,
                    Stroke.Marked
                )
            );
        }

        static OxyPlot.PlotModel Plot(Scale axis, int[] at, Sinrs sinrs, Stroke stroke)
        {
            Curve Of(string label, double[] values, Stroke style) => new(label, at.Zip(values, (x, y) => new Point(x, y)), style);
            return Charts.Plot(
                axis,
                new Scale("SINR (dB)"),
                Of("RCAS", sinrs.Rcas, stroke),
                Of("fixed", sinrs.Fixed, stroke),
                Of("nested", sinrs.Nested, stroke),
                Of("optimum", sinrs.Optimum, Stroke.Dashed)
            );
        }
    }
}
