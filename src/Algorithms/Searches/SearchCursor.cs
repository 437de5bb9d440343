namespace ClusterOpt.Algorithms.Searches;

/// <summary>The best score after so many units.</summary>
internal readonly record struct Milestone(long Units, double Score);

/// <summary>A stage as the engine sees it. Units are numbered through the whole run, from <see cref="FirstUnit"/>.</summary>
internal sealed record OpenStage(int Number, string Name, long FirstUnit, int Units, byte[] Input);

/// <summary>All that is needed to go on after the first <see cref="Folded"/> units, and the best design among them.</summary>
internal sealed record Checkpoint(int Stage, long FirstUnit, long Folded, byte[] State, byte[]? Tally, byte[]? Draft, Milestone[] History)
{
    /// <summary>The rounds that have been begun.</summary>
    public int Rounds { get; init; }
}

/// <summary>A search under way. It takes outcomes in unit order, so it cannot depend on when they were computed.</summary>
internal interface ISearchCursor
{
    /// <summary>Null once the search is over.</summary>
    OpenStage? Stage { get; }

    long Folded { get; }

    /// <summary>The round under way, from 1, or 0 during the default schedule.</summary>
    int Round { get; }

    /// <summary>The estimated share of that round or schedule that is done.</summary>
    double Progress { get; }

    double? BestScore { get; }

    void Fold(byte[] outcome);

    /// <summary>Sets the number of rounds. A search that was over may go on, and a round that has been begun is finished.</summary>
    void Extend(int rounds);

    Checkpoint Save();

    /// <summary>As it was when the current stage opened.</summary>
    Checkpoint SaveStageStart();
}

internal sealed class SearchCursor<TState, TDraft> : ISearchCursor
    where TDraft : class
{
    private const int LongestHistory = 400;

    private readonly Search<TState, TDraft> _search;
    private readonly List<Milestone> _history;
    private TState _state;
    private int _number,
        _rounds;
    private (Stage<TState> Plan, Tally<TState> Tally)? _current;

    public SearchCursor(Search<TState, TDraft> search, Checkpoint? checkpoint, int rounds)
    {
        (_search, _rounds, Round) = (search, rounds, checkpoint?.Rounds ?? 0);
        _history = [.. checkpoint?.History ?? []];
        _state = checkpoint is null ? search.Initial : Payload.Read<TState>(checkpoint.State);
        Folded = checkpoint?.Folded ?? 0;
        Enter(checkpoint?.Stage ?? 0, checkpoint?.FirstUnit ?? 0, checkpoint?.Tally);
        // Another release's schedule may have given this stage more units than it has now.
        if (Stage is not null && Folded >= Stage.FirstUnit + Stage.Units && _current is var (_, tally))
            Close(Stage, tally);
    }

    public OpenStage? Stage { get; private set; }

    public long Folded { get; private set; }

    public int Round { get; private set; }

    public double? BestScore => _history.Count > 0 ? _history[^1].Score : null;

    public double Progress =>
        Stage is not null && _current is var (plan, _)
            ? double.Lerp(plan.Span.From, plan.Span.To, (double)(Folded - Stage.FirstUnit) / Stage.Units)
            : 1;

    public void Fold(byte[] outcome)
    {
        if (Stage is null || _current is not var (_, tally))
            throw new InvalidOperationException("The search is over.");
        Folded++;
        if (tally.Fold(outcome) is { } score && double.IsFinite(score))
            Note(score);
        if (Folded == Stage.FirstUnit + Stage.Units)
            Close(Stage, tally);
    }

    public void Extend(int rounds)
    {
        _rounds = rounds;
        if (Stage is null)
            Enter(_number, Folded, null);
    }

    public Checkpoint Save()
    {
        var best = _search.Best(_current is ({ Anytime: true }, var tally) && Folded > Stage?.FirstUnit ? tally.Close() : _state);
        return new Checkpoint(
            _number,
            Stage?.FirstUnit ?? Folded,
            Folded,
            Stage?.Input ?? Payload.Write(_state),
            _current?.Tally.Save(),
            best is null ? null : Payload.Write(best),
            [.. _history]
        )
        {
            Rounds = Round,
        };
    }

    public Checkpoint SaveStageStart()
    {
        var first = Stage?.FirstUnit ?? Folded;
        return Save() with
        {
            Folded = first,
            Tally = _current?.Plan.OpenTally(null).Save(),
            Draft = _search.Best(_state) is { } best ? Payload.Write(best) : null,
            History = [.. _history.Where(milestone => milestone.Units <= first)],
        };
    }

    private void Close(OpenStage stage, Tally<TState> tally)
    {
        _state = tally.Close();
        Enter(stage.Number + 1, Folded, null);
    }

    private void Enter(int number, long firstUnit, byte[]? tally)
    {
        var plan = _search.Plan(_state);
        for (; plan is { Units: 0 }; plan = _search.Plan(_state))
            _state = plan.OpenTally(null).Close();
        // A stored tally means that this round had been begun.
        if (plan is null && (tally is not null || Round < _rounds) && (plan = _search.PlanRound(_state)) is not null && tally is null)
            Round++;
        _number = number;
        _current = plan is null ? null : (plan, plan.OpenTally(tally));
        Stage = plan is null ? null : new OpenStage(number, plan.Name, firstUnit, plan.Units, Payload.Write(_state));
    }

    private void Note(double score)
    {
        if (BestScore is { } best && (_search.Objective.Maximise ? score <= best : score >= best))
            return;
        if (_history.Count == LongestHistory)
        {
            for (var i = LongestHistory - 1; i > 0; i -= 2)
                _history.RemoveAt(i);
        }
        _history.Add(new Milestone(Folded, score));
    }
}
