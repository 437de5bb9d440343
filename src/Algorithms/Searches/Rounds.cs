namespace ClusterOpt.Algorithms.Searches;

/// <summary>What a method can do to its designs. Each operation should take about as long as the others, and may find nothing.</summary>
/// <param name="Cost">Lower is better.</param>
/// <param name="Start">A new design, which may take after a leading one.</param>
/// <param name="Hop">A walk from one design through nearby minima.</param>
internal sealed record RoundOperators<T>(Func<T, double> Cost, Func<T, Unit, T?> Start, Func<T, Unit, T?> Hop)
    where T : class
{
    /// <summary>A design from parts of two.</summary>
    public Func<T, T, Unit, T?>? Cross { get; init; }

    /// <summary>A stretch of exact descent. Its designs are ranked apart, since no rough one could compete with them.</summary>
    public Func<T, Unit, T?>? Polish { get; init; }

    /// <summary>The search's objective, if it is not the cost.</summary>
    public Func<T, double?>? Score { get; init; }

    /// <summary>A gain below this much cost counts as none.</summary>
    public double Grain { get; init; } = 0.01;

    /// <summary>The figure that the result would report, where the cost is a quicker estimate of it.</summary>
    public Func<T, double>? Reported { get; init; }

    /// <summary>A gain within the estimate's error may be a loss, and a round must never make the result worse.</summary>
    public T Keep(T held, T challenger) =>
        Cost(challenger) < Cost(held) && (Reported is not { } reported || reported(challenger) < reported(held)) ? challenger : held;
}

/// <summary>The best design of a family, and the attempts on it that have gained nothing since.</summary>
internal sealed record Member<T>(T Design, double Cost, int Family, int Failures = 0, bool WasPolished = false) : IMember;

/// <summary>The designs that rounds breed from, best first. One to a family keeps them varied.</summary>
internal sealed record Pool<T>(Member<T>[] Rough, Member<T>[] Polished);

/// <summary>
/// Open-ended search. A round is one wide stage of hops, crossings, new starts and stretches of polish. A family that stops
/// gaining loses its turn to others, so the search restarts by itself. The best design is never dropped.
/// </summary>
internal static class Rounds
{
    private const int LargestPool = 48,
        SmallestPool = 8,
        Champions = 4,
        PolishEvery = 4;

    /// <summary>Of the units that do not polish, this share are new starts, and as many are crossings.</summary>
    private const double NewcomerShare = 0.15;

    /// <summary>
    /// The units of a round, where one takes as long as so many of the job's starts. It is about a quarter of their work.
    /// </summary>
    public static int Width(int starts, double startsPerUnit) => 4 * (int)Math.Max(1, Math.Round(starts / startsPerUnit / 12));

    /// <summary>Polished designs that stand in for rough ones take a handicap, or no rough one could join them.</summary>
    public static Pool<T> Seed<T>(RoundOperators<T> operators, IEnumerable<T> rough, IEnumerable<T> polished, double handicap = 0)
        where T : class
    {
        Member<T>[] Members(IEnumerable<T> designs, int most, double extra) =>
            [
                .. designs
                    .OrderBy(operators.Cost)
                    .Take(most)
                    .Select((design, i) => new Member<T>(design, operators.Cost(design) + extra, -1 - i)),
            ];
        return new(Members(rough, LargestPool, handicap), Members(polished, Champions, 0));
    }

    /// <summary>The state is made from the new pool and its best design.</summary>
    public static Stage<TState> Plan<TState, T>(RoundOperators<T> operators, Pool<T> pool, int width, Func<Pool<T>, T, TState> close)
        where T : class
    {
        var size = Math.Clamp(width, SmallestPool, LargestPool);
        double Promise(Member<T> member) => member.Cost + 2 * operators.Grain * member.Failures / (1 + width / 32.0);
        var parents = pool.Rough.OrderBy(Promise).ToArray();
        Member<T>[] toPolish =
        [
            .. pool.Rough.Where(member => !member.WasPolished && member.Cost < pool.Rough[0].Cost + 8 * operators.Grain),
            .. pool.Polished.OrderBy(Promise),
        ];
        var stage = Stage.Fold(
            "round",
            width,
            Breed,
            () => new[] { pool },
            (Pool<T>[] now, Offspring<T> offspring) => now[0] = With(now[0], offspring),
            now => close(now[0], now[0].Polished.Concat(now[0].Rough).OrderBy(member => member.Cost).First().Design),
            offspring => offspring.Design is { } found ? (operators.Score is { } score ? score(found) : operators.Cost(found)) : null
        );
        return stage with { Anytime = true };

        Offspring<T> Breed(Unit unit)
        {
            var random = unit.Random;
            Member<T> Parent() => parents[(int)(parents.Length * Math.Pow(random.Uniform(), 3))];
            var (parent, draw, newcomer) = (Parent(), random.Uniform(), random.Below(int.MaxValue));
            if (operators.Polish is { } polish && unit.Index % PolishEvery == 0 && toPolish.Length > 0)
            {
                var member = toPolish[unit.Index / PolishEvery % toPolish.Length];
                return new(polish(member.Design, unit), member.Family, IsPolished: true);
            }
            return draw < NewcomerShare ? new(operators.Start(parent.Design, unit), newcomer)
                : draw > 1 - NewcomerShare && operators.Cross is { } cross && Parent() is var other && other.Family != parent.Family
                    ? new(cross(parent.Design, other.Design, unit), newcomer)
                : new(operators.Hop(parent.Design, unit), parent.Family);
        }

        Pool<T> With(Pool<T> now, Offspring<T> offspring) =>
            offspring.IsPolished
                ? new(
                    [.. now.Rough.Select(member => toPolish.Any(Same(member, offspring)) ? member with { WasPolished = true } : member)],
                    Admit(now.Polished, offspring, Champions)
                )
                : now with
                {
                    Rough = Admit(now.Rough, offspring, size),
                };

        static Func<Member<T>, bool> Same(Member<T> member, Offspring<T> offspring) =>
            source => source.Family == offspring.Family && (source.Family, source.Cost) == (member.Family, member.Cost);

        Member<T>[] Admit(Member<T>[] members, Offspring<T> offspring, int most)
        {
            var held = Array.Find(members, member => member.Family == offspring.Family);
            var found = offspring.Design is { } design ? new Member<T>(design, operators.Cost(design), offspring.Family) : null;
            var next =
                held is null || found?.Cost < held.Cost - operators.Grain ? found
                : found?.Cost < held.Cost ? found with { Failures = held.Failures + 1, WasPolished = held.WasPolished }
                : held with { Failures = held.Failures + 1 };
            List<Member<T>> all = [.. members];
            if (next is not null)
                FamilyPool.Replace(all, next, most, Promise);
            return [.. all];
        }
    }

    internal sealed record Offspring<T>(T? Design, int Family, bool IsPolished = false)
        where T : class;
}
