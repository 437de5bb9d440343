using ClusterOpt.Formats.Text;

namespace ClusterOpt.Cli.Commands;

internal static class CommonOptions
{
    private const int MostThreads = 1024;

    public static Argument<string> Job() => new("JOB") { Description = "A YAML or JSON job file." };

    public static Option<string?> Out(string fallback) =>
        new("--out") { Description = $"The folder for the results. By default, {fallback}.", HelpName = "DIR" };

    public static Option<int> Threads() =>
        new Option<int>("--threads")
        {
            Description = "Worker threads.",
            HelpName = "N",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        }.Within(1, MostThreads);

    public static Option<long?> Seed() =>
        new Option<long?>("--seed") { Description = "Overrides the job's seed.", HelpName = "N" }.Within(0, long.MaxValue);

    public static Option<TimeSpan?> For() =>
        new("--for")
        {
            Description = "Add rounds for this long, such as 90s, 10m or 8h. The last round is finished.",
            HelpName = "DURATION",
            CustomParser = result =>
            {
                if (Quantities.Duration(result.Tokens[0].Value) is { } time)
                    return time;
                result.AddError($"--for takes a time such as 90s, 10m, 8h or 2d, of at most {MoreRounds.Longest.TotalDays} days.");
                return null;
            },
        };

    /// <summary>Time can only be spent on a method that has rounds.</summary>
    public static TimeSpan? Spendable(this TimeSpan? time, JobBundle job) =>
        time is not null && job.Rounds is null
            ? throw new BadInputException($"--for: this {job.Kind} job by {job.Method} has no rounds to add; leave --for out")
            : time;

    public static Option<T> Within<T>(this Option<T> option, long min, long max)
    {
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && long.TryParse(token.Value, out var value) && (value < min || value > max))
                result.AddError($"{option.Name} must be from {min} to {max}, not {value}.");
        });
        return option;
    }
}
