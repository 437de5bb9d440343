namespace ClusterOpt.Algorithms.Synthesis;

internal sealed record RefitState(int Round, Findings Findings, Pool<Match>? Pool = null);

/// <summary>
/// Multi-start joint optimisation with pruning. A survey of counts draws the curve of NMSE, and brackets the fewest elements.
/// Each stage of starts then aims at the given count, or at one below the fewest so far and onwards.
/// </summary>
internal sealed class RefitSearch(SynthesisJob job, int starts) : Search<RefitState, Findings>(job.Seed)
{
    private const int Iterations = 80,
        SurveyedCounts = 12,
        StagesForFewest = 5,
        MostMisses = 2;

    public override Objective Objective => job.Objective;

    public override bool HasRounds => true;

    public override RefitState Initial => new(0, Findings.None);

    private int Stages => job.Elements is null ? StagesForFewest : 1;

    /// <summary>A fit's work grows about as the elements to the power 2.4.</summary>
    public static int DefaultStarts(SynthesisJob job) =>
        2 * (int)Math.Clamp((job.Elements is null ? 6e6 : 3e6) / Math.Pow(job.MostUseful * (job.IsComplex ? 1.3 : 1), 2.4), 1, 32);

    public override Stage<RefitState>? Plan(RefitState state)
    {
        if (state.Round > Stages)
            return null;
        var counts = Enumerable
            .Range(1, SurveyedCounts)
            .Select(step => (int)Math.Ceiling(job.MostUseful * Math.Pow((double)step / SurveyedCounts, 1.3)))
            .Distinct()
            .Reverse()
            .ToArray();
        // The first starts for the fewest have a long way to prune, so a few go ahead and the rest begin where those ended.
        var units =
            state.Round == 0 ? counts.Length
            : state.Round == 1 && job.Elements is null ? Math.Max(starts / 5, 2)
            : starts;
        // For the fewest, a survey's fit far inside the goal says all that is needed.
        var goal = Math.Max(job.Elements is null ? job.MaxNmse * 1e-3 : 0, Refitter.Exact);
        return state
            .Findings.Extend(
                job,
                state.Round == 0 ? "survey" : "starts",
                units,
                unit => state.Round == 0 ? QuickFit(counts[unit.Index], goal, unit.Random) : Start(state.Findings.Best, unit),
                found => new RefitState(state.Round + 1, found)
            )
            .Covering(state.Round / (Stages + 1.0), (state.Round + 1) / (Stages + 1.0));
    }

    public override Stage<RefitState>? PlanRound(RefitState state)
    {
        if (state.Findings.Best is not { } leader)
            return null;
        Match? From(Layout? start, Unit unit) => Start(leader, unit, start?.Count >= Aim(leader) ? start : null).Best;
        var operators = new RoundOperators<Match>(
            Cost,
            (_, unit) => From(null, unit),
            (parent, unit) => From(Shaken(parent.Layout, unit.Random), unit)
        )
        {
            Score = job.Score,
        };
        return Rounds.Plan(operators, state.Pool ?? Rounds.Seed(operators, [leader], []), Rounds.Width(starts, 0.5), (pool, _) =>
            new RefitState(state.Round, state.Findings.With(job, Findings.Of(job, [.. pool.Rough.Select(member => member.Design)])), pool)
        );
    }

    public override Findings? Best(RefitState state) => state.Findings.Best is null ? null : state.Findings;

    /// <summary>One short fit of so many elements, which stops early if its NMSE gets to the goal.</summary>
    public Findings QuickFit(int count, double goal, RandomStream random)
    {
        var refitter = new Refitter(job, random);
        var start = count == job.Reference.Count && job.Spacing.Holds(job.Reference.Positions) ? job.Reference : refitter.Lattice(count);
        var fitted = refitter.Fit(refitter.Prune(refitter.Fit(start, 15, goal), count, batches: 2, goal), Iterations / 3, goal);
        return Findings.Of(job, Attempts(refitter, fitted, suppress: job.Elements is null || count == job.Elements));
    }

    private static Layout Shaken(Layout layout, RandomStream random)
    {
        var (size, isLine) = (random.Uniform(0.03, 0.25), layout.Bounds.Size.Y == 0);
        return new([.. layout.Positions.Select(p => p + new Point(random.Normal(), isLine ? 0 : random.Normal()) * size)], layout.Weights);
    }

    /// <summary>For the fewest, a near miss with one element less ranks just behind a design that meets the goals.</summary>
    private double Cost(Match match) =>
        job.Elements is { } count ? Scalars.PowerDb(match.Nmse) + 1000 * (match.Excess + count - match.Layout.Count)
        : match.Excess > 0 ? match.Layout.Count + 1.01 + match.Excess
        : match.Layout.Count + 0.01 * Math.Min(match.Nmse, 1);

    private int Aim(Match? leader) =>
        job.Elements ?? (leader is { Excess: 0 } ? Math.Max(leader.Layout.Count - 1, 1) : leader?.Layout.Count ?? job.MostUseful);

    private Findings Start(Match? leader, Unit unit, Layout? given = null)
    {
        var (refitter, random) = (new Refitter(job, unit.Random), unit.Random);
        var count = Aim(leader);
        var surplus = (int)Math.Min(count * random.Uniform(1, count > 300 ? 1.05 : 1.3), Math.Max(job.Reference.Count, count));
        var start = given
            ?? (unit.Index % 8) switch
            {
                0 when leader is not null && leader.Layout.Count >= count => leader.Layout,
                3 => refitter.Strongest(surplus),
                _ => refitter.Lattice(surplus, staggered: unit.Index % 8 is 2 or 5),
            };
        var layout = refitter.Fit(refitter.Prune(refitter.Fit(start, 30), count), Iterations);
        var matches = Attempts(refitter, layout, suppress: true);
        for (
            var misses = matches.Exists(match => match.Excess == 0) ? 0 : 1;
            job.Elements is null && misses < MostMisses && layout.Count > 1;

        )
        {
            layout = refitter.Fit(refitter.Prune(layout, layout.Count - 1 - layout.Count / 200), Iterations / 2);
            var next = Attempts(refitter, layout, suppress: true);
            misses = next.Exists(match => match.Excess == 0) ? 0 : misses + 1;
            matches.AddRange(next);
        }
        return Findings.Of(job, matches);
    }

    /// <summary>The plain fit, and if only its sidelobes miss the goal, the fit with those pressed down.</summary>
    private List<Match> Attempts(Refitter refitter, Layout layout, bool suppress) =>
        refitter.Finish(layout) switch
        {
            null => [],
            var plain when suppress && plain.SidelobeDb > job.MaxSidelobeDb && plain.Nmse <= job.MaxNmse =>
            [
                plain,
                refitter.Suppress(plain),
            ],
            var plain => [plain],
        };
}
