namespace ClusterOpt.Benchmarks;

/// <summary>The processor time that the default search needs, on one thread and once compiled, to reach a prototype's level.</summary>
internal static class AgainstPrototypes
{
    private const int Seeds = 3;

    /// <summary>The levels of our prototypes: a minute of NumPy for each job, but an annealer in C for thinning.</summary>
    private static readonly (string Job, double LevelDb)[] Levels =
    [
        ("service-panel", -15.67),
        ("service-fan", -15.77),
        ("service-camera", -14.74),
        ("service-line", -18.27),
        ("service-tiles", -9.96),
        ("mimo-9x16", -19.75),
        ("mimo-12x16", -16.91),
        ("thinning-200-154", -23.91),
        ("thinning-200-139", -24.75),
        ("thinning-16x16", -24.58),
        ("thinning-disc", -29.01),
    ];

    public static IEnumerable<Finding> Reach() =>
        from goal in Levels
        select Median($"{goal.Job}: time to {goal.LevelDb} dB", Arrivals(goal.Job, goal.LevelDb).Select(arrival => arrival.Seconds));

    /// <summary>The NumPy descent is timed from a finished uncoupled design, so ours is timed from there too.</summary>
    public static IEnumerable<Finding> Coupled()
    {
        const double LevelDb = -16.01;
        var arrivals = Arrivals("coupled-panel", LevelDb);
        yield return Median($"coupled-panel: time to {LevelDb} dB", arrivals.Select(arrival => arrival.Seconds));
        yield return Median("The same, from the uncoupled design", arrivals.Select(arrival => arrival.ScoredSeconds));
    }

    /// <summary>From the job's text to its optimum and the bound that proves it.</summary>
    public static IEnumerable<Finding> Weights() =>
        from name in (string[])["weights-notch", "weights-failed"]
        let job = InstalledTool.JobText(name)
        let search = ClusterHours.SearchOf(job)
        select new Finding(
            $"{name}: time to the optimum",
            $"{search.Open(PlainLoop.Run(search)).BestScore:0.000} dB",
            Timing.Median(() => PlainLoop.Run(ClusterHours.SearchOf(job))),
            " s"
        );

    private static Finding Median(string work, IEnumerable<double> seconds) =>
        new(work, string.Join(", ", seconds.Select(Finding.Duration)), Timing.Middle(seconds), " s");

    private static Arrival[] Arrivals(string name, double levelDb) =>
        [.. Enumerable.Range(0, Seeds).Select(seed => Arrive(name, seed, levelDb))];

    /// <summary>Rounds go on past the default schedule. A search that has not arrived after two minutes counts as never arriving.</summary>
    private static Arrival Arrive(string name, int seed, double levelDb)
    {
        var began = Timing.ProcessorSeconds;
        var scoringBegan = began;
        var search = ClusterHours.SearchOf($"{InstalledTool.JobText(name)}seed: {seed}\n");
        var cursor = search.Open(null, rounds: 1000);
        while (cursor.Stage is { } stage && Timing.ProcessorSeconds - began < 120)
        {
            if (cursor.BestScore is null)
                scoringBegan = Timing.ProcessorSeconds;
            var run = search.Prepare(stage.Number, stage.Input);
            for (var index = 0; index < stage.Units; index++)
            {
                cursor.Fold(run(index));
                if (cursor.BestScore <= levelDb)
                    return new(Timing.ProcessorSeconds - began, Timing.ProcessorSeconds - scoringBegan);
            }
        }
        return new(double.PositiveInfinity, double.PositiveInfinity);
    }

    /// <summary>The whole time, and the part from the first stage with a score. A coupled job's uncoupled stages have none.</summary>
    private sealed record Arrival(double Seconds, double ScoredSeconds);
}
