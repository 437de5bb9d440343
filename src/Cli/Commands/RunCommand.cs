using ClusterOpt.Coordinator;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;
using ClusterOpt.Workers;
using ClusterOpt.Workers.Programs;

namespace ClusterOpt.Cli.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var (path, threads, seed) = (CommonOptions.Job(), CommonOptions.Threads(), CommonOptions.Seed());
        var output = CommonOptions.Out("NAME-results here, for the job NAME.yaml");
        var database = new Option<string?>("--db")
        {
            Description = "A SQLite path or postgres:// URL for the journal. By default, a file in DIR.",
            HelpName = "DB",
        };
        var fresh = new Option<bool>("--fresh") { Description = "Discard the run that DIR holds and start again." };
        var (time, programs) = (CommonOptions.For(), ProgramOption.Create());
        var command = new Command("run", "Run a job on this machine, or continue it where it stopped.")
        {
            path,
            output,
            threads,
            seed,
            database,
            fresh,
            time,
            programs,
        };
        command.SetAction(parsed =>
            RunAsync(
                JobCommands.Load(parsed.GetRequiredValue(path), parsed.GetValue(seed)),
                parsed.GetValue(output) ?? $"{Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(path))}-results",
                parsed.GetValue(threads),
                parsed.GetValue(database) is { } location ? Database.Parse(location) : null,
                parsed.GetValue(fresh),
                parsed.GetValue(time),
                ProgramOption.Read(parsed.GetValue(programs))
            )
        );
        return command;
    }

    private static async Task<int> RunAsync(
        Job job,
        string output,
        int threads,
        Database? database,
        bool fresh,
        TimeSpan? time,
        ProgramCommand[] programs
    )
    {
        ProgramOption.RequireOffered(job.Bundle, programs, "run");
        if (programs is [var unused, ..] && job.Bundle.Programs.Length == 0)
            throw new BadInputException($"--program: the job names no program; add objective: {{program: {unused.Name}}}, or leave it out");
        var until = DateTimeOffset.UtcNow + time.Spendable(job.Bundle);
        using var interruption = new Interruption();
        using var launcher = ProgramOption.Launcher(programs, interruption.Token);
        using var folder = new OutputFolder(output);
        if (fresh)
            folder.Clear();
        // A database outside the folder may hold this job's earlier run, so a fresh one needs a new name.
        var claim = folder.RunOf(job.Digests) ?? new RunFile(fresh ? $"{job.Digests[0]}-{Guid.NewGuid():N}" : job.Digests[0], job.Digests);
        if (!File.Exists(Path.Combine(output, FileNames.Run)))
            folder.Write(FileNames.Run, claim.Claim());

        var display = new ProgressDisplay();
        Job Open(JobBundle stored) => stored.Text == job.Bundle.Text ? job : Job.Open(stored);
        OpenSearch open = stored => Open(stored).Search;
        var run = new LocalRun(claim.Run, job.Bundle, database ?? new SqliteDatabase(folder.Journal, "start again with --fresh"), open)
        {
            Progress = display.Update,
            Until = until,
        };
        var report = await display.ShowAsync(run.RunAsync(LocalWorkers.Of(threads, open, launcher), interruption.Token));
        if (programs.Length > 0 && report.Checkpoint?.History is [var first, ..] && first.Units <= report.Status.Log.UnitsReused)
            Console.Error.WriteLine("Earlier evaluations were taken from the journal. If the program has changed, run with --fresh.");

        // Rendering waits on parallel queries. On a thread of the pool, it would keep one core from them.
        RunResult Render() => ResultFiles.Render(Open(report.Job), report.Checkpoint, report.Status, claim.JobDigests);
        var code = folder.Deliver(await Task.Factory.StartNew(Render, default, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        if (report.Status.Phase != RunPhase.Running)
            return code;
        Console.Error.WriteLine(
            $"Interrupted after {report.Status.UnitsDone} units. Run the same command{(fresh ? " without --fresh" : "")} to continue."
        );
        return (int)ExitCode.Interrupted;
    }
}
