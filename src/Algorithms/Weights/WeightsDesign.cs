namespace ClusterOpt.Algorithms.Weights;

/// <summary>Excitations for a given array, with their exact figures.</summary>
public sealed class WeightsDesign : Design
{
    internal WeightsDesign(WeightsJob job, WeightsDraft draft)
    {
        job = job.Aimed(new(Peak: draft.Ideal.Allowance?.Peak));
        var (requirements, largest) = (job.Requirements, draft.Best.Taper.Max(Complex.Abs));
        var taper = Array.ConvertAll(draft.Best.Taper, w => w / largest);
        var compliance = requirements.Measure(taper);
        var applied = job.Hardware.IsIdeal ? requirements.Steered(taper) : job.Hardware.Nearest(requirements.Steered(taper));
        (Layout, Taper, BeamField) = (new Layout(job.Array.Positions, job.WithDead(applied)), taper, compliance.Beam);
        Difference = job.Difference is { } beam ? new(job, beam, job.Drive(taper)) : null;
        Pencil =
            requirements.IsPencil && Difference is null
                ? new ArrayDesign(
                    job.Geometry,
                    job.WithDead(taper),
                    job.Specification,
                    job.Errors,
                    job.Seed,
                    job.Working,
                    job.MinYield is not null
                )
                {
                    Layout = Layout,
                }
                : null;
        Compliance = Pencil?.Compliance ?? Difference?.Compliance;
        Ports = Pencil?.Ports ?? PortFigures.Of(new(job.Specification.Response(job.Geometry), job.WithDead(taper)), job.Specification);
        PeakSidelobeDb = Pencil?.Metrics.PeakSidelobeDb ?? Difference?.PeakSidelobeDb ?? compliance.SidelobeDb;
        (RippleDb, TaperEfficiency, DynamicRangeDb) = (
            requirements.RippleDb(compliance),
            Difference?.Efficiency ?? compliance.Efficiency,
            draft.Best.DynamicRangeDb
        );
        Requirements = Compliance?.Rows ?? OfShape(job, compliance);
        MaskLevelsDb = [.. Requirements.Where(row => row.Key.StartsWith("mask", StringComparison.Ordinal)).Select(row => row.Worst)];
        if (job.Errors is { } errors && (Pencil?.Radiating ?? Difference?.Array) is { } radiating)
        {
            var built = new BuiltArrays(radiating, job.Specification, errors, job.Seed);
            MaskWithErrors = [.. job.Mask.Zip(requirements.Rules, (row, rule) => built.Over(rule.Window).Plus(row.MaxDb))];
        }
        Misses = [.. MissesOf(job, compliance with { Efficiency = TaperEfficiency })];
        var boundDb =
            Misses.All(miss => miss.Key is "envelope" or "max_sidelobe") && draft.Ideal.BoundDb > Scalars.FloorDb
                ? draft.Ideal.BoundDb
                : null;
        LowerBoundDb = job.Service.Envelope is null && Difference is null ? boundDb : null;
        EnvelopeMarginBoundDb = job.Service.Envelope is { IsAbsolute: false } && Difference is null ? -boundDb : null;
        if (job.Hardware.IsIdeal || job.Service.Envelope is not null)
            return;
        var rounded = Rounded(job, draft.Ideal);
        (IdealSidelobeDb, RoundedSidelobeDb, RoundedExcessDb) = (draft.Ideal.Weighting.Score, rounded.SidelobeDb, rounded.Excess);
    }

    /// <summary>Every element, with the weight to apply. The largest is 1, and a failed element's is 0.</summary>
    public Layout Layout { get; }

    /// <summary>The further figures of a pencil beam, over the working elements.</summary>
    public ArrayDesign? Pencil { get; }

    /// <summary>Relative to the beam, or to a shaped beam's highest point.</summary>
    public double PeakSidelobeDb { get; }

    /// <summary>No weights that keep the job's limits get lower, even on ideal hardware. Null if no bound is known.</summary>
    public double? LowerBoundDb { get; }

    /// <summary>Whether the level is within 0.02 dB of that bound.</summary>
    public bool ProvedOptimal =>
        PeakSidelobeDb <= LowerBoundDb + WeightsSearch.Tie || Compliance?.Envelope?.MarginDb >= EnvelopeMarginBoundDb - WeightsSearch.Tie;

    /// <summary>The highest level in each row of the mask.</summary>
    public IReadOnlyList<double> MaskLevelsDb { get; }

    /// <summary>How far a shaped beam strays from its shape, from lowest to highest.</summary>
    public double? RippleDb { get; }

    /// <summary>The beam's power over N·Σ|w|², for the N working elements.</summary>
    public double TaperEfficiency { get; }

    /// <summary>The largest amplitude over the smallest, among the working elements.</summary>
    public double DynamicRangeDb { get; }

    /// <summary>With limited hardware, the level that was reached without its limits.</summary>
    public double? IdealSidelobeDb { get; }

    /// <summary>The level of those ideal weights once they are plainly rounded.</summary>
    public double? RoundedSidelobeDb { get; }

    /// <summary>The dB by which the rounded weights miss the job's other limits, added up.</summary>
    public double? RoundedExcessDb { get; }

    /// <summary>The working elements' weights, without the steering.</summary>
    internal Complex[] Taper { get; }

    internal PortFigures Ports { get; }

    internal DifferenceFigures? Difference { get; }

    /// <summary>Null for a shaped beam.</summary>
    internal ComplianceTable? Compliance { get; }

    internal Requirement[] Requirements { get; }

    /// <summary>No weights within the job's limits have more margin under an envelope in dB.</summary>
    internal double? EnvelopeMarginBoundDb { get; }

    /// <summary>The highest level in each row of the mask under the job's errors, if it has any.</summary>
    internal ErrorSpread[] MaskWithErrors { get; } = [];

    /// <summary>What their levels are relative to.</summary>
    internal double BeamField { get; }

    internal static Weighting Rounded(WeightsJob job, Ideal ideal) =>
        job.Requirements.Rank(job.Requirements.Steered(job.Hardware.Nearest(job.Requirements.Steered(ideal.Weighting.Taper)), -1));

    private Requirement[] OfShape(WeightsJob job, Compliance compliance) =>
        [
            .. job.Service.Limits.MaxSidelobeDb is { } limit ? [new("max_sidelobe", "dB", limit, PeakSidelobeDb, null)] : (Requirement[])[],
            .. job.Mask.Select(
                (row, i) =>
                    new Requirement(
                        $"mask[{i}].max",
                        "dB",
                        row.MaxDb,
                        row.MaxDb + Scalars.PowerDb(Scalars.Square(compliance.Rules[i])),
                        null
                    )
            ),
        ];

    /// <summary>The solver's own floors stand in for those on gain, so the measured figures decide on these.</summary>
    private IEnumerable<Miss> MissesOf(WeightsJob job, Compliance compliance)
    {
        var unmet = Requirements.Where(row => !row.IsMet).Select(row => row.Miss).ToArray();
        bool IsMeasured(Miss miss) =>
            miss.Key is "min_gain" or "min_eirp" || Requirements.Any(row => row.Key == miss.Key && (row.IsMet || Difference is not null));
        var solved = job.Requirements.Misses(compliance).Select(miss => miss.Miss).Where(miss => !IsMeasured(miss));
        Miss[] yield =
            Compliance?.Yield is { } share && share < job.MinYield
                ? [new("min_yield", job.MinYield ?? 0, Math.Floor(100 * share) / 100)]
                : [];
        return solved.UnionBy(unmet, miss => miss.Key).Concat(yield);
    }
}
