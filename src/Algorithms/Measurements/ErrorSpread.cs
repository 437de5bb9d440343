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

    internal ErrorSpread Plus(double db) => new(MedianDb + db, P90Db + db, [.. LevelsDb.Select(level => level + db)]);

    /// <summary>By the fast path. <see cref="BuiltArrays"/> is the general one.</summary>
    internal static ErrorSpread Of(ElementErrors errors, Layout layout, Specification specification, SidelobeRegion region, long seed)
    {
        var positions = ArrayGeometry.Flat(layout.Positions).Positions;
        SidelobeRegion RegionAt(Direction? only) =>
            only is { } beam ? new(new WeightMap(specification.Service.At(beam), region.IsLine, isRough: true), region.Mainlobe) : region;
        double LevelDb(RandomStream random)
        {
            var built = errors.Apply(layout, region.IsLine, random);
            double PeakDb(Direction? only, Complex[] taper) =>
                Sidelobes.PeakDb(new(built.Positions, taper), RegionAt(only), Sidelobes.Exact / 2);
            return errors.Worst(specification, positions, layout.Weights, built.Weights, random, PeakDb);
        }
        return Draw(WorkBudget / (region.Lobes(layout.Bounds.Size) * (layout.Count + 200)), seed, LevelDb);
    }

    internal static RandomStream Stream(long seed, int trial) => RandomStream.For(seed, int.MinValue, trial);

    internal static ErrorSpread Draw(double affordableTrials, long seed, Func<RandomStream, double> levelDb)
    {
        var trials = (int)Math.Clamp(affordableTrials, FewestTrials, MostTrials);
        double[] levels = [.. Enumerable.Range(0, trials).Select(trial => levelDb(Stream(seed, trial))).Order()];
        return new ErrorSpread(Scalars.Quantile(levels, 0.5), Scalars.Quantile(levels, 0.9), levels);
    }
}
