namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The one number by which searches rank arrays under a specification, in dB.</summary>
internal static class Ranking
{
    /// <summary>An array that misses a limit costs this much more, and its level counts only by this share.</summary>
    private const double Missed = 30,
        LevelShare = 0.2;

    /// <summary>The peak sidelobe, or how far it passes the envelope, from the folded cases. The array must nearly fold.</summary>
    public static double FoldedDb(Specification specification, Layout layout, double oversampling) =>
        Sidelobes.PeakDb(layout, specification.Region, oversampling) + (specification.IsAbsolute ? ArrayGainDb(layout.Weights) : 0);

    /// <summary>The same for any array.</summary>
    public static double SearchedDb(Specification specification, DrivenArray array, Thoroughness thoroughness) =>
        new LobeSearch(array.Response, specification, thoroughness).Peak(array.Taper)?.LevelDb ?? Scalars.FloorDb;

    /// <summary>That level, if the array keeps its mask and its floors. If not, it ranks after all that do, by how far it misses.</summary>
    public static double Within(Specification specification, Func<DrivenArray> drive, double levelDb)
    {
        if (specification.Rules.Length == 0 && !specification.Service.Limits.HasFloor)
            return levelDb;
        var array = drive();
        var (gain, eirp) = specification.Service.Limits.HasFloor
            ? GainFigures.Of(array, specification, isRough: true).Shortfalls(specification.Service)
            : default;
        var excess = specification
            .Rules.Select(rule => Scalars.PowerDb(Scalars.Square(rule.Window.Highest(array).Level)))
            .Concat([gain ?? 0, eirp ?? 0])
            .Sum(missed => missed > Requirement.SlackDb ? missed : 0);
        return Penalised(levelDb, excess);
    }

    /// <summary>The same for any miss, in dB or about.</summary>
    public static double Penalised(double levelDb, double excess) => excess > 0 ? Missed + excess + LevelShare * levelDb : levelDb;

    /// <summary>|Σw|² / Σ|w|².</summary>
    public static double ArrayGainDb(Complex[] taper) => Scalars.PowerDb(taper.Aggregate(Complex.Add).Power() / taper.Sum(Phasors.Power));
}
