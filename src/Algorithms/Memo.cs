namespace ClusterOpt.Algorithms;

/// <summary>
/// A value that a record derives from itself once. A copy made by <c>with</c> derives its own, and equality ignores it.
/// </summary>
internal struct Memo<T> : IEquatable<Memo<T>>
{
    private Tuple<object, T>? _held;

    /// <summary>Threads that race derive equal values.</summary>
    public T Of<TOwner>(TOwner owner, Func<TOwner, T> derive)
        where TOwner : class => (_held is { } held && ReferenceEquals(held.Item1, owner) ? held : _held = new(owner, derive(owner))).Item2;

    public readonly bool Equals(Memo<T> other) => true;

    public override readonly bool Equals(object? obj) => obj is Memo<T>;

    public override readonly int GetHashCode() => 0;
}
