using System.Diagnostics;
using ClusterOpt.Algorithms;

namespace ClusterOpt.Workers.Programs;

/// <summary>One worker thread's programs: a process for each name, which is started afresh after any fault.</summary>
internal sealed class ProgramSession(ProgramLauncher launcher) : IPrograms, IDisposable
{
    /// <summary>A program that prints two lines for each request would have every value taken for the next design's.</summary>
    private static readonly TimeSpan WaitForSurplus = TimeSpan.FromMilliseconds(30);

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
            string[] lines = [$"the program '{name}' {fault.Message}{(stderr.Length > 0 ? ". Its last lines of stderr:" : "")}", .. stderr];
            launcher.Report(Fault = string.Join("\n    ", lines.Select(Printable)));
            throw new ProgramFaultException(Fault, fault.IsRefusal);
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

    private string Answer(string name, string request, TimeSpan timeout)
    {
        if (_programs.TryGetValue(name, out var idle) && (idle.ExitCode is not null || idle.HasMoreToSay(TimeSpan.Zero)))
            End(name);
        var program = _programs.GetValueOrDefault(name) ?? (_programs[name] = launcher.Start(name));
        if (program.Exchange(request, timeout, Cancellation.Token) is { } answer)
        {
            return answer.Length >= ProgramProcess.LongestAnswer || program.HasMoreToSay(program.Answered == 1 ? WaitForSurplus : default)
                ? throw new ProgramFaultException(
                    $"wrote more than one line of at most {ProgramProcess.LongestAnswer >> 20} MB, beginning with "
                        + $"'{answer[..Math.Min(answer.Length, 60)]}'; write all but the answer to stderr"
                )
                : answer;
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
