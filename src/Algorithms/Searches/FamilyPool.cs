namespace ClusterOpt.Algorithms.Searches;

/// <summary>A design that descends from one start, as do all others of its family.</summary>
internal interface IMember : IRanked
{
    int Family { get; }
}

/// <summary>The best design of each of the leading families. One to a family keeps the population varied.</summary>
internal static class FamilyPool
{
    /// <summary>A stage whose outcomes join the members. A unit may find nothing, and ties go to the earlier.</summary>
    public static Stage<TState> Breed<TState, T>(string name, int units, Func<Unit, T?> run, T[] members, int size, Func<T[], TState> close)
        where T : class, IMember
    {
        void Fold(List<T> all, T? found) => Admit(all, found, size);
        var stage = Stage.Fold(name, units, run, () => members.Take(size).ToList(), Fold, all => close([.. all]), found => found?.Score);
        return stage with { Anytime = true };
    }

    /// <summary>A design joins unless its family already has one as good.</summary>
    public static void Admit<T>(List<T> members, T? found, int size)
        where T : class, IMember
    {
        if (found is not null && !members.Exists(member => member.Family == found.Family && !(found.Cost < member.Cost)))
            Replace(members, found, size, member => member.Cost);
    }

    /// <summary>A design takes its family's place. If the pool is then too large, the least promising goes, but never the best.</summary>
    public static void Replace<T>(List<T> members, T found, int size, Func<T, double> promise)
        where T : class, IMember
    {
        if (double.IsNaN(found.Cost))
            return;
        members.RemoveAll(member => member.Family == found.Family);
        Stage.Insert(members, found, int.MaxValue);
        if (members.Count > size)
            members.RemoveAt(members.Index().Skip(1).OrderBy(place => promise(place.Item)).Last().Index);
    }
}
