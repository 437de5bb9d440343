using System.Text.RegularExpressions;

namespace ClusterOpt.Workers.Programs;

/// <summary>What a program's name runs on this worker. It comes from the worker's own command line, and never from a job.</summary>
internal sealed partial record ProgramCommand(string Name, string Executable, string[] Arguments)
{
    private const string Example = "--program 'score=python3 score.py'";

    private static readonly string[] ShellWords = ["|", "||", "&&", "&", ";", "<", ">", ">>", "2>", "2>&1"];

    /// <summary>
    /// NAME=COMMAND, whose words may be quoted. The program will run in a scratch folder, so words that name files here become full paths.
    /// </summary>
    public static ProgramCommand Parse(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, { Length: > 0 } line] || !JobBundle.IsProgramName(name))
            throw new BadInputException($"--program takes a name of letters, digits, - and _, then = and a command, as in {Example}");
        if (!string.IsNullOrWhiteSpace(Word().Replace(line, "")))
            throw new BadInputException($"--program {name}: a quotation mark is not closed");
        string[] typed = [.. Word().Matches(line).Select(match => match.Value)];
        if (typed.Intersect(ShellWords).FirstOrDefault() is { } shell)
            throw new BadInputException($"--program {name}: no shell is run, so '{shell}' means nothing; put the command in a script");
        var words = Array.ConvertAll(typed, word => Quoted().Replace(word, match => match.Value[1..^1]));
        var executable = Find(words[0])
            ?? throw new BadInputException(
                $"--program {name}: '{words[0]}' is no executable file, here or on the PATH; give its path, or its interpreter before it"
            );
        if (words is [_, var script, ..] && Script().IsMatch(script) && !File.Exists(script))
            throw new BadInputException($"--program {name}: there is no file '{script}' here; give its path from this folder");
        return new(name, executable, [.. words.Skip(1).Select(word => IsPath(word) ? Path.GetFullPath(word) : word)]);
    }

    /// <summary>A bare word is left alone if it names a folder, since it may be a module's name too.</summary>
    private static bool IsPath(string word) => File.Exists(word) || (word.IndexOfAny(['/', '\\']) >= 0 && Directory.Exists(word));

    private static string? Find(string word)
    {
        var folders = Path.GetFileName(word) == word ? Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [] : [];

        // Windows would hand a batch file to its shell, so only executables are looked for.
        string[] endings = OperatingSystem.IsWindows() && !word.EndsWith(".exe", StringComparison.OrdinalIgnoreCase) ? [".exe"] : [""];
        return folders
            .Append(".")
            .SelectMany(folder => endings.Select(ending => Path.GetFullPath(Path.Combine(folder, word + ending))))
            .FirstOrDefault(IsExecutable);
    }

    private static bool IsExecutable(string path) =>
        File.Exists(path)
        && (
            OperatingSystem.IsWindows()
            || (File.GetUnixFileMode(path) & (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)) != 0
        );

    [GeneratedRegex("""(?:"[^"]*"|'[^']*'|[^\s"'])+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[^-\s]\S*\.(py|sh|jl|js|rb|pl|R|dll|jar)$")]
    private static partial Regex Script();

    [GeneratedRegex("""(?:"[^"]*"|'[^']*')""")]
    private static partial Regex Quoted();
}
