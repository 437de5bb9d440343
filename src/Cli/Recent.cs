namespace ClusterOpt.Cli;

/// <summary>The values that were last used. They may be hundreds of megabytes each, so they are few.</summary>
internal sealed class Recent<TKey, TValue>
    where TKey : notnull
    where TValue : class
{
    private const int Most = 3;

    private readonly OrderedDictionary<TKey, TValue> _values = [];

    public TValue? Find(TKey key)
    {
        lock (_values)
            return _values.Remove(key, out var value) ? _values[key] = value : null;
    }

    /// <summary>Threads that race each make a value.</summary>
    public TValue GetOrAdd(TKey key, Func<TValue> make)
    {
        var value = Find(key) ?? make();
        lock (_values)
        {
            _values[key] = value;
            if (_values.Count > Most)
                _values.RemoveAt(0);
        }
        return value;
    }
}
