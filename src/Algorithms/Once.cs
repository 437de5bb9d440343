namespace ClusterOpt.Algorithms;

/// <summary>
/// A value that is made on first use, by one thread. Unlike <see cref="Lazy{T}"/> it does not keep an exception, so a unit
/// that is cancelled or runs out of memory while making it spoils nothing for the next.
/// </summary>
internal sealed class Once<T>(Func<T> make)
{
    private T? _value;
    private bool _isMade;
    private object? _gate;

    public T Value => LazyInitializer.EnsureInitialized(ref _value, ref _isMade, ref _gate, make);
}
