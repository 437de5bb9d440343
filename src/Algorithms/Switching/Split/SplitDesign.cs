namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>One array of a split.</summary>
/// <param name="Antennas">One of each group.</param>
/// <param name="Weights">As applied, with unit gain towards the target.</param>
/// <param name="PeakSidelobeDb">Relative to that gain.</param>
/// <param name="TaperEfficiency">1 for equal amplitudes.</param>
public sealed record SplitArray(int[] Antennas, Complex[] Weights, double PeakSidelobeDb, double TaperEfficiency);

/// <summary>Arrays that each have one antenna of every group, and together have all.</summary>
public sealed class SplitDesign : Design
{
    internal SplitDesign(SplitJob job, ArraySplit split)
    {
        SplitArray Measure(SparseArray array)
        {
            var layout = job.Array.Layout(array);
            var efficiency = ArrayMetrics.WithoutSidelobes(layout, null, Direction.FromSines(new Point(job.Look.Sine, 0))).TaperEfficiency;
            return new SplitArray(array.Antennas, array.Weights, job.Look.PeakDb(layout), efficiency);
        }
        (Arrays, Nodes) = (Array.ConvertAll(split.Arrays, Measure), split.SplitsTried);
    }

    /// <summary>The arrays.</summary>
    public IReadOnlyList<SplitArray> Arrays { get; }

    /// <summary>The worst of theirs.</summary>
    public double PeakSidelobeDb => Arrays.Max(array => array.PeakSidelobeDb);

    /// <summary>The lowest of theirs.</summary>
    public double TaperEfficiency => Arrays.Min(array => array.TaperEfficiency);

    /// <summary>Whether every other split is ruled out. Null for a method that proves nothing.</summary>
    public bool? ProvedOptimal => Nodes is null ? null : Nodes > 0;

    /// <summary>0 with a proof. Without one, nothing is known.</summary>
    public double? GapDb => Nodes > 0 ? 0 : null;

    /// <summary>The splits that the proof covers.</summary>
    public int? Nodes { get; }
}
