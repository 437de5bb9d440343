namespace ClusterOpt.Algorithms.Coarrays;

/// <summary>The lags that a pair of elements gives.</summary>
public enum CoarrayType
{
    /// <summary>The differences of their sites, for passive sensing.</summary>
    Difference,

    /// <summary>The sums of their sites, for elements that both transmit and receive.</summary>
    Sum,
}

/// <summary>How long a line can so many elements make on whole sites, with no hole in its co-array?</summary>
/// <param name="Elements">Their number. The first stands on site 0.</param>
public sealed record CoarrayJob(int Elements) : DesignJob<CoarrayDesign>
{
    internal const int MostElements = 500,
        LastSite = MostElements * (MostElements - 1) / 2,
        MostForbidden = 10_000;
    internal const long MostNodes = 1_000_000_000_000_000;

    /// <summary>The co-array that must have no hole.</summary>
    public CoarrayType Coarray { get; init; }

    /// <summary>Sites that must hold an element.</summary>
    public IReadOnlyList<int> Fixed { get; init; } = [];

    /// <summary>Sites that must stay empty.</summary>
    public IReadOnlyList<int> Forbidden { get; init; } = [];

    /// <summary>The distance between sites, in wavelengths.</summary>
    public double Spacing { get; init; } = 0.5;

    /// <summary>The most nodes of the search, and of each further round. The default depends on the number of elements.</summary>
    public long? Nodes { get; init; }

    /// <summary>Sources to find with the finished line, by co-array MUSIC.</summary>
    public MusicScene? Doa { get; init; }

    internal long LeastUnitNodes { get; init; } = 1 << 18;

    /// <summary>Longer lines are only constructed.</summary>
    internal bool IsSearched => Elements <= RulerTree.MostElements;

    /// <summary>A node's work grows with the elements and the length, so the default falls to keep the time about the same.</summary>
    internal long NodesInUse => Nodes ?? 1_000_000L * Math.Min(400, 130_000 / (Elements * Elements));

    /// <summary>The length at which every pair must give a lag of its own.</summary>
    internal int CountingBound => Coarray == CoarrayType.Sum ? (Elements * (Elements + 1) / 2 - 1) / 2 : Elements * (Elements - 1) / 2;

    /// <summary>The lengths up to that bound that have room for the elements, and an element for the last site.</summary>
    internal IEnumerable<int> Lengths()
    {
        var (forbidden, given) = (Forbidden.ToHashSet(), Fixed.Append(0).ToHashSet());
        var (free, lastGiven) = (1, given.Max());
        for (var length = 1; length <= CountingBound; length++)
        {
            if (forbidden.Contains(length))
                continue;
            free++;
            if (free >= Elements && (length == lastGiven || (length > lastGiven && given.Count < Elements)))
                yield return length;
        }
    }

    internal override void Check()
    {
        InvalidJobException.Within(Elements, 2, MostElements, "elements");
        InvalidJobException.Unless(Enum.IsDefined(Coarray), "coarray", "must be difference or sum");
        InvalidJobException.Within(Spacing, 1e-3, 1e4, "spacing");
        InvalidJobException.Within(Nodes, 1, MostNodes, "nodes");
        InvalidJobException.Unless(Starts is null, "starts", "this search has no random starts; for more effort, raise nodes or rounds");
        InvalidJobException.Unless(
            IsSearched || (Nodes is null && Rounds == 0),
            Nodes is null ? "rounds" : "nodes",
            $"lines of more than {RulerTree.MostElements} elements are constructed and not searched; remove this key"
        );
        CheckSites(Fixed, "fixed", MostElements);
        CheckSites(Forbidden, "forbidden", MostForbidden);
        InvalidJobException.Unless(!Forbidden.Contains(0), "forbidden", "site 0 holds the first element; count the sites from a free one");
        if (Fixed.Intersect(Forbidden).ToArray() is [var both, ..])
            throw new InvalidJobException("forbidden", $"site {both} is also fixed; remove it from one of the lists");
        var given = Fixed.Union([0]).Count();
        InvalidJobException.Unless(
            given <= Elements,
            "fixed",
            $"with site 0 these are {given} sites, for {Elements} elements; remove some, or raise elements"
        );
        InvalidJobException.Unless(
            Doa is null || Coarray == CoarrayType.Difference,
            "doa",
            "co-array MUSIC works on differences; remove this key, or set coarray: difference"
        );
        Doa?.Check(Spacing, CountingBound);
    }

    private protected override Problem<CoarrayDesign> Choose() => Of(new CoarraySearch(this), draft => new CoarrayDesign(this, draft));

    private static void CheckSites(IReadOnlyList<int> sites, string key, int most)
    {
        InvalidJobException.Unless(sites.Count <= most, key, $"its {sites.Count} sites are more than the limit of {most}");
        var seen = new HashSet<int>();
        foreach (var site in sites)
        {
            InvalidJobException.Within(site, 0, LastSite, key);
            InvalidJobException.Unless(seen.Add(site), key, $"site {site} is listed twice; remove one");
        }
    }
}
