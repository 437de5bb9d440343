namespace ClusterOpt.Algorithms.Searches;

/// <summary>Each search's checkpoint, and the rounds that they have all been given.</summary>
internal sealed record EnsembleState(Checkpoint[] Runs, int Rounds);

/// <summary>
/// Several searches as one, whose stage is all of their open stages end to end. Each numbers its own stages and units, so it
/// finds what it would find alone. They begin each round together, so a stage never depends on how many rounds will follow.
/// </summary>
/// <param name="searches">The searches.</param>
/// <param name="ownRounds">The rounds of each, if they differ.</param>
internal sealed class Ensemble(ISearch[] searches, int[]? ownRounds) : Search<EnsembleState, EnsembleState>(0)
{
    public override int Revision => searches.Max(search => search.Revision);

    public override Objective Objective => searches[0].Objective;

    public override bool HasRounds => ownRounds is null && searches.Any(search => search.HasRounds);

    public override EnsembleState Initial => new([.. searches.Select((search, i) => search.Open(null, ownRounds?[i] ?? 0).Save())], 0);

    public override Stage<EnsembleState>? Plan(EnsembleState state)
    {
        var cursors = Cursors(state);
        var parts = cursors
            .Index()
            .Where(each => each.Item.Stage is not null)
            .Select(each => (Run: each.Index, Stage: each.Item.Stage!))
            .ToArray();
        if (parts.Length == 0)
            return null;
        var firsts = new double[parts.Length + 1];
        for (var i = 0; i < parts.Length; i++)
            firsts[i + 1] = firsts[i] + parts[i].Stage.Units;
        var runs = Array.ConvertAll(parts, part => new Once<Func<int, byte[]>>(() =>
            searches[part.Run].Prepare(part.Stage.Number, part.Stage.Input)
        ));
        var progress = cursors.Average(cursor => cursor.Progress);
        return new Stage<EnsembleState>($"{parts.Length} of {searches.Length} runs", checked((int)firsts[^1]), Run, Open)
        {
            Span = (progress, progress),
            Anytime = true,
        };

        byte[] Run(Unit unit)
        {
            var part = Scalars.Interval(firsts, unit.Index);
            return runs[part].Value(unit.Index - (int)firsts[part]);
        }

        Tally<EnsembleState> Open(byte[]? saved)
        {
            var live = Cursors(saved is null ? state : Payload.Read<EnsembleState>(saved));
            EnsembleState Now() => state with { Runs = Array.ConvertAll(live, cursor => cursor.Save()) };
            double? Fold(byte[] outcome)
            {
                live[parts.First(part => live[part.Run].Folded < part.Stage.FirstUnit + part.Stage.Units).Run].Fold(outcome);
                return null;
            }
            return new(Fold, () => Payload.Write(Now()), Now);
        }
    }

    public override Stage<EnsembleState>? PlanRound(EnsembleState state) =>
        HasRounds ? Plan(state with { Rounds = state.Rounds + 1 }) : null;

    /// <summary>A run that is unfinished keeps an empty tally, as the mark of that.</summary>
    public override EnsembleState Best(EnsembleState state) =>
        state with
        {
            Runs = Array.ConvertAll(state.Runs, run => run with { State = [], Tally = run.Tally is null ? null : [] }),
        };

    private ISearchCursor[] Cursors(EnsembleState state) =>
        [.. searches.Select((search, i) => search.Open(state.Runs[i], ownRounds?[i] ?? state.Rounds))];
}
