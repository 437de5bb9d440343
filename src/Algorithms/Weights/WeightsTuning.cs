namespace ClusterOpt.Algorithms.Weights;

/// <summary>How the convex problem that is solved differs from the job, so that its solution keeps the job's other limits.</summary>
/// <param name="Noise">The field, relative to the beam's, that is kept free under each ceiling for errors.</param>
/// <param name="Efficiency">A further floor on the efficiency, which lowers the power of errors.</param>
/// <param name="GainDb">How much lower the weakest gain is than the efficiency foretells.</param>
/// <param name="EirpDb">The same for the EIRP.</param>
/// <param name="Peak">The offset at which a difference beam's field is fixed.</param>
internal sealed record Allowance(double Noise = 0, double Efficiency = 0, double GainDb = 0, double EirpDb = 0, double? Peak = null);

/// <summary>Solves a job's convex problem again and again, for the few numbers on which the job is not convex.</summary>
/// <param name="job">The job.</param>
/// <param name="solve">The best taper for ideal hardware.</param>
internal sealed class WeightsTuning(WeightsJob job, Func<Requirements, Ideal> solve)
{
    private const int MostSettlings = 4,
        MostNoises = 6;

    /// <summary>In dB: floors are aimed at from this far above, and are settled once they move less.</summary>
    private const double Spare = 0.005;

    /// <summary>A yield this far above its aim is near enough.</summary>
    private const double Generous = 0.015;

    /// <summary>Independent errors add a field of rms σ‖w‖. A few lobes at the ceiling need about this many of those to spare.</summary>
    private const double UsualDeviations = 1.4;

    /// <summary>The shares of the way to the highest efficiency that are tried if no noise gives the yield.</summary>
    private static readonly double[] Efficiencies = [0.15, 0.35, 0.6];

    public Ideal Solve()
    {
        var plain = Settled(new());
        return job is { MinYield: { } wanted, Errors: { } errors } ? Yielding(plain, wanted, errors) with { BoundDb = null } : plain;
    }

    private Ideal Settled(Allowance allowance)
    {
        for (var settlings = 1; ; settlings++)
        {
            var aimed = job.Aimed(allowance);
            var ideal = solve(aimed.Requirements) with { Allowance = allowance == new Allowance() ? null : allowance };
            var next = Corrected(aimed, ideal.Weighting.Taper);
            if (next == allowance || settlings == MostSettlings)
                return ideal;
            allowance = next;
        }
    }

    private static Allowance Corrected(WeightsJob aimed, Complex[] taper)
    {
        var (allowance, specification) = (aimed.Allowance, aimed.Specification);
        if (specification.Peaks is { } peaks && aimed.Drive(taper).In(specification.Nominal) is var pattern)
        {
            var offset = new Observation(pattern.Beam, pattern.Case).Offset;
            var reached = aimed.Geometry.IsCurved ? offset.Length : offset.Sines.Length;
            allowance = Math.Abs(reached / peaks.Length - 1) > 0.01 ? allowance with { Peak = reached } : allowance;
        }
        if (!specification.Service.Limits.HasFloor)
            return allowance;
        var (actual, foretold) = (GainFigures.Of(aimed.Drive(taper), specification), aimed.Requirements.Foretold(taper));
        static double Moved(double held, double needed) => needed > held + 1e-9 || needed < held - 4 * Spare ? needed + Spare : held;
        return allowance with
        {
            GainDb = specification.Service.Limits.MinGainDbi is null ? 0 : Moved(allowance.GainDb, foretold.GainDbi - actual.GainDbi),
            EirpDb = specification.Service.Limits.MinEirpDbw is null ? 0 : Moved(allowance.EirpDb, foretold.EirpDb - actual.EirpDb),
        };
    }

    /// <summary>
    /// The lowest level that has the yield, or else the highest yield. The aim is a standard error of the draws above it.
    /// </summary>
    private Ideal Yielding(Ideal plain, double wanted, ElementErrors errors)
    {
        var tried = new List<(Ideal Ideal, double Yield)>();
        var aim = wanted;
        double Try(Ideal ideal)
        {
            var array = job.Drive(ideal.Weighting.Taper);
            var table = new ComplianceTable(array, job.Specification, (ideal.Weighting.SidelobeDb, null), job.Draws);
            aim = Math.Min(wanted + Math.Sqrt(wanted * (1 - wanted) / table.Trials), (1 + wanted) / 2);
            var keepsFloors = table.Rows.All(row => !row.IsFloor || row.IsMet);
            tried.Add((ideal, keepsFloors || ideal == plain ? table.Yield ?? 1 : 0));
            return tried[^1].Yield;
        }
        var (reached, first) = (Try(plain), plain.Allowance ?? new());
        var taper = plain.Weighting.Taper;
        var efficiency = job.Requirements.Gain(taper).Power() / (taper.Length * taper.Sum(Phasors.Power));
        var noise = UsualDeviations * Math.Sqrt(errors.Variance / (taper.Length * efficiency));
        var (low, high) = (0.0, double.PositiveInfinity);
        var hasCeilings = job.Mask.Count > 0 || job.Service.Envelope is not null || job.Difference?.NullDepthDb is not null;
        for (var turn = 0; hasCeilings && turn < MostNoises && (reached < aim || (turn > 0 && reached > aim + Generous)); turn++)
        {
            var best = tried.Max(each => each.Yield);
            reached = Try(Settled(first with { Noise = noise }));

            // Too much to spare under one ceiling lifts the lobes under another.
            (low, high) = reached >= aim || reached < best ? (low, noise) : (noise, high);
            noise = double.IsFinite(high) ? (low + high) / 2 : 1.5 * noise;
        }
        var most = job.Requirements.BeamRow.Average(Phasors.Power);
        var nearest = tried.MaxBy(each => each.Yield).Ideal.Allowance ?? new();
        foreach (var share in Efficiencies.TakeWhile(_ => tried.TrueForAll(each => each.Yield < aim)))
            Try(Settled(nearest with { Efficiency = double.Lerp(efficiency, most, share) }));
        return tried.MinBy(each => each.Yield >= aim ? (0, each.Yield) : (1, -each.Yield)).Ideal;
    }
}
