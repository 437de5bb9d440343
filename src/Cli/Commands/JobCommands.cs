using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Cli.Commands;

/// <summary>The commands that deal with job files and run nothing.</summary>
internal static class JobCommands
{
    public static Command Validate()
    {
        var path = CommonOptions.Job();
        var json = new Option<bool>("--json") { Description = "Print the job with its defaults filled in." };
        var command = new Command("validate", "Check a job without running it.") { path, json };
        command.SetAction(parsed =>
        {
            var job = Load(parsed.GetRequiredValue(path));
            Console.Write(parsed.GetValue(json) ? Json.Format(job.Values) : $"{parsed.GetValue(path)} is {job.Description}.\n");
        });
        return command;
    }

    public static Command Init()
    {
        var name = new Argument<string>("KIND") { Description = $"One of {string.Join(", ", JobKind.All.Select(kind => kind.Name))}." };
        var command = new Command("init", "Print a commented job that runs as it is.") { name };
        command.SetAction(parsed =>
        {
            var wanted = parsed.GetRequiredValue(name);
            var names = JobKind.All.Select(kind => kind.Name).ToArray();
            Console.Write(
                JobKind.All.FirstOrDefault(kind => kind.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))?.Template
                    ?? throw new BadInputException(
                        $"{Quantities.Quote(wanted)} is not one of {string.Join(", ", names)}{Quantities.DidYouMean(wanted, names)}"
                    )
            );
        });
        return command;
    }

    public static Command Schema()
    {
        var command = new Command("schema", "Print the JSON Schema of job files.");
        command.SetAction(_ => Console.Write(Json.Format(JobKind.Schema())));
        return command;
    }

    /// <summary>Reads a job and says how its files were read.</summary>
    public static Job Load(string path, long? seed = null)
    {
        var job = Job.Load(path, seed);
        foreach (var note in job.Notes)
            Console.Error.WriteLine(note);
        return job;
    }
}
