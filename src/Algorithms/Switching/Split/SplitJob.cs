namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>How a split is searched.</summary>
public enum SplitMethod
{
    /// <summary>Local searches that trade antennas between the arrays.</summary>
    Swap,

    /// <summary>The paper's Algorithm 1.</summary>
    Dcsa,

    /// <summary>Every split.</summary>
    Exhaustive,
}

/// <summary>How is a switched array divided into complementary arrays, so that the worst of them has the lowest sidelobes?</summary>
public sealed record SplitJob : SwitchedJob<SplitDesign>
{
    internal const int PaperLevel = -15;

    /// <summary>A split of this array.</summary>
    public SplitJob(SwitchedArray array)
        : base(array, PaperLevel) { }

    /// <summary>The look direction, in degrees from broadside.</summary>
    public double Target { get; init; }

    /// <summary>The search to run.</summary>
    public SplitMethod Method { get; init; }

    /// <summary>The lowest taper efficiency allowed, which keeps closely spaced antennas from superdirective weights.</summary>
    public double MinEfficiency { get; init; } = 0.5;

    internal Look Look => LookAt(Target);

    internal override int? DefaultStarts =>
        Method switch
        {
            SplitMethod.Swap => SwapSearch.DefaultStarts(this),
            SplitMethod.Dcsa => Dcsa.DefaultStarts(Array),
            _ => null,
        };

    internal override void Check()
    {
        CheckArray(Target);
        InvalidJobException.Within(MinEfficiency, 1e-6, 1, "min_efficiency");
    }

    internal SplitSearch Search() =>
        Method switch
        {
            SplitMethod.Swap => new SwapSearch(this, StartsInUse),
            SplitMethod.Dcsa => new Dcsa(this, SidelobeLevelDb, Rho, StartsInUse),
            _ => new ExhaustiveSplit(this),
        };

    /// <summary>Weighs each array, and takes the worst true peak sidelobe as the cost.</summary>
    internal ArraySplit Measure(IEnumerable<int[]> arrays, Func<int[], Complex[]> weigh)
    {
        SparseArray[] weighted =
        [
            .. arrays.OrderBy(antennas => antennas[0]).Select(antennas => new SparseArray([.. antennas], weigh(antennas))),
        ];
        return new ArraySplit(weighted, weighted.Max(array => Look.PeakDb(Array.Layout(array))));
    }

    internal ArraySplit WithMinimaxWeights(IEnumerable<int[]> arrays) =>
        Measure(arrays, antennas => Beamformers.Minimax(Array, antennas, Look, MinEfficiency));

    /// <summary>The arrays in which array m has antenna orders[g][m] of group g.</summary>
    internal int[][] Arrays(IReadOnlyList<int[]> orders) =>
        [
            .. Enumerable
                .Range(0, Array.GroupSize)
                .Select(m => orders.Select((order, group) => group * Array.GroupSize + order[m]).ToArray()),
        ];

    private protected override Problem<SplitDesign> Choose() => Of(Search(), split => new SplitDesign(this, split));
}
