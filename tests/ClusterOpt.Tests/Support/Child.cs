using System.Diagnostics;
using System.Text;

namespace ClusterOpt.Tests.Support;

internal sealed record Finished(int Code, string Out, string Error)
{
    public Finished Succeeded() => Exited(0);

    public Finished Exited(int code, string saying = "")
    {
        Assert.True(Code == code, $"exit {Code}, not {code}: {Error}{Out}");
        Assert.Contains(saying, Error);
        Assert.DoesNotContain("   at ", Error);
        return this;
    }
}

/// <summary>A process that a test started, and that ends with it.</summary>
internal sealed class Child : IDisposable
{
    public static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "clusteropt.dll");

    private readonly Process _process;
    private readonly StringBuilder _out = new(),
        _error = new();

    public Child(string program, IEnumerable<string> arguments, Dictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        };
        start.Environment.Remove("CLUSTEROPT_TOKEN");
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => Append(_out, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public bool HasExited => _process.HasExited;

    public string Error => Read(_error);

    public static Child Start(params string[] arguments) => new("dotnet", [Tool, .. arguments]);

    public static Task<Finished> Run(params string[] arguments) => RunProgram("dotnet", [Tool, .. arguments]);

    public static async Task<Finished> RunProgram(string program, string[] arguments, Dictionary<string, string> environment = null)
    {
        using var child = new Child(program, arguments, environment);
        return await child.Exit();
    }

    public async Task<Finished> Exit()
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(6));
        return new Finished(_process.ExitCode, Read(_out), Error);
    }

    public async Task Signal(string name) => (await RunProgram("sh", ["-c", $"kill -{name} {_process.Id}"])).Succeeded();

    public Task Says(string text) =>
        Wait.Until(() => Task.FromResult(Error.Contains(text, StringComparison.Ordinal)), () => $"'{text}' in: {Error}");

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string line)
    {
        lock (text)
            text.Append(line is null ? "" : line + "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}

internal static class Wait
{
    public static async Task Until(Func<Task<bool>> holds, Func<string> what, double seconds = 120)
    {
        var clock = Stopwatch.StartNew();
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(50));
        while (!await holds())
        {
            if (clock.Elapsed.TotalSeconds > seconds)
                Assert.Fail($"Waited {seconds} s for {what()}");
            await poll.WaitForNextTickAsync();
        }
    }
}
