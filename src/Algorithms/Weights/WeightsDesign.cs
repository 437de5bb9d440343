namespace ClusterOpt.Algorithms.Weights;

/// <summary>Excitations for a given array, with their exact figures.</summary>
public sealed class WeightsDesign : Design
{
    internal WeightsDesign(WeightsJob job, WeightsDraft draft)
    {
        var (requirements, largest) = (job.Requirements, draft.Best.Taper.Max(Complex.Abs));
        var taper = Array.ConvertAll(draft.Best.Taper, w => w / largest);
        var compliance = requirements.Measure(taper);
        Complex[] WithDead(Complex[] working)
        {
            var all = new Complex[job.Array.Count];
            foreach (var (element, weight) in job.Working.Zip(working))
                all[element] = weight;
            return all;
        }
        var applied = job.Hardware.IsIdeal ? requirements.Steered(taper) : job.Hardware.Nearest(requirements.Steered(taper));
        (Layout, Taper, BeamField) = (new Layout(job.Array.Positions, WithDead(applied)), taper, compliance.Beam);
        Pencil = requirements.IsPencil
            ? new ArrayDesign(job.Geometry, WithDead(taper), job.Specification, job.Errors, job.Seed, working: job.Working)
            {
                Layout = Layout,
            }
            : null;
        Ports = Pencil?.Ports ?? PortFigures.Of(new(job.Specification.Response(job.Geometry), WithDead(taper)), job.Specification);
        PeakSidelobeDb = Pencil?.Metrics.PeakSidelobeDb ?? compliance.SidelobeDb;
        (RippleDb, TaperEfficiency, DynamicRangeDb) = (requirements.RippleDb(compliance), compliance.Efficiency, draft.Best.DynamicRangeDb);
        MaskLevelsDb = [.. job.Mask.Zip(compliance.Rules, (row, level) => row.MaxDb + Scalars.PowerDb(level * level))];
        if (job.Errors is { } errors && Pencil is not null)
        {
            var built = new BuiltArrays(Pencil.Radiating, job.Specification, errors, job.Seed);
            MaskWithErrors = [.. job.Mask.Zip(requirements.Rules, (row, rule) => built.Over(rule.Window).Plus(row.MaxDb))];
        }
        Misses = [.. requirements.Misses(compliance).Select(miss => miss.Miss)];
        LowerBoundDb = Misses.Count == 0 && draft.Ideal.BoundDb > Scalars.FloorDb ? draft.Ideal.BoundDb : null;
        if (job.Hardware.IsIdeal)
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
    public bool ProvedOptimal => PeakSidelobeDb <= LowerBoundDb + WeightsSearch.Tie;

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

    /// <summary>The highest level in each row of the mask under the job's errors, if it has any.</summary>
    internal ErrorSpread[] MaskWithErrors { get; } = [];

    /// <summary>What their levels are relative to.</summary>
    internal double BeamField { get; }

    internal static Weighting Rounded(WeightsJob job, Ideal ideal) =>
        job.Requirements.Rank(job.Requirements.Steered(job.Hardware.Nearest(job.Requirements.Steered(ideal.Weighting.Taper)), -1));
}
