namespace ClusterOpt.Algorithms.Coarrays;

/// <summary>A line whose co-array has no hole.</summary>
public sealed class CoarrayDesign : Design
{
    internal CoarrayDesign(CoarrayJob job, CoarrayDraft draft)
    {
        (Sites, OpenLengths, Nodes) = (draft.Sites, draft.OpenLengths, draft.Nodes);
        Layout = Layout.Uniform([.. Sites.Select(site => new Point((site - Length / 2.0) * job.Spacing, 0))]);
        var lattice = new SiteLattice([.. Sites.Select(site => new Cell(site, 0))], false, Layout.Positions[0], new(job.Spacing, 0));
        Coarray = new(lattice, job.Coarray == CoarrayType.Sum);
        if (Coarray.Holes > 0 || Sites.Count != job.Elements || job.Fixed.Except(Sites).Any() || job.Forbidden.Intersect(Sites).Any())
            throw new InvalidOperationException("The search returned a line that does not fit its job.");
        if (job.Doa is { } scene && scene.SourcesDeg.Count > Length)
            Misses = [new Miss("doa.sources", scene.SourcesDeg.Count, Length)];
        else if (job.Doa is not null)
            Doa = CoarrayMusic.Estimate(Coarray, job.Doa, job.Seed);
    }

    /// <summary>The elements' sites, rising from 0.</summary>
    public IReadOnlyList<int> Sites { get; }

    /// <summary>The last site.</summary>
    public int Length => Sites[^1];

    /// <summary>The elements in wavelengths, centred on the origin.</summary>
    public Layout Layout { get; }

    /// <summary>Whether every longer length has been ruled out.</summary>
    public bool ProvedOptimal => OpenLengths.Count == 0;

    /// <summary>The longer lengths that have not, in rising order.</summary>
    public IReadOnlyList<int> OpenLengths { get; }

    /// <summary>The nodes that the search visited.</summary>
    public long Nodes { get; }

    /// <summary>Pairs of elements for each lag that they give.</summary>
    public double Redundancy => Coarray.Redundancy;

    /// <summary>The sources found, if the job has some and the line is long enough for them.</summary>
    public MusicEstimate? Doa { get; }

    internal Coarray Coarray { get; }
}
