using ClusterOpt.Algorithms.Searches.Custom;

namespace ClusterOpt.Algorithms.Thinning;

/// <summary>The sites that a trial switched off and on.</summary>
internal sealed record Exchange(int[] Off, int[] On);

/// <summary>The choice that swaps start from, the last generation's other swaps that gained, and the trials since a gain.</summary>
internal sealed record SiteMemory(Trial<SiteChoice> Leader, Exchange[] Gains, long Stale);

/// <summary>
/// Thinning under a custom objective, by swaps of one site for another. Those that gain are tried together next, so that a wide
/// generation is not spent on one swap. Once no swap is left to gain, a few at once lead away from the best choice.
/// </summary>
internal sealed class SiteProposer(ThinningJob job, int width) : IProposer<SiteChoice, SiteMemory>
{
    private readonly HashSet<int> _pinned = [.. job.Pinned];

    /// <summary>The single swaps that one choice has, at most.</summary>
    private long Neighbours => (long)(job.Elements - _pinned.Count) * (job.Allowed.Length - job.Elements);

    /// <summary>After the built-in search's choice come draws that favour the centre, no place, or the edge.</summary>
    public SiteChoice Start(SiteChoice builtIn, Slot slot)
    {
        var (index, attempt, random) = slot;
        if (index % 4 == 0)
            return Swapped(builtIn.Sites, index + attempt == 0 ? 0 : 1 + attempt + random.Below(3), random);
        var bias = (index % 4 - 2) * random.Uniform(0, 4) / Math.Max(job.Bounds.LongerSide, 1e-9);
        double Key(int site) => random.Uniform() + bias * (job.Sites[site] - job.Bounds.Centre).Length;
        return Choice(job.Pinned.Concat(job.Allowed.OrderBy(Key)).DistinctBy(site => job.Channels[site]).Take(job.Elements));
    }

    public Func<Slot, SiteChoice?> Draw(SiteMemory memory, Trial<SiteChoice> best) =>
        slot =>
        {
            var (index, attempt, random) = slot;
            if (memory.Leader.Design is not { Sites: var leader } || best.Design is not { Sites: var champion })
                return null;
            if (memory.Stale >= Neighbours)
                return Swapped(champion, 3 + attempt + random.Below(3), random);
            return attempt == 0 && index < memory.Gains.Length
                ? Choice(memory.Gains.Take(index + 1).Aggregate(leader, Exchanged))
                : Swapped(leader, 1 + Math.Max(attempt - 8, 0) / 2, random);
        };

    public SiteMemory Learn(SiteMemory? memory, Trial<SiteChoice>[] generation, Trial<SiteChoice> best)
    {
        if (memory is not { Leader.Design.Sites: var before })
            return new(best, [], 0);
        var isLeaving = memory.Stale >= Neighbours;
        var gains = generation.Index().Where(slot => slot.Item.Value < (isLeaving ? double.PositiveInfinity : memory.Leader.Value));
        if (gains.OrderBy(slot => slot.Item.Value).ToArray() is not [var (_, leader), .. var others])
            return memory with { Gains = [], Stale = memory.Stale + generation.Length };
        Exchange From(SiteChoice after) => new([.. before.Except(after.Sites)], [.. after.Sites.Except(before)]);
        var singles = others.Where(slot => !isLeaving && slot.Index >= memory.Gains.Length).Select(slot => slot.Item.Design);
        return new(leader, [.. singles.OfType<SiteChoice>().Take(width / 4).Select(From)], 0);
    }

    public Proposal Describe(SiteChoice design)
    {
        var geometry = job.Geometry.Among(design.Sites);
        return new(Layout.Uniform(geometry.InPlane)) { Sites = design.Sites, Surface = geometry.IsCurved ? geometry : null };
    }

    /// <summary>Its sidelobes are measured only once it is the result.</summary>
    private static SiteChoice Choice(IEnumerable<int> sites) => new([.. sites.Order()], 0);

    /// <summary>The same sites, if an earlier exchange has taken what this one needs.</summary>
    private int[] Exchanged(int[] sites, Exchange exchange)
    {
        int[] after = [.. sites.Except(exchange.Off).Concat(exchange.On)];
        return after.Length == sites.Length && after.DistinctBy(site => job.Channels[site]).Count() == after.Length ? after : sites;
    }

    /// <summary>A site whose channel is in use can take only that channel's place.</summary>
    private SiteChoice Swapped(int[] sites, int swaps, RandomStream random)
    {
        int[] on = [.. sites];
        for (var swap = 0; swap < swaps; swap++)
        {
            var places = Enumerable.Range(0, on.Length).ToDictionary(place => job.Channels[on[place]]);
            bool MayEnter(int site) => !places.TryGetValue(job.Channels[site], out var at) || (on[at] != site && !_pinned.Contains(on[at]));
            int[] entering = [.. job.Allowed.Where(MayEnter)],
                leaving = [.. Enumerable.Range(0, on.Length).Where(place => !_pinned.Contains(on[place]))];
            if (entering.Length == 0 || leaving.Length == 0)
                break;
            var site = random.Pick(entering);
            on[places.TryGetValue(job.Channels[site], out var taken) ? taken : random.Pick(leaving)] = site;
        }
        return Choice(on);
    }
}
