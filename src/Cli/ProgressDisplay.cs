using System.Diagnostics;
using ClusterOpt.Formats.Results;
using Spectre.Console;

namespace ClusterOpt.Cli;

/// <summary>Shows a run's progress on stderr: a bar on a terminal, and a plain line every few seconds otherwise.</summary>
internal sealed class ProgressDisplay
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(200),
        LineInterval = TimeSpan.FromSeconds(5);

    private readonly Stopwatch _clock = new();
    private volatile RunStatus? _status;
    private double _firstProgress;

    public void Update(RunStatus status)
    {
        if (status.Stage is null)
            return;
        if (!_clock.IsRunning)
        {
            _firstProgress = status.Progress;
            _clock.Start();
        }
        _status = status;
    }

    public async Task<T> ShowAsync<T>(Task<T> work)
    {
        if (Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb")
        {
            await Repeat(LineInterval, status => Console.Error.WriteLine($"{status.Progress,4:0%}  {Describe(status)}"));
            return await work;
        }
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        await console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                return Repeat(Refresh, status => (bar.Value, bar.Description) = (status.Progress, Markup.Escape(Describe(status))));
            });
        return await work;

        async Task Repeat(TimeSpan interval, Action<RunStatus> show)
        {
            while (await Task.WhenAny(work, Task.Delay(interval)) != work)
            {
                if (_status is { } status)
                    show(status);
            }
        }
    }

    private string Describe(RunStatus status)
    {
        var best = status is { Best: { } value, Objective: { } objective }
            ? $", best {Headline.Number(value)} {objective.Unit}".TrimEnd()
            : "";
        var done = status.Progress - _firstProgress;
        var left = done > 0.005 ? _clock.Elapsed * ((1 - status.Progress) / done) : (TimeSpan?)null;
        return $"{status.Stage}, {status.UnitsDone} units{best}{(left is { } time ? $", {(int)time.TotalHours}:{time:mm\\:ss} left" : "")}";
    }
}
