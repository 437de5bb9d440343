using System.Diagnostics;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>Estimates the time left from the progress since a run was last begun.</summary>
internal sealed class Pace
{
    private const double LeastProgress = 0.005;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double? _first;

    public double? SecondsLeft(double progress, int rounds, DateTimeOffset? until)
    {
        // Counted in rounds, what is done does not change when more are added.
        var done = progress * (1 + rounds);
        var gained = done - (_first ??= done);
        var byWork = gained > LeastProgress ? _clock.Elapsed.TotalSeconds * (1 + rounds - done) / gained : (double?)null;
        return (until - DateTimeOffset.UtcNow)?.TotalSeconds is { } byClock ? Math.Max(byClock, byWork ?? 0) : byWork;
    }
}
