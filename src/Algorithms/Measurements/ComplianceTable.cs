namespace ClusterOpt.Algorithms.Measurements;

/// <summary>An array against every limit of its specification, and the share of built arrays that keep them.</summary>
internal sealed class ComplianceTable
{
    /// <param name="array">The elements and their taper.</param>
    /// <param name="specification">What is asked.</param>
    /// <param name="peak">The peak sidelobe that was measured, and where it is.</param>
    /// <param name="draws">How arrays are built, if with errors.</param>
    public ComplianceTable(DrivenArray array, Specification specification, (double LevelDb, WorstLobe? Where) peak, Draws? draws)
    {
        var (service, limits) = (specification.Service, specification.Service.Limits);
        Gain = service.Range is null ? GainFigures.Of(array, specification) : null;
        Envelope = limits.Envelope is { } envelope ? Under(envelope, array, specification) : null;
        var weakest = Gain is null ? null : WorstLobe.Of(new(Gain.Weakest.Steering, Gain.Weakest));
        Requirement? Floor(string key, string unit, double? limit, double? reached) =>
            limit is null || reached is null ? null : new(key, unit, limit.Value, reached.Value, weakest) { IsFloor = true };
        var sidelobes = limits.MaxSidelobeDb is { } highest ? new("max_sidelobe", "dB", highest, peak.LevelDb, peak.Where) : Envelope;
        Requirement?[] rows =
        [
            sidelobes,
            .. specification.Ceilings.Select(rule => Under(rule, array)),
            Floor("min_gain", "dBi", limits.MinGainDbi, Gain?.GainDbi),
            Floor("min_eirp", "dBW", limits.MinEirpDbw, Gain?.EirpDb + service.PowerDbw),
        ];
        Rows = [.. rows.OfType<Requirement>()];
        if (draws is null || Rows.Length == 0)
            return;
        var margins = new BuiltArrays(array, specification, draws.Errors, draws.Seed).Margins(sidelobes, Gain, draws.IsThorough);
        double Share(Func<double[], bool> keeps) => (double)margins.Count(keeps) / margins.Length;
        var ceilings = Rows.Count(row => !row.IsFloor);
        Rows = [.. Rows.Select((row, i) => row with { Yield = Share(built => built[i] >= 0) })];
        (Yield, Trials) = (ceilings > 0 ? Share(built => built.Take(ceilings).All(margin => margin >= 0)) : null, margins.Length);
    }

    /// <summary>Ceilings first, and then floors.</summary>
    public Requirement[] Rows { get; }

    /// <summary>Null for near sources.</summary>
    public GainFigures? Gain { get; }

    public Requirement? Envelope { get; }

    /// <summary>The share of built arrays that keep all the ceilings.</summary>
    public double? Yield { get; }

    /// <summary>How many arrays were drawn for that.</summary>
    public int Trials { get; }

    private static Requirement Under(Envelope envelope, DrivenArray array, Specification specification)
    {
        var unit = envelope.IsAbsolute ? "dBi" : "dB";
        if (new LobeSearch(array.Response, specification, Thoroughness.Exact).Peak(array.Taper) is not { } top)
            return new("envelope", unit, envelope.Points[0].Y, Scalars.FloorDb, null);
        var ceiling = envelope.LevelDb(double.RadiansToDegrees(top.At.Direction.AngleTo(top.At.Case.Steering)));
        return new("envelope", unit, ceiling, ceiling + top.LevelDb, WorstLobe.Of(top.At));
    }

    private static Requirement Under(Rule rule, DrivenArray array)
    {
        var (sample, level) = rule.Window.Highest(array);
        return new(rule.Key ?? "", "dB", rule.LevelDb, rule.LevelDb + Scalars.PowerDb(level * level), WorstLobe.Of(sample.At));
    }
}

/// <summary>The arrays that are drawn for a yield.</summary>
/// <param name="Errors">How they differ from the design.</param>
/// <param name="Seed">Draws them.</param>
/// <param name="IsThorough">Whether the job sets a yield, which is then worth more of them.</param>
internal sealed record Draws(ElementErrors Errors, long Seed, bool IsThorough = false)
{
    public static Draws? Of(ElementErrors? errors, long seed, bool isThorough = false) =>
        errors is null ? null : new(errors, seed, isThorough);
}
