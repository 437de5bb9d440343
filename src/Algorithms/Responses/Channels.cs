namespace ClusterOpt.Algorithms.Responses;

/// <summary>Which elements share a phase shifter. A channel takes the steering phase of its elements' centroid.</summary>
internal sealed class Channels
{
    /// <param name="names">For each element, any number that it shares with the others of its channel.</param>
    public Channels(IEnumerable<int> names)
    {
        Members = [.. names.Index().GroupBy(element => element.Item, element => element.Index).Select(group => group.ToArray())];
        OfElement = new int[Members.Sum(members => members.Length)];
        foreach (var (channel, members) in Members.Index())
            Array.ForEach(members, element => OfElement[element] = channel);
    }

    /// <summary>Each channel's elements. Channels are numbered in the order of their first.</summary>
    public int[][] Members { get; }

    public int[] OfElement { get; }
    public int Count => Members.Length;

    public static Direction Centroid(Direction[] positions, int[] members) =>
        members.Aggregate(default(Direction), (sum, element) => sum + positions[element]) * (1.0 / members.Length);

    /// <summary>For each element, that of its channel.</summary>
    public Direction[] Centroids(Direction[] positions) => Spread(Array.ConvertAll(Members, members => Centroid(positions, members)));

    /// <summary>From a value for each channel to one for each element.</summary>
    public T[] Spread<T>(T[] values) => Array.ConvertAll(OfElement, channel => values[channel]);
}
