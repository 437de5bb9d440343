using Microsoft.Data.Sqlite;

namespace ClusterOpt.Tests.Cli;

[Collection(Alone.Name)]
public sealed class RunCommandTests : IDisposable
{
    private readonly Scratch _files = new();

    private string Out => _files["out"];

    private string[] Command => ["run", _files.Write("job.yaml", Jobs.Interruptible), "--out", Out];

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task Kills_change_nothing_and_finished_units_are_reused()
    {
        // The first kill lands before the journal is ready, and the others in mid-search.
        foreach (var events in (int[])[0, 10, 40])
        {
            using var run = Child.Start([.. Command, "--threads", "1"]);
            await Recorded(events);
            run.Kill();
        }
        Assert.False(File.Exists(Path.Combine(Out, "result.json")));
        Assert.Contains("peak sidelobe", (await Child.Run([.. Command, "--threads", "2"])).Succeeded().Out);
        Jobs.AssertSameAsPlainLoop(Out);
        var log = Jobs.ReadJson(Out, "run.json");
        Assert.InRange((int)log["units_reused"], 30, (int)log["units_total"] - 1);

        (await Child.Run(Command)).Succeeded();
        Assert.Equal((int)log["units_total"], (int)Jobs.ReadJson(Out, "run.json")["units_reused"]);
        (await Child.Run([.. Command, "--seed", "5"])).Exited(2, "--fresh");
        Jobs.AssertSameAsPlainLoop(Out);
    }

    [Needs(Need.Unix)]
    public async Task An_interrupt_writes_the_best_so_far_and_a_second_process_is_refused()
    {
        using var run = Child.Start([.. Command, "--threads", "1"]);
        await Recorded(10);
        await run.Signal("STOP");
        (await Child.Run(Command)).Exited(2, "another process is using");
        await run.Signal("CONT");
        // A shell without job control starts its children with SIGINT ignored; SIGTERM takes the same path.
        await run.Signal("TERM");
        (await run.Exit()).Exited(130, "Run the same command to continue");
        Assert.True((bool)Jobs.ReadJson(Out, "result.json")["partial"]);
        (await Child.Run([.. Command, "--threads", "1"])).Succeeded();
        Jobs.AssertSameAsPlainLoop(Out);
    }

    [Fact]
    public async Task A_damaged_journal_is_named_and_fresh_cures_it()
    {
        string[] command = ["run", Repository.SmallJob("placement.minimax"), "--out", Out];
        (await Child.Run(command)).Succeeded();
        Sql("UPDATE journal SET message = substr(message, 1, 40); UPDATE snapshot SET snapshot = substr(snapshot, 1, 40)");
        (await Child.Run(command)).Exited(1, "damaged");
        File.WriteAllText(Path.Combine(Out, "journal.db"), new string('x', 9000));
        (await Child.Run(command)).Exited(1, "--fresh");
        (await Child.Run([.. command, "--fresh"])).Succeeded();
    }

    [Needs(Need.Unix)]
    public async Task A_disk_that_takes_no_more_is_named_and_loses_nothing()
    {
        // A limit on file size makes writes fail as on a full disk. The runtime's own double mapping would hit it too.
        var limited = await Child.RunProgram(
            "sh",
            ["-c", "trap '' XFSZ; ulimit -f 400; exec dotnet \"$@\"", "sh", Child.Tool, .. Command],
            new() { ["DOTNET_EnableWriteXorExecute"] = "0" }
        );
        limited.Exited(1, "disk is full");
        (await Child.Run(Command)).Succeeded();
        Jobs.AssertSameAsPlainLoop(Out);
    }

    [Theory]
    [InlineData("no such file", "validate", "missing.yaml")]
    [InlineData("--threads must be from 1", "run", "job.yaml", "--out", "out", "--threads", "0")]
    [InlineData("did you mean 'placement'", "init", "placment")]
    [InlineData("--help", "frobnicate")]
    [InlineData("option '--speed'", "run", "--speed", "3", "job.yaml")]
    public async Task Bad_arguments_exit_with_two(string message, params string[] arguments) =>
        (await Child.Run(arguments)).Exited(2, message);

    private Task Recorded(int events) =>
        Wait.Until(
            () =>
                Task.FromResult(
                    events == 0
                        ? File.Exists(Path.Combine(Out, "run.json"))
                        : Sql("SELECT max(sequence_number) FROM journal") is long last && last >= events
                ),
            () => $"{events} events"
        );

    private object Sql(string text)
    {
        try
        {
            using var connection = new SqliteConnection($"Data Source={Path.Combine(Out, "journal.db")};Mode=ReadWrite;Pooling=false");
            connection.Open();
            using var command = new SqliteCommand(text, connection);
            return command.ExecuteScalar();
        }
        catch (SqliteException)
        {
            // The run has not made its tables yet.
            return null;
        }
    }
}
