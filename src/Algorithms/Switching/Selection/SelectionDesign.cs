namespace ClusterOpt.Algorithms.Switching.Selection;

/// <summary>One antenna of each group, with its weights.</summary>
public sealed class SelectionDesign : Design
{
    internal SelectionDesign(SelectionJob job, Reception reception, SelectionDraft draft)
    {
        (Capon, Combined) = (reception.Capon(draft.Antennas), reception.Combined(draft.Antennas, job.Goal));
        Applied = job.Method == SelectionMethod.Rasa ? Combined : Capon;
        (SinrDb, CaponSinrDb, CombinedSinrDb) = (reception.SinrDb(Applied), reception.SinrDb(Capon), reception.SinrDb(Combined));
        Layout = job.Array.Layout(Applied);
        (PeakSidelobeDb, ProvedOptimal, Nodes) = (job.Goal.Look.PeakDb(Layout), draft.IsProved, draft.Nodes);
        NoisePower = job.Noise;
        if (job.Given?.Order().ToArray() is { } given)
            (GivenCaponSinrDb, GivenCombinedSinrDb) = (
                reception.SinrDb(reception.Capon(given)),
                reception.SinrDb(reception.Combined(given, job.Goal))
            );
        GapDb =
            draft.IsProved == true ? 0
            : draft.GainBound is { } bound ? Math.Max(reception.SinrDb(bound) - CaponSinrDb, 0)
            : null;
    }

    /// <summary>The selection with the method's own weights: combined for RASA, and otherwise Capon's.</summary>
    public SparseArray Applied { get; }

    /// <summary>The same as positions and weights.</summary>
    public Layout Layout { get; }

    /// <summary>With the weights of highest SINR.</summary>
    public SparseArray Capon { get; }

    /// <summary>With the paper's weights that also shape the sidelobes.</summary>
    public SparseArray Combined { get; }

    /// <summary>With the applied weights.</summary>
    public double SinrDb { get; }

    /// <summary>With Capon weights.</summary>
    public double CaponSinrDb { get; }

    /// <summary>With combined weights.</summary>
    public double CombinedSinrDb { get; }

    /// <summary>With the applied weights.</summary>
    public double PeakSidelobeDb { get; }

    /// <summary>Null for a method that proves nothing.</summary>
    public bool? ProvedOptimal { get; }

    /// <summary>No selection has a Capon SINR that is higher by more than this.</summary>
    public double? GapDb { get; }

    /// <summary>The nodes that branch and bound visited.</summary>
    public long? Nodes { get; }

    /// <summary>For a measured covariance: the noise power that the SINRs refer to, in its units.</summary>
    public double? NoisePower { get; }

    /// <summary>Of the job's own selection, with Capon weights.</summary>
    public double? GivenCaponSinrDb { get; }

    /// <summary>Of the job's own selection, with combined weights.</summary>
    public double? GivenCombinedSinrDb { get; }
}
