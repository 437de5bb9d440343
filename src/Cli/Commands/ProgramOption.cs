using ClusterOpt.Workers.Programs;

namespace ClusterOpt.Cli.Commands;

/// <summary>The flag by which whoever starts a worker says what a program's name runs.</summary>
internal static class ProgramOption
{
    public static Option<string[]> Create() =>
        new("--program")
        {
            Description = "Offer a program to jobs that name it as their objective, as in 'score=python3 score.py'. May be repeated.",
            HelpName = "NAME=COMMAND",
        };

    public static ProgramCommand[] Read(string[]? given)
    {
        var commands = Array.ConvertAll(given ?? [], ProgramCommand.Parse);
        return commands.CountBy(command => command.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new BadInputException($"--program {twice} is given twice; keep one of the two")
            : commands;
    }

    /// <summary>For a process whose own workers are the only ones that a job can get.</summary>
    public static JobBundle RequireOffered(JobBundle job, ProgramCommand[] commands, string command) =>
        JobBundle.FirstMissing(job.Programs, commands.Select(offered => offered.Name)) is { } missing
            ? throw new BadInputException(
                $"the job's objective is the program '{missing}', which no worker offers; "
                    + $"start '{command}' with --program '{missing}=COMMAND'"
            )
            : job;

    public static ProgramLauncher Launcher(ProgramCommand[] commands, CancellationToken stopping, params string?[] secrets) =>
        new(commands, OwnCommand(), stopping) { Secrets = [.. secrets.OfType<string>()] };

    /// <summary>The tool runs as an executable of its own, or as an argument of dotnet.</summary>
    private static string[]? OwnCommand() =>
        Environment.ProcessPath is not { } path ? null
        : Path.GetFileNameWithoutExtension(path) == "dotnet" ? [path, Environment.GetCommandLineArgs()[0]]
        : [path];
}
