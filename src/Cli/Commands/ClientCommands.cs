using System.Diagnostics;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;
using ClusterOpt.Messages.Network;

namespace ClusterOpt.Cli.Commands;

/// <summary>The commands that talk to a coordinator's API.</summary>
internal static class ClientCommands
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500),
        FirstContact = TimeSpan.FromSeconds(20),
        LongestOutage = TimeSpan.FromMinutes(30);

    public static Command Submit()
    {
        var (path, seed, time) = (CommonOptions.Job(), CommonOptions.Seed(), CommonOptions.For());
        return Calling(
            new Command("submit", "Send a job and its files to a coordinator, and print the run's id.") { path, seed, time },
            async (parsed, client) =>
            {
                var loaded = JobCommands.Load(parsed.GetRequiredValue(path), parsed.GetValue(seed));
                var job = loaded.Bundle with { Typed = loaded.Typed };
                Console.WriteLine((await client.SubmitAsync(job, parsed.GetValue(time).Spendable(job))).Id);
                if (job.Programs.Length > 0 && !(await client.WorkersAsync()).Workers.Any(Offers))
                    Console.Error.WriteLine($"warning: {JobBundle.NoWorkerOffers(job.Programs)}");
                return 0;

                bool Offers(WorkerView worker) => JobBundle.FirstMissing(job.Programs, worker.Programs) is null;
            }
        );
    }

    public static Command Status()
    {
        var run = new Argument<string?>("RUN")
        {
            Description = "A run's id. Without it, every run is listed.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        return Calling(new Command("status", "Show how runs are doing.") { run, json }, async (parsed, client) =>
        {
            if (parsed.GetValue(run) is { } id)
            {
                var one = await client.StatusAsync(id);
                Console.Write(parsed.GetValue(json) ? Json.Format(Json.Object(one)) : $"{Line(one)}Workers: {one.Workers}\n");
                return 0;
            }
            var all = await client.ListAsync();
            Console.Write(
                parsed.GetValue(json)
                    ? Json.Format(Json.Object(all))
                    : $"{string.Concat(all.Runs.Select(Line))}Workers: {all.Workers}, with {all.Threads} threads\n"
            );
            return 0;
        });
    }

    public static Command Cancel() => OnRun("cancel", "End a run. Its best design so far can still be fetched.", async (client, id) =>
        {
            var run = await client.CancelAsync(id);
            if (run is { State: RunPhase.Cancelled, RoundsBegun: > 0 })
                Console.Error.WriteLine($"Its result is partial. 'clusteropt finish' completes round {run.RoundsBegun} and ends it there.");
            return Line(run);
        });

    public static Command Finish() =>
        OnRun("finish", "Let a run end with the round that it is in, and take back the rest.", async (client, id) =>
            Line(await client.FinishAsync(id))
        );

    public static Command Resume() =>
        OnRun("resume", "Continue a run that failed or was cancelled.", async (client, id) => Line(await client.ResumeAsync(id)));

    public static Command Extend()
    {
        var (run, time) = (RunId(), CommonOptions.For());
        var rounds = new Option<int?>("--rounds") { Description = "The new total of rounds.", HelpName = "N" }.Within(
            0,
            MoreRounds.MostRounds
        );
        return Calling(
            new Command("extend", "Give a run more rounds, whether it has ended or not.") { run, rounds, time },
            async (parsed, client) =>
            {
                var more = new MoreRounds(parsed.GetValue(rounds), parsed.GetValue(time)?.TotalSeconds);
                if (more is { Rounds: null, ForSeconds: null })
                    throw new BadInputException("say how far to extend the run, with --rounds N or --for DURATION");
                Console.Write(Line(await client.ExtendAsync(parsed.GetRequiredValue(run), more)));
                return 0;
            }
        );
    }

    public static Command Delete() =>
        OnRun("delete", "Remove an ended run and free its space.", async (client, id) => $"Deleted {(await client.DeleteAsync(id)).Id}\n");

    public static Command Fetch()
    {
        var (run, output) = (RunId(), CommonOptions.Out("RUN-results here"));
        var wait = new Option<bool>("--wait")
        {
            Description = "Wait for the run to end. Otherwise an unfinished run gives its best design so far.",
        };
        var fresh = new Option<bool>("--fresh") { Description = "Replace another job's results in DIR." };
        return Calling(
            new Command("fetch", "Write a run's result files into a folder.") { run, output, wait, fresh },
            async (parsed, client) =>
            {
                var id = parsed.GetRequiredValue(run);
                var result = await (parsed.GetValue(wait) ? AwaitResult(client, id) : client.ResultAsync(id));
                using var folder = new OutputFolder(parsed.GetValue(output) ?? $"{Path.GetFileName(id)}-results");
                if (parsed.GetValue(fresh))
                    folder.Clear();
                folder.RunOf(RunFile.Parse(result.Files.GetValueOrDefault(FileNames.Run, "null"))?.JobDigests ?? []);
                var code = folder.Deliver(result);
                return parsed.GetValue(wait) && result.State == RunPhase.Cancelled
                    ? Program.Fail(ExitCode.Interrupted, "the run was cancelled")
                    : code;
            }
        );
    }

    private static Command OnRun(string name, string description, Func<ApiClient, string, Task<string>> action)
    {
        var run = RunId();
        return Calling(new Command(name, description) { run }, async (parsed, client) =>
        {
            Console.Write(await action(client, parsed.GetRequiredValue(run)));
            return 0;
        });
    }

    private static Argument<string> RunId() => new("RUN") { Description = "The id that submit printed." };

    private static string Line(RunView run) =>
        $"{run.Id}  {run.Kind,-9}  {run.State.ToString().ToLowerInvariant(),-9}  {run.Progress,4:0%}  {run.UnitsDone} units"
        + (run.Rounds > 0 ? $", {run.Rounds} rounds" : "")
        + $"{(run.Best is { } best ? $", best {Headline.Number(best)} {run.BestUnit}".TrimEnd() : "")}"
        + $"{ProgressDisplay.Left(run.SecondsLeft)}{(Remark(run) is { } remark ? $": {remark}" : "")}\n";

    private static string? Remark(RunView run) => run.Reason ?? (run.Shortfall is { } missed ? $"{run.Status}: {missed}" : run.Warning);

    /// <summary>Waits through restarts and takeovers of the coordinator.</summary>
    private static async Task<RunResult> AwaitResult(ApiClient client, string id)
    {
        var (outage, patience) = (Stopwatch.StartNew(), FirstContact);
        while (true)
        {
            try
            {
                if ((await client.StatusAsync(id)).State != RunPhase.Running)
                    return await client.ResultAsync(id);
                (outage, patience) = (Stopwatch.StartNew(), LongestOutage);
            }
            catch (UnavailableException error) when (outage.Elapsed < patience)
            {
                Serilog.Log.Debug("Waiting for {Problem}", error.Message);
            }
            await Task.Delay(Poll);
        }
    }

    private static Command Calling(Command command, Func<ParseResult, ApiClient, Task<int>> action)
    {
        var url = new Option<string>("--url")
        {
            Description = "The coordinator's API, and any standbys', joined by commas.",
            HelpName = "URL",
            Required = true,
        };
        var authority = new Option<string?>("--ca") { Description = "The cluster's ca.crt, for HTTPS.", HelpName = "FILE" };
        var insecure = new Option<bool>("--insecure") { Description = "Allow the token to travel over plain HTTP off loopback." };
        var tokenFile = Secrets.TokenFile();
        foreach (var option in (Option[])[url, authority, tokenFile, insecure])
            command.Add(option);
        command.SetAction(async parsed =>
        {
            var urls = parsed.GetRequiredValue(url).Split(',').Select(ParseUrl).ToArray();
            var token = Secrets.Token(parsed.GetValue(tokenFile));
            if (token is not null && !parsed.GetValue(insecure) && urls.Any(each => each.Scheme == Uri.UriSchemeHttp && !each.IsLoopback))
                throw new BadInputException("--url: the token would travel unencrypted; use https, or pass --insecure");
            using var client = new ApiClient(urls, token, parsed.GetValue(authority) is { } file ? TlsIdentity.LoadAuthority(file) : null);
            return await action(parsed, client);
        });
        return command;
    }

    private static Uri ParseUrl(string text) =>
        Uri.TryCreate(text.Trim().TrimEnd('/') + "/", UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" }
            ? url
            : throw new BadInputException("--url: write it like http://127.0.0.1:8053, without a user or password");
}
