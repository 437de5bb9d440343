namespace ClusterOpt.Algorithms.Measurements;

/// <summary>What a floor on gain or EIRP leaves to the real weights of identical elements.</summary>
/// <param name="LargestSpread">Their standard deviation over their mean. The taper efficiency is 1/(1 + s²).</param>
/// <param name="LargestWeight">The largest over their mean.</param>
internal readonly record struct TaperLimits(double LargestSpread, double LargestWeight)
{
    /// <summary>A floor that equal weights miss too leaves those.</summary>
    public static TaperLimits Of(Specification specification, int count, double minEfficiency, double lossDb = 0)
    {
        var (gain, eirp) = Needed(specification, lossDb);
        var efficiency = Math.Clamp(gain / count, minEfficiency, 1);
        return new(Math.Sqrt(1 / efficiency - 1) * (1 - 1e-12), Math.Max(count / eirp, 1));
    }

    /// <summary>The least |Σw|²/Σ|w|² and |Σw|/max|w|, which are both the count for equal weights. Without a floor they are 0.</summary>
    public static (double Gain, double Eirp) Needed(Specification specification, double lossDb)
    {
        var (service, limits) = (specification.Service, specification.Service.Limits);
        if (!limits.HasFloor)
            return default;
        var elementDbi = GainFigures.ElementDbi(specification) - lossDb;
        return (
            limits.MinGainDbi is { } gain ? Scalars.FromPowerDb(gain - elementDbi) : 0,
            limits.MinEirpDbw - service.PowerDbw is { } eirp ? Scalars.FromAmplitudeDb(eirp - elementDbi) : 0
        );
    }
}
