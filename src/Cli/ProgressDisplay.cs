using ClusterOpt.Formats.Text;
using Spectre.Console;

namespace ClusterOpt.Cli;

/// <summary>Shows a run's progress on stderr: a bar on a terminal, and a plain line every few seconds otherwise.</summary>
internal sealed class ProgressDisplay
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(200),
        LineInterval = TimeSpan.FromSeconds(5);

    private volatile RunStatus? _status;

    public void Update(RunStatus status)
    {
        if (status.Stage is not null)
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

    public static string Left(double? seconds) =>
        seconds is { } left && TimeSpan.FromSeconds(Math.Min(left, 1e9)) is var time ? $", {(int)time.TotalHours}:{time:mm\\:ss} left" : "";

    private static string Describe(RunStatus status)
    {
        var best = status is { Best: { } value, Objective: { } objective }
            ? $", best {Headline.Number(value)} {objective.Unit}".TrimEnd()
            : "";
        return $"{status.Stage}, {status.UnitsDone} units{best}{Left(status.SecondsLeft)}";
    }
}
