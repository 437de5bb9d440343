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
        ("coupled-panel", -16.01),
        ("mimo-9x16", -19.75),
        ("mimo-12x16", -16.91),
        ("thinning-200-154", -23.91),
        ("thinning-200-139", -24.75),
        ("thinning-16x16", -24.58),
        ("thinning-disc", -29.01),
    ];

    public static IEnumerable<Finding> Reach() =>
        from goal in Levels
        let seconds = Enumerable.Range(0, Seeds).Select(seed => Seconds(goal.Job, seed, goal.LevelDb)).ToArray()
        select new Finding(
            $"{goal.Job}: time to {goal.LevelDb} dB",
            string.Join(", ", seconds.Select(Finding.Duration)),
            Timing.Middle(seconds),
            " s"
        );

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

    /// <summary>Rounds go on past the default schedule. A search that has not arrived after two minutes counts as never arriving.</summary>
    private static double Seconds(string name, int seed, double levelDb)
    {
        var began = Timing.ProcessorSeconds;
        var search = ClusterHours.SearchOf($"{InstalledTool.JobText(name)}seed: {seed}\n");
        var cursor = search.Open(null, rounds: 1000);
        while (cursor.Stage is { } stage && Timing.ProcessorSeconds - began < 120)
        {
            var run = search.Prepare(stage.Number, stage.Input);
            for (var index = 0; index < stage.Units; index++)
            {
                cursor.Fold(run(index));
                if (cursor.BestScore <= levelDb)
                    return Timing.ProcessorSeconds - began;
            }
        }
        return double.PositiveInfinity;
    }
}
