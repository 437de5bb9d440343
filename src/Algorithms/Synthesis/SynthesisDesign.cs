namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>The closest match found with so many elements.</summary>
/// <param name="Elements">The count.</param>
/// <param name="Nmse">Its error.</param>
/// <param name="PeakSidelobeDb">Its level.</param>
public readonly record struct CountPoint(int Elements, double Nmse, double PeakSidelobeDb);

/// <summary>A sparse array that stands in for a reference.</summary>
public sealed class SynthesisDesign : ArrayDesign
{
    internal SynthesisDesign(SynthesisJob job, Layout layout, CountPoint[] curve)
        : base(job.Centred(layout), job.Region, job.Errors, job.Seed)
    {
        (Layout, Curve, Nmse, SparsityRate) = (layout, curve, job.Visible.Nmse(layout), (double)layout.Count / job.Reference.Count);
        ReferenceSidelobeDb = new Sidelobes(job.Centred(job.Reference), job.Region).TruePeak()?.LevelDb;
        Require("max_nmse", Nmse, job.MaxNmse);
        Require("max_sidelobe", Metrics.PeakSidelobeDb ?? Scalars.FloorDb, job.MaxSidelobeDb);
    }

    /// <summary>The energy of the difference from the reference over [−1, 1]², as a share of the reference's.</summary>
    public double Nmse { get; }

    /// <summary>The elements over the reference's.</summary>
    public double SparsityRate { get; }

    /// <summary>The reference's own peak sidelobe in the same service.</summary>
    public double? ReferenceSidelobeDb { get; }

    /// <summary>Each count that was tried.</summary>
    public IReadOnlyList<CountPoint> Curve { get; }

    /// <summary>From pursuit: the NMSE before the last refinement, and after each of its steps.</summary>
    public IReadOnlyList<double>? Refinements { get; internal init; }
}
