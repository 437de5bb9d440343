namespace ClusterOpt.Algorithms.Switching.Sensing;

/// <summary>How a receiver beamformed one block.</summary>
/// <param name="Antennas">Those that were on.</param>
/// <param name="Weights">Their weights, as applied.</param>
/// <param name="Activity">What it was doing.</param>
public sealed record Block(int[] Antennas, Complex[] Weights, Activity Activity);

/// <summary>True SINRs in dB.</summary>
/// <param name="Optimum">Of the best selection with Capon weights.</param>
/// <param name="Rcas">Of the receiver that senses through complementary arrays.</param>
/// <param name="Fixed">Of one that keeps the best selection for the first scene.</param>
/// <param name="Nested">Of one that senses through a nested array.</param>
public sealed record Sinrs(double[] Optimum, double[] Rcas, double[] Fixed, double[] Nested);

/// <summary>The receivers side by side.</summary>
/// <param name="OverTime">Block by block.</param>
/// <param name="Snapshots">Snapshots per sensing block.</param>
/// <param name="BySnapshots">At each of those: the mean for the chosen antennas with ideal Capon weights in the last scene.</param>
public sealed record Comparison(Sinrs OverTime, int[] Snapshots, Sinrs BySnapshots);

/// <summary>What each receiver did, judged against the true scenes.</summary>
public sealed class SwitchingDesign : Design
{
    private readonly SwitchingJob _job;

    internal SwitchingDesign(SwitchingJob job, SwitchingDraft draft)
    {
        (_job, SensingArrays, NestedAntennas, Blocks) = (job, draft.Split.Arrays, job.Nested(), draft.Timelines[0].Blocks);
        (Uncorrelated, Correlated) = (Judge(draft, correlated: false), Judge(draft, correlated: true));
        OptimaProved = draft.Optima.All(optimum => optimum.IsProved);
    }

    /// <summary>The complementary arrays.</summary>
    public IReadOnlyList<SparseArray> SensingArrays { get; }

    /// <summary>The rival's sensing array.</summary>
    public IReadOnlyList<int> NestedAntennas { get; }

    /// <summary>What the receiver did among uncorrelated interferers.</summary>
    public IReadOnlyList<Block> Blocks { get; }

    /// <summary>Among uncorrelated interferers.</summary>
    public Comparison Uncorrelated { get; }

    /// <summary>Among correlated ones.</summary>
    public Comparison Correlated { get; }

    /// <summary>Whether each scene's best selection is proved to be so.</summary>
    public bool OptimaProved { get; }

    /// <summary>The worst loss against the best selection, over the last block of each scene.</summary>
    public double SettledLossDb => SettledLoss(Uncorrelated, sinrs => sinrs.Rcas);

    /// <summary>The same for the fixed array.</summary>
    public double FixedSettledLossDb => SettledLoss(Uncorrelated, sinrs => sinrs.Fixed);

    /// <summary>The same for the nested array.</summary>
    public double NestedSettledLossDb => SettledLoss(Uncorrelated, sinrs => sinrs.Nested);

    /// <summary>The same for the receiver among correlated interferers.</summary>
    public double CorrelatedSettledLossDb => SettledLoss(Correlated, sinrs => sinrs.Rcas);

    /// <summary>Over all blocks.</summary>
    public double MeanSinrDb => Uncorrelated.OverTime.Rcas.Average();

    /// <summary>The blocks spent on sensing.</summary>
    public int SensingBlocks => Blocks.Count(block => block.Activity == Activity.Sensing);

    private double SettledLoss(Comparison judged, Func<Sinrs, double[]> of) =>
        _job.Scenes.Select((_, i) => _job.LastBlockOf(i)).Max(block => judged.OverTime.Optimum[block] - of(judged.OverTime)[block]);

    private Comparison Judge(SwitchingDraft draft, bool correlated)
    {
        var truths = _job.Scenes.Select(scene => _job.SceneAt(scene.From, correlated).At(_job.Array)).ToArray();
        var optima = draft
            .Optima.Skip(correlated ? truths.Length : 0)
            .Zip(truths, (optimum, truth) => truth.SinrDb(truth.Gain(optimum.Best.Antennas)))
            .ToArray();
        var sceneOf = Enumerable
            .Range(0, _job.Blocks)
            .Select(block => Array.FindLastIndex(_job.Scenes, scene => scene.From <= block))
            .ToArray();
        Block[] BlocksOf(Rival rival) => draft.Timelines.First(line => line.Rival == rival && line.Correlated == correlated).Blocks;
        double[] Sinrs(Rival rival) =>
            [.. BlocksOf(rival).Select((block, i) => truths[sceneOf[i]].SinrDb(new SparseArray(block.Antennas, block.Weights)))];
        var scores = draft.Scores?.Where(score => score.Correlated == correlated).ToArray() ?? [];
        var fixedSinr = truths[^1].SinrDb(truths[^1].Gain(BlocksOf(Rival.Fixed)[0].Antennas));
        return new Comparison(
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
}
