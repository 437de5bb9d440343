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
        return new(Spread(efficiency), Math.Max(count / eirp, 1));
    }

    /// <summary>The same for any array, from the gain that it has with weights near the ones sought.</summary>
    public static TaperLimits Near(DrivenArray array, Specification specification, double minEfficiency)
    {
        var (gainDb, eirpDb) = specification.Service.Limits.HasFloor
            ? GainFigures.Of(array, specification).Shortfalls(specification.Service)
            : default;
        var efficiency = Math.Clamp(Efficiency(array.Taper) * Scalars.FromPowerDb(gainDb ?? double.NegativeInfinity), minEfficiency, 1);
        var largest = array.Taper.Max(Complex.Abs) / array.Taper.Average(Complex.Abs);
        return new(Spread(efficiency), Math.Max(largest / Scalars.FromAmplitudeDb(eirpDb ?? double.NegativeInfinity), 1));
    }

    /// <summary>|Σw|² / (N·Σ|w|²).</summary>
    public static double Efficiency(Complex[] weights) =>
        weights.Aggregate(Complex.Add).Power() / (weights.Length * weights.Sum(Phasors.Power));

    /// <summary>The weights over their mean, drawn towards equal ones as far as these limits need.</summary>
    public Complex[] Keep(Complex[] weights)
    {
        var mean = weights.Aggregate(Complex.Add) / weights.Length;
        var shrink = Math.Min(1, LargestSpread / Math.Sqrt(weights.Average(w => (w / mean - 1).Power())));
        if (double.IsFinite(LargestWeight) && weights.Max(w => (w / mean).Real) is var largest && largest > LargestWeight)
            shrink = Math.Min(shrink, (LargestWeight - 1) / (largest - 1));
        return Array.ConvertAll(weights, w => shrink > 0 ? 1 + shrink * (w / mean - 1) : 1);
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

    private static double Spread(double efficiency) => Math.Sqrt(1 / efficiency - 1) * (1 - 1e-12);
}
