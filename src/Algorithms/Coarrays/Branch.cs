namespace ClusterOpt.Algorithms.Coarrays;

/// <summary>
/// A part of one length's tree that is still to be searched: the node at <paramref name="Path"/> and all that follow it depth first,
/// as far as they share its first <paramref name="Root"/> steps.
/// </summary>
/// <param name="Length">The last site.</param>
/// <param name="Root">The steps that are settled.</param>
/// <param name="Path">The elements placed, as rising ranks in the order 0, L, 1, L − 1 and so on.</param>
internal sealed record Branch(int Length, int Root, short[] Path)
{
    /// <summary>One flat array, since a state holds tens of thousands of branches and every worker reads it.</summary>
    public static short[] Pack(IEnumerable<Branch> branches)
    {
        var packed = new List<short>();
        foreach (var (length, root, path) in branches)
        {
            packed.AddRange((short)length, (short)root, (short)path.Length);
            packed.AddRange(path);
        }
        return [.. packed];
    }

    public static List<Branch> Unpack(short[] packed)
    {
        var branches = new List<Branch>();
        for (var at = 0; at < packed.Length; at += 3 + packed[at + 2])
            branches.Add(new(packed[at], packed[at + 1], packed.AsSpan(at + 3, packed[at + 2]).ToArray()));
        return branches;
    }
}
