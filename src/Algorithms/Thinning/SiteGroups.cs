namespace ClusterOpt.Algorithms.Thinning;

/// <summary>Sites behind one multiplexer, of which at most one is on.</summary>
public static class SiteGroups
{
    /// <summary>Cuts the sites, in order, into equal runs. The i-th sites of all runs make a group.</summary>
    /// <exception cref="InvalidJobException">The sites make no equal runs.</exception>
    public static IReadOnlyList<IReadOnlyList<int>> Banks(int sites, int banks) =>
        banks > 0 && sites % banks == 0
            ? new Channels(Enumerable.Range(0, sites).Select(site => site % (sites / banks))).Members
            : throw new InvalidJobException("groups.banks", $"{sites} sites make no {banks} equal banks; give a number that divides them");

    /// <summary>Groups neighbours on a grid, so many along x and y.</summary>
    /// <exception cref="InvalidJobException">The sites stand on no grid.</exception>
    public static IReadOnlyList<IReadOnlyList<int>> Blocks(IReadOnlyList<Point> sites, int columns, int rows) =>
        new Channels(SiteLattice.Of(sites, "groups.block").Blocks(columns, rows)).Members;

    /// <summary>Each site's group. Sites in none follow the groups, each as its own.</summary>
    internal static int[] Numbers(IReadOnlyList<IReadOnlyList<int>> groups, int sites)
    {
        var numbers = new int?[sites];
        foreach (var (i, group) in groups.Index())
        {
            foreach (var site in group)
            {
                InvalidJobException.Unless(
                    site >= 0 && site < sites,
                    $"groups[{i}]",
                    $"has site {site}; the sites run from 0 to {sites - 1}"
                );
                InvalidJobException.Unless(
                    numbers[site] is null,
                    $"groups[{i}]",
                    $"has site {site}, as groups[{numbers[site]}] does; list it once"
                );
                numbers[site] = i;
            }
        }
        var next = groups.Count;
        return Array.ConvertAll(numbers, number => number ?? next++);
    }
}
