namespace ClusterOpt.Algorithms.Switching.Selection;

/// <summary>The chosen antennas and, from a method that bounds the rest, the most Capon gain that any selection can have.</summary>
internal sealed record SelectionDraft(int[] Antennas, double? GainBound = null, long? Nodes = null, bool? IsProved = null);

/// <summary>The best selection yet, and the subtrees that might beat it, highest bound first.</summary>
internal sealed record BranchingState(int Round, Selected? Best, Subtree[] Open, long Nodes);

/// <summary>
/// Random swaps give an incumbent. Then each round hands out the most promising subtrees, and takes back what is left of them.
/// </summary>
internal sealed class BranchAndBound(Reception reception, int starts, long mostNodes, long seed)
    : Search<BranchingState, SelectionDraft>(seed)
{
    public const int DefaultStarts = 64;
    private const int MostSubtreesPerRound = 256,
        MostNodesPerUnit = 256;

    private readonly Once<SelectionTree> _tree = new(() => new SelectionTree(new InterferenceModel(reception)));

    public override Objective Objective => new("Capon SINR", "dB", Maximise: true);

    public override BranchingState Initial => new(0, null, [SelectionTree.Root(reception.Array)], 0);

    /// <summary>About half a minute of work. A node costs the antennas times the square of the interference's rank.</summary>
    public static int DefaultNodes(SwitchedArray array, int rank) =>
        (int)Math.Clamp(5e8 / (array.Antennas * (rank * rank + 40.0)), 50, 500_000);

    public override Stage<BranchingState>? Plan(BranchingState state)
    {
        if (state.Best is not { } incumbent)
            return Round(state, "swaps", starts, 0, unit => new Exploration(_tree.Value.FromRandom(unit.Random), [], 0)).Covering(0, 0.02);
        var left = mostNodes - state.Nodes;
        if (state.Open.Length == 0 || left <= 0)
            return null;
        // Small budgets at first widen the front quickly, so that there are subtrees for every worker.
        var units = (int)Math.Min(Math.Min(state.Open.Length, MostSubtreesPerRound), left);
        var budget = (int)Math.Clamp(Math.Min(4.0 * state.Round * state.Round, left / 4.0 / units), 1, MostNodesPerUnit);
        return Round(state, "subtrees", units, units, unit => _tree.Value.Explore(state.Open[unit.Index], incumbent, budget))
            .Covering((double)state.Nodes / mostNodes, (state.Nodes + (double)units * budget) / mostNodes);
    }

    public override SelectionDraft? Best(BranchingState state) =>
        state.Best is not { } best
            ? null
            : new SelectionDraft(
                best.Antennas,
                state.Open.Select(tree => tree.Bound).Append(best.Gain).Max() is var bound && double.IsFinite(bound) ? bound : null,
                state.Nodes,
                state.Open.Length == 0
            );

    private Stage<BranchingState> Round(BranchingState state, string name, int units, int taken, Func<Unit, Exploration> run) =>
        Stage.Fold(
            name,
            units,
            run,
            () => new Harvest { Best = state.Best },
            (harvest, found) =>
            {
                harvest.Best = harvest.Best?.Gain >= found.Best.Gain ? harvest.Best : found.Best;
                harvest.Open.AddRange(found.Open);
                harvest.Nodes += found.Nodes;
            },
            harvest => new BranchingState(
                state.Round + 1,
                harvest.Best,
                [
                    .. state
                        .Open.Skip(taken)
                        .Concat(harvest.Open)
                        .Where(tree => tree.Bound > harvest.Best?.Gain * SelectionTree.Margin)
                        .OrderByDescending(tree => tree.Bound),
                ],
                state.Nodes + harvest.Nodes
            ),
            found => reception.SinrDb(found.Best.Gain)
        );

    private sealed class Harvest
    {
        public Selected? Best { get; set; }
        public List<Subtree> Open { get; init; } = [];
        public long Nodes { get; set; }
    }
}
