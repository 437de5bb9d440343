using System.Diagnostics;
using ClusterOpt.Algorithms;

namespace ClusterOpt.Workers.Programs;

/// <summary>One worker thread's programs: a process for each name, which is started afresh after any fault.</summary>
internal sealed class ProgramSession(ProgramLauncher launcher) : IPrograms, IDisposable
{
    /// <summary>A program that prints two lines for each request would have every value taken for the next design's.</summary>
    private static readonly TimeSpan WaitForSurplus = TimeSpan.FromMilliseconds(150);

    private readonly Dictionary<string, ProgramProcess> _programs = [];

    /// <summary>The time spent waiting for programs, which counts as this thread's work.</summary>
    public double Seconds { get; private set; }

    /// <summary>The latest fault, until it is taken to be passed on.</summary>
    public string? Fault { get; set; }

    public T Ask<T>(string name, string request, TimeSpan timeout, Func<string, T> read)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            return read(Answer(name, request, timeout));
        }
        catch (ProgramFaultException fault)
        {
            var stderr = fault.IsRefusal ? [] : _programs[name].LastLinesOfStderr();
            if (!fault.IsRefusal)
                End(name);
            var hint = stderr.Any(IsAboutMissingFile) ? ". It runs in a scratch folder, so it needs its files' full paths" : "";
            var heading = $"the program '{name}' {fault.Message}{hint}{(stderr.Length > 0 ? ". Its last lines of stderr:" : "")}";
            string[] lines = [heading, .. stderr];
            launcher.Report(Fault = string.Join("\n    ", lines.Select(Printable)));
            throw new ProgramFaultException(Fault, fault.IsRefusal) { IsOutOfStep = fault.IsOutOfStep };
        }
        catch (OperationCanceledException)
        {
            End(name);
            throw;
        }
        finally
        {
            Seconds += clock.Elapsed.TotalSeconds;
        }
    }

    public void Dispose()
    {
        foreach (var name in _programs.Keys.ToArray())
            End(name);
    }

    private static string Printable(string line) => string.Concat(line.Select(letter => char.IsControl(letter) ? ' ' : letter)).TrimEnd();

    private static bool IsAboutMissingFile(string line) => line.Contains("No such file", StringComparison.OrdinalIgnoreCase);

    /// <summary>A lone second answer may mean that earlier ones were late too. A flood, or other text, is this request's fault.</summary>
    private static ProgramFaultException Stray(ProgramProcess program, string line, bool followsAnswers)
    {
        var isAnswer = line.TrimStart().StartsWith('{') && program.Surplus(TimeSpan.FromMilliseconds(10)) is null;
        return new(
            $"wrote '{line[..Math.Min(line.Length, 60)]}' beside its answer; write one line for each request, and the rest to stderr"
        )
        {
            IsOutOfStep = isAnswer && followsAnswers,
        };
    }

    private string Answer(string name, string request, TimeSpan timeout)
    {
        if (_programs.TryGetValue(name, out var idle) && idle.Surplus(TimeSpan.Zero) is { } late)
            throw Stray(idle, late, followsAnswers: idle.Answered > 1);
        if (idle?.ExitCode is not null)
            End(name);
        var program = _programs.GetValueOrDefault(name) ?? (_programs[name] = launcher.Start(name));
        if (program.Exchange(request, timeout, Cancellation.Token) is { } answer)
        {
            if (answer.Length >= ProgramProcess.LongestAnswer)
                throw new ProgramFaultException($"wrote a line of more than {ProgramProcess.LongestAnswer >> 20} MB");
            return program.Surplus(program.Answered == 1 ? WaitForSurplus : TimeSpan.Zero) is not { } more
                ? answer
                : throw Stray(program, answer.TrimStart().StartsWith('{') ? more : answer, followsAnswers: program.Answered > 2);
        }
        AwaitRecallIfStopping(program.ExitCode);

        // A program may answer one request and end. It can do that just after the next was sent.
        if (program is { ExitCode: 0, Answered: 1 })
            return Answer(name, request, timeout);
        throw new ProgramFaultException(
            program.ExitCode is { } code
                ? $"ended with exit code {code} and no answer"
                : $"gave no answer within {timeout.TotalSeconds:0.###} s; raise objective.timeout, or flush its output after each line"
        );
    }

    /// <summary>
    /// Ctrl-C and a scheduler's signal reach the programs too, a moment before this process knows of them. Such an end says nothing of
    /// the design, so it must not enter the journal.
    /// </summary>
    private void AwaitRecallIfStopping(int? exitCode)
    {
        const int Interrupt = 130,
            Terminate = 143;
        var grace = TimeSpan.FromMilliseconds(exitCode is Interrupt or Terminate ? 2000 : 30);
        if (launcher.Stopping.WaitHandle.WaitOne(grace))
            Cancellation.Token.WaitHandle.WaitOne();
        Cancellation.Check();
    }

    private void End(string name)
    {
        if (_programs.Remove(name, out var program))
            launcher.End(program);
    }
}
