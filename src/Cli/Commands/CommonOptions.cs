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
