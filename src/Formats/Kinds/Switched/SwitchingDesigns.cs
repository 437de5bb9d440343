using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds.Switched;

/// <summary>Judges what each receiver did against the true scenes, and draws the comparison.</summary>
internal sealed class SwitchingDesigns(SwitchingJob job)
{
    public Design Measure(SwitchingDraft draft)
    {
        Case uncorrelated = Judge(draft, correlated: false),
            correlated = Judge(draft, correlated: true);
        var (blocks, last) = (draft.Timelines[0].Blocks, job.Scenes[^1].Scene);
        (string, SparseArray)[] final = [("last block", new SparseArray(blocks[^1].Antennas, blocks[^1].Weights))];
        return new Design(
            Json.Object(
                new
                {
                    SettledLossDb = SettledLoss(uncorrelated, uncorrelated.OverTime.Rcas),
                    MeanSinrDb = uncorrelated.OverTime.Rcas.Average(),
                    SensingBlocks = blocks.Count(block => block.Activity == Activity.Sensing),
                    FixedSettledLossDb = SettledLoss(uncorrelated, uncorrelated.OverTime.Fixed),
                    NestedSettledLossDb = SettledLoss(uncorrelated, uncorrelated.OverTime.Nested),
                    CorrelatedSettledLossDb = SettledLoss(correlated, correlated.OverTime.Rcas),
                    OptimaProved = draft.Optima.All(optimum => optimum.IsProved),
                }
            ),
            Json.Object(
                new
                {
                    draft.Split.Arrays,
                    NestedAntennas = job.Nested(),
                    Blocks = blocks.Select((block, i) => Json.Object(block, new { SinrDb = uncorrelated.OverTime.Rcas[i] })),
                    Uncorrelated = uncorrelated,
                    Correlated = correlated,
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
            Notes = draft.Optima.All(optimum => optimum.IsProved)
                ? []
                : ["Some losses are against the best selection found, which is not proved optimal."],
            Figures = () =>
                [
                    .. Draw(uncorrelated, "uncorrelated interferers"),
                    .. Draw(correlated, $"interferers correlated at {job.Correlation}"),
                    SwitchedFigures.Layout(job.Array, [.. draft.Split.Arrays.Select((array, m) => ($"sensing {m}", array)), .. final]),
                    SwitchedFigures.Patterns(job.Array, final, null, last.Interferers),
                ],
        };
    }

    /// <summary>The worst loss against the best selection, over the last block of each scene.</summary>
    private double SettledLoss(Case judged, double[] sinrs) =>
        job.Scenes.Select((_, i) => job.LastBlockOf(i)).Max(block => judged.OverTime.Optimum[block] - sinrs[block]);

    private Case Judge(SwitchingDraft draft, bool correlated)
    {
        var truths = job.Scenes.Select(scene => job.SceneAt(scene.From, correlated).At(job.Array)).ToArray();
        var optima = draft
            .Optima.Skip(correlated ? truths.Length : 0)
            .Zip(truths, (optimum, truth) => truth.SinrDb(truth.Gain(optimum.Best.Antennas)))
            .ToArray();
        var sceneOf = Enumerable
            .Range(0, job.Blocks)
            .Select(block => Array.FindLastIndex(job.Scenes, scene => scene.From <= block))
            .ToArray();
        Block[] BlocksOf(Rival rival) => draft.Timelines.First(line => line.Rival == rival && line.Correlated == correlated).Blocks;
        double[] Sinrs(Rival rival) =>
            [.. BlocksOf(rival).Select((block, i) => truths[sceneOf[i]].SinrDb(new SparseArray(block.Antennas, block.Weights)))];
        var scores = draft.Scores?.Where(score => score.Correlated == correlated).ToArray() ?? [];
        var fixedSinr = truths[^1].SinrDb(truths[^1].Gain(BlocksOf(Rival.Fixed)[0].Antennas));
        return new Case(
            new Sinrs([.. sceneOf.Select(scene => optima[scene])], Sinrs(Rival.Rcas), Sinrs(Rival.Fixed), Sinrs(Rival.Nested)),
            [.. scores.Select(score => score.Snapshots)],
            new Sinrs(
                [.. scores.Select(_ => optima[^1])],
                [.. scores.Select(score => score.RcasSinrDb)],
                [.. scores.Select(_ => fixedSinr)],
                [.. scores.Select(score => score.NestedSinrDb)]
            )
        );
    }

    private IEnumerable<Figure> Draw(Case judged, string name)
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

    private sealed record Sinrs(double[] Optimum, double[] Rcas, double[] Fixed, double[] Nested);

    private sealed record Case(Sinrs OverTime, int[] Snapshots, Sinrs BySnapshots);
}
