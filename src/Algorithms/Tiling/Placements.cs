namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Every place where a tile could lie. A cover gives each site the number of its placement.</summary>
internal sealed class Placements
{
    public Placements(SiteLattice lattice, IEnumerable<TileShape> shapes)
    {
        var siteAt = lattice.Cells.Index().ToDictionary(site => site.Item, site => site.Index);
        int[] Covered(Cell[] pose, Cell at) =>
            [.. pose.Select(cell => siteAt.GetValueOrDefault(new(at.Column + cell.Column, at.Row + cell.Row), -1)).Order()];
        Sites =
        [
            .. shapes
                .SelectMany(shape => shape.Poses(lattice.IsTriangular))
                .SelectMany(pose => lattice.Cells.Select(at => Covered(pose, at)))
                .Where(sites => sites[0] >= 0)
                .DistinctBy(sites => string.Join(',', sites)),
        ];
        var bySite = Sites.SelectMany((sites, tile) => sites.Select(site => (site, tile))).ToLookup(pair => pair.site, pair => pair.tile);
        Covering = [.. lattice.Cells.Select((_, site) => bySite[site].ToArray())];
        Beginning = [.. Covering.Select((tiles, site) => Array.FindAll(tiles, tile => Sites[tile][0] == site))];
    }

    /// <summary>Each placement's sites, in rising order.</summary>
    public int[][] Sites { get; }

    /// <summary>For each site, the placements that hold it.</summary>
    public int[][] Covering { get; }

    /// <summary>Those of them whose first site it is.</summary>
    public int[][] Beginning { get; }

    /// <summary>The cover whose tiles are these channels.</summary>
    public int[] CoverOf(Channels channels) =>
        channels.Spread(
            Array.ConvertAll(channels.Members, sites => Beginning[sites[0]].First(tile => Sites[tile].AsSpan().SequenceEqual(sites)))
        );
}
