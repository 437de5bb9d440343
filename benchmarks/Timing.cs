namespace ClusterOpt.Benchmarks;

/// <summary>What a process printed, how long it ran, and the most memory that it held.</summary>
internal sealed record TimedProcess(string Output, double Seconds, double PeakMegabytes, double ProcessorSeconds);

internal static class Timing
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2),
        Sampling = TimeSpan.FromSeconds(2);

    /// <summary>The median seconds of one call, once the compiler has optimised it. The baselines leave their start-up out too.</summary>
    public static double Median(Action work)
    {
        Repeat(work, WarmUp);
        return Middle(Repeat(work, Sampling));
    }

    public static double Middle(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    public static double ProcessorSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public static double Processor(Action work)
    {
        var before = ProcessorSeconds;
        work();
        return ProcessorSeconds - before;
    }

    public static double Once(Action work)
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    public static TimedProcess Run(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        var (clock, peak, busy) = (Stopwatch.StartNew(), 0.0, 0.0);
        using var process = Start(start);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        while (!process.WaitForExit(100))
            (peak, busy) = (
                Math.Max(peak, PeakMegabytes(process)),
                Math.Max(busy, Seen(process, live => live.TotalProcessorTime.TotalSeconds))
            );
        return process.ExitCode == 0
            ? new TimedProcess(output.Result, clock.Elapsed.TotalSeconds, peak, busy)
            : throw new OperationFailedException($"{start.FileName} {start.ArgumentList[0]} failed: {errors.Result}{output.Result}");
    }

    public static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start) ?? throw new OperationFailedException($"{start.FileName} did not start");
        }
        catch (System.ComponentModel.Win32Exception error)
        {
            throw new OperationFailedException(error.Message, error);
        }
    }

    public static double PeakMegabytes(Process process) => Seen(process, live => live.PeakWorkingSet64 / 1e6);

    /// <summary>Zero once the process has ended, since the system then forgets it.</summary>
    private static double Seen(Process process, Func<Process, double> read)
    {
        try
        {
            process.Refresh();
            return read(process);
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return 0;
        }
    }

    private static List<double> Repeat(Action work, TimeSpan atLeast)
    {
        var times = new List<double>();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < atLeast;)
            times.Add(Once(work));
        return times;
    }
}
