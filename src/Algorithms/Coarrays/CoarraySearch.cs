namespace ClusterOpt.Algorithms.Coarrays;

/// <summary>The longest line so far, and the longer lengths that have not been ruled out.</summary>
internal sealed record CoarrayDraft(int[] Sites, int[] OpenLengths, long Nodes);

/// <param name="Sites">The longest line so far.</param>
/// <param name="Open">The packed branches of all longer lengths, longest first. Null until the constructions have been tried.</param>
/// <param name="Nodes">The nodes visited.</param>
/// <param name="Limit">The count of nodes at which the schedule or the round ends.</param>
internal sealed record CoarrayState(int[]? Sites, short[]? Open, long Nodes, long Limit);

/// <summary>
/// Branch and bound over every length between the best construction and the counting bound, since a length may fit where a shorter one
/// does not. A unit searches one branch for a bounded number of nodes, and hands back the rest.
/// </summary>
internal sealed class CoarraySearch(CoarrayJob job) : Search<CoarrayState, CoarrayDraft>(job.Seed)
{
    /// <summary>Branches are split only while there are fewer than this, so there are never more than that many times the parts.</summary>
    internal const int WideStage = 16_384,
        Parts = 4;

    private const long MostUnitNodes = 1 << 24;

    public override Objective Objective { get; } = new("length", "", Maximise: true);

    public override CoarrayState Initial => new(null, null, 0, job.NodesInUse);

    public override bool HasRounds => job.IsSearched;

    public override Stage<CoarrayState>? Plan(CoarrayState state) =>
        state.Open is null ? Construct(state)
        : state.Open.Length > 0 && state.Nodes < state.Limit ? Prove(state, Branch.Unpack(state.Open))
        : null;

    public override Stage<CoarrayState>? PlanRound(CoarrayState state) => Plan(state with { Limit = state.Nodes + job.NodesInUse });

    public override CoarrayDraft? Best(CoarrayState state)
    {
        if (state is not { Sites: { } sites, Open: { } open })
            return null;
        var lengths = job.IsSearched ? Branch.Unpack(open).Select(branch => branch.Length).Distinct() : Longer(sites);
        return new(sites, [.. lengths.Order()], state.Nodes);
    }

    private static int LengthOf(int[]? sites) => sites?[^1] ?? 0;

    private static double? Score(Outcome outcome) => outcome.Sites?[^1];

    private IEnumerable<int> Longer(int[]? sites) => job.Lengths().Where(length => length > LengthOf(sites));

    private Stage<CoarrayState> Construct(CoarrayState state)
    {
        return Stage
            .Collect("constructions", 1, _ => new Outcome(Completed(Constructions.Longest(job)), [], 0), Close, Score)
            .Covering(0, 0);

        CoarrayState Close(Outcome[] outcomes)
        {
            var lengths = job.IsSearched ? Longer(outcomes[0].Sites).Reverse() : [];
            return state with { Sites = outcomes[0].Sites, Open = Branch.Pack(lengths.Select(length => new Branch(length, 0, []))) };
        }
    }

    private Stage<CoarrayState> Prove(CoarrayState state, List<Branch> open)
    {
        // Units grow with the proof, but stay so small a share of it that a thousand cores lose little at the end of a stage.
        var allowed = state.Limit - state.Nodes;
        var nodes = Math.Clamp(Math.Min(state.Nodes >> 18, job.NodesInUse >> 12), job.LeastUnitNodes, MostUnitNodes);
        nodes = Math.Min(nodes, allowed);
        var units = (int)Math.Min(open.Count, allowed / nodes);
        var parts = open.Count < WideStage ? Parts : 1;
        double Share(long spent) => 1 - (double)(allowed - spent) / job.NodesInUse;
        return Stage.Fold("branch and bound", units, Run, () => new Progress { Sites = state.Sites }, Fold, Close, Score) with
        {
            Span = (Share(0), Share(units * nodes)),
            Anytime = true,
        };

        // Where the effort does not reach all branches, half goes to the longest, which are soonest ruled out, and half to the
        // shortest, which are likeliest to fit.
        Branch BranchOf(int unit) => unit % 2 == 0 ? open[unit / 2] : open[^(unit / 2 + 1)];

        Outcome Run(Unit unit)
        {
            var tree = new RulerTree(job, BranchOf(unit.Index));
            var left = tree.Search(nodes, parts);
            return new(Completed(tree.Found), Branch.Pack(left), tree.Nodes);
        }

        static void Fold(Progress progress, Outcome outcome)
        {
            progress.Left.Add(outcome.Left);
            progress.Nodes += outcome.Nodes;
            if (LengthOf(outcome.Sites) > LengthOf(progress.Sites))
                progress.Sites = outcome.Sites;
        }

        CoarrayState Close(Progress progress)
        {
            var waiting = Enumerable.Range(progress.Left.Count, open.Count - progress.Left.Count).Select(BranchOf);
            var longer = progress.Left.SelectMany(Branch.Unpack).Concat(waiting).Where(branch => branch.Length > LengthOf(progress.Sites));
            var packed = Branch.Pack(longer.GroupBy(branch => branch.Length).OrderByDescending(same => same.Key).SelectMany(same => same));
            return new(progress.Sites, packed, state.Nodes + progress.Nodes, state.Limit);
        }
    }

    /// <summary>In order, with any spare elements on the first free sites.</summary>
    private int[]? Completed(int[]? sites) =>
        sites is null ? null : [.. sites.Union(Enumerable.Range(0, sites.Max()).Except(job.Forbidden)).Take(job.Elements).Order()];

    private sealed record Outcome(int[]? Sites, short[] Left, long Nodes);

    private sealed class Progress
    {
        public int[]? Sites { get; set; }
        public long Nodes { get; set; }

        /// <summary>What each unit so far handed back.</summary>
        public List<short[]> Left { get; init; } = [];
    }
}
