namespace ClusterOpt.Algorithms;

/// <summary>
/// Lets a unit be abandoned in mid-computation. The token belongs to the thread, so that the mathematics need not pass it
/// along: every loop that can run for long calls <see cref="Check"/>.
/// </summary>
internal static class Cancellation
{
    [ThreadStatic]
    private static CancellationToken _token;

    /// <summary>For a unit that waits, and does not compute.</summary>
    public static CancellationToken Token => _token;

    public static T Under<T>(Func<T> work, CancellationToken token)
    {
        (var outer, _token) = (_token, token);
        try
        {
            Check();
            return work();
        }
        finally
        {
            _token = outer;
        }
    }

    public static void Check() => _token.ThrowIfCancellationRequested();
}
