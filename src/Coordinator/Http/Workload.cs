using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace ClusterOpt.Coordinator.Http;

/// <summary>
/// Bounds the memory that requests take. A turn covers only the computing, never the transfer: large bodies are spooled to
/// disk first, so a slow client holds up nobody.
/// </summary>
internal sealed class Workload : IDisposable
{
    private const int SmallBody = 256 << 10;

    private readonly ConcurrencyLimiter _uploads = Limiter(32, queue: 0),
        _heavy = Limiter(2),
        _light = Limiter(4);

    /// <summary>Receives the whole body, and then gives it to the work.</summary>
    public async Task<T> WithBody<T>(HttpRequest request, Func<Stream, T> work)
    {
        var aborted = request.HttpContext.RequestAborted;
        await using var body = new FileBufferingReadStream(request.Body, SmallBody, null, Path.GetTempPath());
        var isLarge = await body.ReadAtLeastAsync(new byte[SmallBody], SmallBody, throwOnEndOfStream: false, aborted) == SmallBody;
        using var upload = isLarge ? await Turn(_uploads, aborted) : null;
        await body.DrainAsync(aborted);
        body.Position = 0;
        using var turn = await Turn(isLarge ? _heavy : _light, aborted);
        return await Node.Compute(() => work(body));
    }

    /// <summary>For work that holds a whole run in memory.</summary>
    public async Task<T> Heavy<T>(Func<Task<T>> work, CancellationToken aborted)
    {
        using var turn = await Turn(_heavy, aborted);
        return await work();
    }

    public void Dispose()
    {
        _uploads.Dispose();
        _heavy.Dispose();
        _light.Dispose();
    }

    private static ConcurrencyLimiter Limiter(int permits, int queue = 128) => new(new() { PermitLimit = permits, QueueLimit = queue });

    private static async Task<RateLimitLease> Turn(RateLimiter limiter, CancellationToken aborted) =>
        await limiter.AcquireAsync(1, aborted) is { IsAcquired: true } lease
            ? lease
            : throw new ApiException(StatusCodes.Status429TooManyRequests, "the coordinator is busy; try again shortly");
}
