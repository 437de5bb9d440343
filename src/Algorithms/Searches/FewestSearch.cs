using System.Collections.Concurrent;

namespace ClusterOpt.Algorithms.Searches;

/// <summary>The level that a search reached with so many elements.</summary>
internal readonly record struct Probe(int Count, double Level, bool IsThorough);

/// <summary>The counts tried, the best of their designs, and the search of the last count.</summary>
internal sealed record FewestState<TState, TDraft>(Probe[] Probes, TDraft? Best, Probe Current, TState Inner, bool IsOver = false)
    where TDraft : class;

/// <summary>
/// The fewest elements that meet a level. Quick searches widen a bracket and halve it; thorough ones then go on downwards until
/// one misses. Rounds go to that count. Too many elements crowd each other, so the level need not fall with the count.
/// </summary>
/// <param name="seed">The job's seed.</param>
/// <param name="goal">The level to meet.</param>
/// <param name="counts">The fewest and most elements to try.</param>
/// <param name="searchFor">The search for a count, thorough or quick.</param>
/// <param name="levelOf">A draft's exact level.</param>
internal sealed class FewestSearch<TState, TDraft>(
    long seed,
    double goal,
    (int Fewest, int Most) counts,
    Func<int, bool, Search<TState, TDraft>> searchFor,
    Func<TDraft, double> levelOf
) : Search<FewestState<TState, TDraft>, TDraft>(seed)
    where TDraft : class
{
    private const double Widening = 1.5;

    /// <summary>Stands for a count with no design at all.</summary>
    private const double NoLevel = 1000;

    private readonly ConcurrentDictionary<(int, bool), Search<TState, TDraft>> _searches = [];

    private double Goal { get; } = goal;

    public override Objective Objective => new("elements", "elements");

    public override bool HasRounds => true;

    /// <summary>The sidelobe level that the goal stands for, from which the first count is guessed.</summary>
    public double LevelDb { get; init; } = goal;

    /// <summary>Each count is rounded up to a multiple of this, as the most must be.</summary>
    public int Multiple { get; init; } = 1;

    /// <summary>Random elements have sidelobes of mean power 1/N, and good layouts seldom get their peak far below that.</summary>
    public override FewestState<TState, TDraft> Initial =>
        Begin(
            [],
            null,
            new(
                RoundedUp(
                    (int)Math.Clamp(Math.Min(Scalars.FromPowerDb(-LevelDb), 0.2 * counts.Most), counts.Fewest, Math.Max(counts.Fewest, 64))
                ),
                NoLevel,
                false
            )
        );

    public override Stage<FewestState<TState, TDraft>>? Plan(FewestState<TState, TDraft> state)
    {
        if (state.IsOver)
            return null;
        var done = 1 - Math.Pow(0.93, state.Probes.Sum(probe => probe.IsThorough ? 8 : 1));
        return Wrap(
            state,
            SearchOf(state.Current).Plan(state.Inner),
            done,
            1 - (1 - done) * Math.Pow(0.93, state.Current.IsThorough ? 8 : 1)
        );
    }

    public override Stage<FewestState<TState, TDraft>>? PlanRound(FewestState<TState, TDraft> state) =>
        state.Current.Level <= Goal ? null : Wrap(state, SearchOf(state.Current).PlanRound(state.Inner), 0, 1);

    public override TDraft? Best(FewestState<TState, TDraft> state) => state.Best;

    private int RoundedUp(int count) => (count + Multiple - 1) / Multiple * Multiple;

    private Search<TState, TDraft> SearchOf(Probe probe) =>
        _searches.GetOrAdd((probe.Count, probe.IsThorough), key => searchFor(key.Item1, key.Item2));

    private FewestState<TState, TDraft> Begin(Probe[] probes, TDraft? best, Probe next) => new(probes, best, next, SearchOf(next).Initial);

    private Stage<FewestState<TState, TDraft>>? Wrap(FewestState<TState, TDraft> state, Stage<TState>? stage, double from, double to) =>
        stage is null
            ? null
            : stage.Rescored(level => level <= Goal ? state.Current.Count : null).Within(inner => After(state, inner), from, to) with
            {
                Name = $"{state.Current.Count} elements: {stage.Name}",
                Anytime = false,
            };

    /// <summary>A count is left as soon as it meets the goal, or once its search is over.</summary>
    private FewestState<TState, TDraft> After(FewestState<TState, TDraft> state, TState inner)
    {
        var search = SearchOf(state.Current);
        var draft = search.Best(inner);
        var probe = state.Current with { Level = draft is null ? NoLevel : levelOf(draft) };
        (bool, double) Rank(Probe each) => (each.Level > Goal, each.Level > Goal ? each.Level : each.Count);
        var isBest = draft is not null && state.Probes.Append(state.Current).All(other => Rank(probe).CompareTo(Rank(other)) <= 0);
        var best = isBest ? draft : state.Best;
        if (probe.Level > Goal && search.Plan(inner) is not null)
            return new(state.Probes, best, probe, inner);
        Probe[] probes = [.. state.Probes.Where(other => (other.Count, other.IsThorough) != (probe.Count, probe.IsThorough)), probe];
        return Next(probes) is { } next ? Begin(probes, best, next) : new(probes, best, probe, inner, IsOver: true);
    }

    private Probe? Next(Probe[] probes)
    {
        Probe? Untried(int wanted, bool isThorough) =>
            RoundedUp(wanted) is var count
            && count >= counts.Fewest
            && count <= counts.Most
            && !probes.Any(probe => probe.Count == count && (probe.IsThorough || !isThorough))
                ? new Probe(count, NoLevel, isThorough)
                : null;
        if (probes.Min(probe => probe.Level <= Goal ? probe.Count : (int?)null) is not { } met)
        {
            var (lowest, sizes) = (probes.MinBy(probe => probe.Level).Count, probes.Select(probe => probe.Count).ToArray());
            int Scaled(double factor) => (int)Math.Clamp(Math.Round(lowest * factor), counts.Fewest, counts.Most);
            return probes.Any(probe => probe.IsThorough)
                ? null
                : (sizes.Count(size => size > lowest) < 2 ? Untried(Math.Min((int)(sizes.Max() * Widening) + 1, counts.Most), false) : null)
                    ?? Untried(Scaled(0.87), false)
                    ?? Untried(Scaled(1.15), false)
                    ?? Untried(lowest, true);
        }
        var isThorough = probes.Any(probe => probe.IsThorough);
        var missed = probes.Max(probe => probe.Count < met && probe.IsThorough == isThorough ? probe.Count : (int?)null);
        var step = RoundedUp(Math.Max(1, met / 50));
        return (missed, isThorough) switch
        {
            (null, false) => Untried(Math.Max(Math.Min((int)(met / Widening), met - Multiple), counts.Fewest), false),
            ({ } below, false) when met - below > 2 * step => Untried((met + below) / 2, false),
            ({ } below, true) => Untried((met + below) / 2, true),
            _ => Untried(Math.Max(met - step, counts.Fewest), true),
        };
    }
}
