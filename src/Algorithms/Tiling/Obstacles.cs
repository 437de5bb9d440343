namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Quick proofs that sites cannot be tiled.</summary>
internal static class Obstacles
{
    private static readonly (string Name, Func<Cell, int> Parity)[] Colourings =
    [
        ("as a chessboard", cell => cell.Column + cell.Row),
        ("column by column", cell => cell.Column),
        ("row by row", cell => cell.Row),
    ];

    /// <summary>The reason, or null if none is found.</summary>
    public static string? To(Placements placements, SiteLattice lattice, Point[] sites)
    {
        if (Array.FindIndex(placements.Covering, tiles => tiles.Length == 0) is >= 0 and var lone)
            return $"no tile fits over the site at {Name(sites[lone])}";
        var parts = Parts(placements);
        foreach (var part in parts)
        {
            var tiles = part.SelectMany(site => placements.Beginning[site]).Select(tile => placements.Sites[tile]).ToArray();
            var which =
                parts.Count == 1 ? $"the {part.Count} sites" : $"the {part.Count} sites that hang together with {Name(sites[part[0]])}";
            int[] sizes = [.. tiles.Select(tile => tile.Length).Distinct().Order()];
            if (!IsSum(part.Count, sizes))
                return $"{which} make no whole number of tiles of {string.Join(" or ", sizes)}";
            foreach (var (name, parity) in Colourings)
            {
                int Surplus(IEnumerable<int> among) => among.Sum(site => 1 - 2 * (parity(lattice.Cells[site]) & 1));
                if (!CanHave(Surplus(part), [.. tiles.Select(Surplus).Distinct()], sizes is [var size] ? part.Count / size : null))
                {
                    var black = (part.Count + Surplus(part)) / 2;
                    return $"coloured {name}, {which} are {black} black and {part.Count - black} white, which these tiles cannot add up to";
                }
            }
        }
        return null;
    }

    public static string Name(Point site) => FormattableString.Invariant($"[{site.X + 0:0.###}, {site.Y + 0:0.###}] wavelengths");

    /// <summary>If every tile's surplus of black is r modulo m, that of n tiles is n·r.</summary>
    private static bool CanHave(int surplus, int[] ofTiles, int? count)
    {
        var common = count is null ? 0 : ofTiles[0];
        var modulus = (int)ofTiles.Aggregate(BigInteger.Zero, (divisor, own) => BigInteger.GreatestCommonDivisor(divisor, own - common));
        var rest = surplus - common * (count ?? 0);
        return modulus == 0 ? rest == 0 : rest % modulus == 0;
    }

    private static bool IsSum(int total, int[] sizes)
    {
        var isReached = new bool[total + 1];
        isReached[0] = true;
        for (var sum = 1; sum <= total; sum++)
            isReached[sum] = sizes.Any(size => size <= sum && isReached[sum - size]);
        return isReached[total];
    }

    /// <summary>The groups of sites that no tile bridges.</summary>
    private static List<List<int>> Parts(Placements placements)
    {
        var (parts, seen) = (new List<List<int>>(), new HashSet<int>());
        foreach (var first in Enumerable.Range(0, placements.Covering.Length).Where(seen.Add))
        {
            List<int> part = [first];
            for (var i = 0; i < part.Count; i++)
                part.AddRange(placements.Covering[part[i]].SelectMany(tile => placements.Sites[tile]).Where(seen.Add));
            parts.Add(part);
        }
        return parts;
    }
}
