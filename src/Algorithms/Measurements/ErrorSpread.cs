namespace ClusterOpt.Algorithms.Patterns;

/// <summary>The peak sidelobe over many arrays with random errors, in dB.</summary>
/// <param name="MedianDb">Half of the arrays are better.</param>
/// <param name="P90Db">Nine in ten are better.</param>
/// <param name="LevelsDb">Every trial's level, lowest first.</param>
public sealed record ErrorSpread(double MedianDb, double P90Db, IReadOnlyList<double> LevelsDb)
{
    /// <summary>In lobes times elements: about a second.</summary>
    private const double WorkBudget = 1e8;

    private const int FewestTrials = 20,
        MostTrials = 200;

    internal static ErrorSpread Of(ElementErrors errors, Layout layout, SidelobeRegion region, long seed)
    {
        var isSteered = region.Map?.Service is { } service && (!service.Scan.IsPoint || service.Steer != default);
        double LevelDb(RandomStream random) =>
            Sidelobes.PeakDb(errors.Apply(layout, isSteered, region.IsLine, random), region, Sidelobes.Exact / 2);
        return Draw(WorkBudget / (region.Lobes(layout.Bounds.Size) * (layout.Count + 200)), seed, LevelDb);
    }

    internal static ErrorSpread Draw(double affordableTrials, long seed, Func<RandomStream, double> levelDb)
    {
        var trials = (int)Math.Clamp(affordableTrials, FewestTrials, MostTrials);
        double[] levels = [.. Enumerable.Range(0, trials).Select(trial => levelDb(RandomStream.For(seed, int.MinValue, trial))).Order()];
        return new ErrorSpread(Scalars.Quantile(levels, 0.5), Scalars.Quantile(levels, 0.9), levels);
    }
}
