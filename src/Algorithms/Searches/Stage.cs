namespace ClusterOpt.Algorithms.Searches;

/// <summary>Units that may run in any order, and the tally that their outcomes are folded into in unit order.</summary>
internal sealed record Stage<TState>(string Name, int Units, Func<Unit, byte[]> Run, Func<byte[]?, Tally<TState>> OpenTally)
{
    /// <summary>The part of the whole search that this stage is expected to cover, for the time left.</summary>
    public (double From, double To) Span { get; init; } = (0, 1);

    /// <summary>Whether closing the tally early gives a true state, from which the best design so far can be read.</summary>
    public bool Anytime { get; init; }

    public Stage<TState> Covering(double from, double to) => this with { Span = (from, to) };

    /// <summary>This stage as one of a larger search, of which its own search covers the given part.</summary>
    public Stage<TOuter> Within<TOuter>(Func<TState, TOuter> wrap, double from = 0, double to = 1)
    {
        return new Stage<TOuter>(Name, Units, Run, saved => Wrapped(OpenTally(saved)))
        {
            Span = (double.Lerp(from, to, Span.From), double.Lerp(from, to, Span.To)),
            Anytime = Anytime,
        };

        Tally<TOuter> Wrapped(Tally<TState> inner) => new(inner.Fold, inner.Save, () => wrap(inner.Close()));
    }

    /// <summary>For a stage whose scores are not the objective of the search that runs it.</summary>
    public Stage<TState> Unscored() => Rescored(_ => null);

    public Stage<TState> Rescored(Func<double, double?> objective)
    {
        return this with { OpenTally = saved => Mapped(OpenTally(saved)) };

        Tally<TState> Mapped(Tally<TState> inner) =>
            inner with
            {
                Fold = outcome => inner.Fold(outcome) is { } score ? objective(score) : null,
            };
    }
}

/// <summary>A stage's outcomes so far. Fold takes the next one and returns its score, if it has one.</summary>
internal sealed record Tally<TState>(Func<byte[], double?> Fold, Func<byte[]> Save, Func<TState> Close);

/// <summary>The kinds of stage that methods are built from.</summary>
internal static class Stage
{
    /// <summary>Folds each outcome into a mutable tally, which <paramref name="close"/> must leave unchanged.</summary>
    public static Stage<TState> Fold<TState, TOutcome, TTally>(
        string name,
        int units,
        Func<Unit, TOutcome> run,
        Func<TTally> empty,
        Action<TTally, TOutcome> fold,
        Func<TTally, TState> close,
        Func<TOutcome, double?>? score = null
    )
        where TTally : class
    {
        return new Stage<TState>(name, units, unit => Payload.Write(run(unit)), Open);

        Tally<TState> Open(byte[]? saved)
        {
            var tally = saved is null ? empty() : Payload.Read<TTally>(saved);
            return new Tally<TState>(Add, () => Payload.Write(tally), () => close(tally));

            double? Add(byte[] bytes)
            {
                var outcome = Payload.Read<TOutcome>(bytes);
                fold(tally, outcome);
                return score?.Invoke(outcome);
            }
        }
    }

    /// <summary>Keeps every outcome, in unit order.</summary>
    public static Stage<TState> Collect<TState, TOutcome>(
        string name,
        int units,
        Func<Unit, TOutcome> run,
        Func<TOutcome[], TState> close,
        Func<TOutcome, double?>? score = null
    ) => Fold(name, units, run, () => new List<TOutcome>(), (all, outcome) => all.Add(outcome), all => close([.. all]), score);

    /// <summary>
    /// Keeps the few outcomes of lowest cost, beginning with the incumbents. Ties go to the earlier; a unit may find nothing.
    /// </summary>
    public static Stage<TState> KeepBest<TState, TOutcome>(
        string name,
        int units,
        Func<Unit, TOutcome?> run,
        TOutcome[] incumbents,
        int keep,
        Func<TOutcome[], TState> close
    )
        where TOutcome : class, IRanked
    {
        return Fold(
            name,
            units,
            run,
            () => incumbents.Take(keep).ToList(),
            (best, outcome) => Insert(best, outcome, keep),
            best => close([.. best]),
            outcome => outcome?.Score
        ) with
        {
            Anytime = true,
        };
    }

    public static void Insert<TOutcome>(List<TOutcome> best, TOutcome? outcome, int keep)
        where TOutcome : class, IRanked
    {
        if (outcome is null || double.IsNaN(outcome.Cost))
            return;
        var place = best.FindIndex(other => outcome.Cost < other.Cost);
        best.Insert(place < 0 ? best.Count : place, outcome);
        if (best.Count > keep)
            best.RemoveAt(keep);
    }
}

/// <summary>An outcome that competes with others.</summary>
internal interface IRanked
{
    /// <summary>Lower is better.</summary>
    double Cost { get; }

    /// <summary>The search's objective, or null for an outcome that breaks a constraint.</summary>
    double? Score => Cost;
}
