namespace ClusterOpt.Algorithms.Tiling;

/// <summary>One case of <see cref="TileTables"/>.</summary>
/// <param name="Parts">Its sets of directions, with the weights of their powers.</param>
/// <param name="Steering">Each placement's steering phasor.</param>
/// <param name="TowardsBeam">Each site's field there.</param>
/// <param name="Gain">An element's, if the levels are gains.</param>
/// <param name="IsMask">Whether they are a mask's, over its ceilings.</param>
internal sealed record TabulatedCase(
    (SiteRows Rows, float[] Weights)[] Parts,
    Complex[] Steering,
    Complex[] TowardsBeam,
    double? Gain,
    bool IsMask
);

/// <summary>What all walks over one job's covers share.</summary>
internal static class TileTables
{
    /// <summary>Past this many, fields that are plain phasors are quicker to compute than to fetch from memory.</summary>
    private const double MostEntries = 6e6;

    public static bool IsTabulated(TilingJob job, TiledCases cases) =>
        job.Service is not { Coupling: null, Embedded: null, Range: null } || cases.Samples.Count * job.Allowed.Length <= MostEntries;

    public static TabulatedCase[] Of(TilingJob job, TiledCases cases)
    {
        var response = job.Response;
        var rows = cases
            .All.SelectMany(each => each.Sampled.Parts)
            .GroupBy(part => part.Set)
            .ToDictionary(parts => parts.Key, parts => new SiteRows([.. parts], response, IsTabulated(job, cases)));
        var centroids = new PhaseCentres(Array.ConvertAll(job.Placements.Sites, tile => Channels.Centroid(job.Geometry.Positions, tile)));
        return Array.ConvertAll(cases.All, each =>
        {
            var ((inCase, parts), isMask) = each;
            return new TabulatedCase(
                Array.ConvertAll(parts, part => (rows[part.Set], rows[part.Set].PowerWeights(part))),
                centroids.At(inCase.Steering, -inCase.Frequency, inCase.Nearness, spreads: false),
                response.PerDrive(inCase.Steering, inCase.Frequency, inCase.Nearness).X,
                cases.Gain(inCase, isMask),
                isMask
            );
        });
    }
}
