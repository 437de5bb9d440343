using System.CommandLine.Parsing;
using ClusterOpt.Cli.Commands;
using ClusterOpt.Workers.Programs;
using Serilog;
using Serilog.Events;

namespace ClusterOpt.Cli;

internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    BadInput = 2,
    NoDesign = 3,
    Interrupted = 130,
}

internal static class Program
{
    private static async Task<int> Main(string[] arguments)
    {
        if (arguments is [ProgramGuard.Argument])
            return ProgramGuard.Run();
        using var profile = arguments is ["run", ..] ? StartupProfile.Start() : null;
        StandardStreams.UseUnicode();
        var verbose = new Option<bool>("--verbose") { Description = "Log details, with stack traces.", Recursive = true };
        var root = new RootCommand("Designs sparse antenna and sensor arrays.")
        {
            RunCommand.Create(),
            JobCommands.Validate(),
            JobCommands.Init(),
            JobCommands.Schema(),
            EvaluateCommand.Create(),
            ExportCommand.Create(),
            VerifyCommand.Create(),
            NodeCommands.Serve(),
            NodeCommands.Coordinator(),
            NodeCommands.Worker(),
            CertsCommand.Create(),
            ClientCommands.Submit(),
            ClientCommands.Status(),
            ClientCommands.Fetch(),
            ClientCommands.Cancel(),
            ClientCommands.Resume(),
            ClientCommands.Extend(),
            ClientCommands.Finish(),
            ClientCommands.Delete(),
            verbose,
        };
        var parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            return Fail(ExitCode.BadInput, $"{Complaint(parsed)} See 'clusteropt {Subcommand(parsed)}--help'.");
        Log.Logger = new LoggerConfiguration()
            .MinimumLevel.Is(parsed.GetValue(verbose) ? LogEventLevel.Debug : LogEventLevel.Information)
            .WriteTo.Console(
                outputTemplate: "{Timestamp:HH:mm:ss} {Level:u3} {Message:l}{NewLine}{Exception}",
                formatProvider: System.Globalization.CultureInfo.InvariantCulture,
                standardErrorFromLevel: LogEventLevel.Verbose
            )
            .CreateLogger();
        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (BadInputException error)
        {
            return Fail(ExitCode.BadInput, error.Message);
        }
        catch (Exception error)
        {
            Log.Debug(error, "The command failed");
            return Fail(
                ExitCode.Failed,
                error is OperationFailedException or IOException or UnauthorizedAccessException
                    ? error.Message
                    : $"unexpected {error.GetType().Name}: {error.Message} Run again with --verbose for the details."
            );
        }
    }

    public static int Fail(ExitCode code, string message)
    {
        Console.Error.WriteLine($"error: {message}");
        return (int)code;
    }

    /// <summary>The parser takes an unknown option for an argument, and would blame the word after it.</summary>
    private static string Complaint(ParseResult parsed) =>
        parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', _, ..] }) is { } unknown
            ? $"Unrecognized option '{unknown.Value}'."
            : string.Join(" ", parsed.Errors.Select(error => error.Message));

    private static string Subcommand(ParseResult parsed) =>
        parsed.CommandResult.Parent is CommandResult ? $"{parsed.CommandResult.Command.Name} " : "";
}
