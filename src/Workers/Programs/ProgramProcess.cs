using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace ClusterOpt.Workers.Programs;

/// <summary>A running program and its three pipes. Each has a thread, so that no program can block its worker or fill its memory.</summary>
internal sealed class ProgramProcess : IDisposable
{
    /// <summary>In characters. The gradient of the largest layout takes a twentieth of it.</summary>
    public const int LongestAnswer = 4 << 20;

    private const int StderrLines = 8,
        LongestStderrLine = 300,
        StackSize = 256 << 10;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private readonly Process _process;
    private readonly BlockingCollection<string> _requests = [],
        _answers = [];
    private readonly Queue<string> _stderr = [];
    private readonly Thread _stderrReader;

    public ProgramProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start) ?? throw new IOException("The process did not start.");
        (Id, Folder) = (_process.Id, start.WorkingDirectory);
        var (input, output, errors) = (_process.StandardInput, _process.StandardOutput, _process.StandardError);
        Pump(input, () => WriteRequests(input));
        Pump(output, () => ReadAnswers(output));
        _stderrReader = Pump(errors, () => ReadStderr(errors));
    }

    public int Id { get; }
    public string Folder { get; }

    /// <summary>The lines that it has given as answers.</summary>
    public int Answered { get; private set; }

    /// <summary>Null while it runs.</summary>
    public int? ExitCode => _process.HasExited ? _process.ExitCode : null;

    /// <summary>A further line that it writes within this time, which nobody has asked for.</summary>
    public string? Surplus(TimeSpan within) => _answers.TryTake(out var line, within) ? line : null;

    /// <summary>The answer, or null if the program has ended, closed its output or taken too long.</summary>
    public string? Exchange(string request, TimeSpan timeout, CancellationToken recalled)
    {
        _requests.Add(request, recalled);

        // Time is counted in polls, so a machine that was suspended does not blame the program on waking.
        for (var waited = TimeSpan.Zero; waited < timeout; waited += Poll)
        {
            // What it has started may hold its output open after it has ended.
            var hadEnded = _process.HasExited;
            if (_answers.TryTake(out var answer, (int)Poll.TotalMilliseconds, recalled))
            {
                Answered++;
                return answer;
            }
            if (hadEnded || (_answers.IsCompleted && _process.WaitForExit(Poll)))
                return null;
        }
        return null;
    }

    /// <summary>Ends it first, so that its last words have been read.</summary>
    public string[] LastLinesOfStderr()
    {
        ProgramGuard.Kill(() => _process);
        _stderrReader.Join(TimeSpan.FromSeconds(1));
        lock (_stderr)
            return [.. _stderr];
    }

    /// <summary>The end of its input tells a program to end.</summary>
    public void CloseInput() => _requests.CompleteAdding();

    /// <summary>A program gets a moment to end by itself, and to give back a licence.</summary>
    public void Dispose()
    {
        CloseInput();
        if (!_process.WaitForExit(TimeSpan.FromSeconds(0.5)))
            ProgramGuard.Kill(() => _process);
        _process.WaitForExit(TimeSpan.FromSeconds(2));
        _process.Dispose();
    }

    private static Thread Pump(IDisposable pipe, Action work)
    {
        void Run()
        {
            try
            {
                using (pipe)
                    work();
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                Serilog.Log.Debug(error, "A program's pipe has closed");
            }
        }
        var thread = new Thread(Run, StackSize) { IsBackground = true, Name = "program" };
        thread.Start();
        return thread;
    }

    /// <summary>Lines that are not blank. A longer one comes in pieces.</summary>
    private static IEnumerable<string> Lines(StreamReader reader, int longest)
    {
        var line = new StringBuilder();
        for (var next = 0; next >= 0;)
        {
            // Read, unlike ReadLine, lets the length be bounded.
            next = reader.Read();
            if (next is >= 0 and not '\n' && line.Append((char)next).Length < longest)
                continue;
            if (line.ToString() is var text && (text.Length == longest || !string.IsNullOrWhiteSpace(text)))
                yield return text;
            line.Clear();
        }
    }

    private void WriteRequests(StreamWriter input)
    {
        foreach (var request in _requests.GetConsumingEnumerable())
            input.Write(request + "\n");
    }

    /// <summary>A program that floods its output is no longer read, and is ended by whoever meets the surplus.</summary>
    private void ReadAnswers(StreamReader output)
    {
        try
        {
            foreach (var line in Lines(output, LongestAnswer).TakeWhile(_ => _answers.Count < 2))
                _answers.Add(line);
        }
        finally
        {
            _answers.CompleteAdding();
        }
    }

    private void ReadStderr(StreamReader errors)
    {
        foreach (var line in Lines(errors, LongestStderrLine))
        {
            lock (_stderr)
            {
                _stderr.Enqueue(line);
                if (_stderr.Count > StderrLines)
                    _stderr.Dequeue();
            }
        }
    }
}
