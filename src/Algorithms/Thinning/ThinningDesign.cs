namespace ClusterOpt.Algorithms.Thinning;

/// <summary>The sites that are on, and the array that they make.</summary>
public sealed class ThinningDesign : ArrayDesign
{
    internal ThinningDesign(ThinningJob job, int[] sites)
        : base(job.Geometry.Among(sites), [.. sites.Select(_ => Complex.One)], job.Specification, job.Errors, job.Seed) =>
        (Sites, Fill) = (sites, (double)sites.Length / job.Allowed.Length);

    /// <summary>Indices into the job's sites, in rising order.</summary>
    public IReadOnlyList<int> Sites { get; }

    /// <summary>The share of the allowed sites that are on.</summary>
    public double Fill { get; }
}
