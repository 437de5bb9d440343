using System.Threading.RateLimiting;
using ClusterOpt.Algorithms;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace ClusterOpt.Coordinator.Http;

/// <summary>
/// Bounds the memory that one sort of request takes. A turn covers only the computing, never the transfer: large bodies are
/// spooled to disk first, so a slow client holds up nobody. Work stops when its client hangs up.
/// </summary>
internal sealed class Workload(int heavyTurns, int lightTurns) : IDisposable
{
    private const int SmallBody = 256 << 10;

    private readonly ConcurrencyLimiter _uploads = Limiter(32, queue: 0),
        _heavy = Limiter(heavyTurns),
        _light = Limiter(lightTurns);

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
        return await Compute(() => work(body), aborted);
    }

    /// <summary>For work that holds whole runs in memory.</summary>
    public async Task<T> Heavy<TRuns, T>(Func<Task<TRuns>> load, Func<TRuns, T> work, CancellationToken aborted)
    {
        using var turn = await Turn(_heavy, aborted);
        var runs = await load();
        return await Compute(() => work(runs), aborted);
    }

    public void Dispose()
    {
        _uploads.Dispose();
        _heavy.Dispose();
        _light.Dispose();
    }

    private static Task<T> Compute<T>(Func<T> work, CancellationToken aborted) => Node.Compute(() => Cancellation.Under(work, aborted));

    private static ConcurrencyLimiter Limiter(int permits, int queue = 128) => new(new() { PermitLimit = permits, QueueLimit = queue });

    private static async Task<RateLimitLease> Turn(RateLimiter limiter, CancellationToken aborted) =>
        await limiter.AcquireAsync(1, aborted) is { IsAcquired: true } lease
            ? lease
            : throw new ApiException(StatusCodes.Status429TooManyRequests, "the coordinator is busy; try again shortly");
}
