namespace ClusterOpt.Algorithms.Weights;

/// <summary>One polarisation of one direction in one case.</summary>
internal sealed record Component(Observation At, Polarised Unit);

/// <summary>A sampled direction of a rule, or with no rule of the sidelobes that are to be lowered.</summary>
/// <param name="Sample">Its offset from the beam, and the weight that makes its limit 1.</param>
/// <param name="Rule">The rule's index.</param>
/// <param name="Component">What it stands for, unless the offset says it all.</param>
internal readonly record struct Limit(Sample Sample, int Rule = Limit.Sidelobe, Component? Component = null)
{
    public const int Sidelobe = -1;

    /// <summary>For the ceiling on amplitudes: the element whose weight stands for the field.</summary>
    public int? Element { get; init; }

    /// <summary>Whether its weight is that of a true case, and not from a table.</summary>
    public bool IsExact { get; init; }

    /// <summary>Climbs to one top end at the same place.</summary>
    public (double, double, int, double) Place =>
        (
            Math.Round(Sample.Direction.X, 4),
            Math.Round(Sample.Direction.Y, 4),
            Rule,
            Element ?? Math.Round(Component?.At.Direction.W ?? 0, 3)
        );
}

/// <summary>What an unsteered taper truly does. Fields are relative to the beam's, and rules' to their limits.</summary>
/// <param name="Beam">The field of the beam, or of a shaped beam's highest point.</param>
/// <param name="Sidelobe">The peak sidelobe.</param>
/// <param name="Rules">Each rule's worst field.</param>
/// <param name="Efficiency">The taper efficiency.</param>
/// <param name="Tops">The directions that are worst, or nearly.</param>
internal sealed record Compliance(double Beam, double Sidelobe, double[] Rules, double Efficiency, Limit[] Tops)
{
    public double SidelobeDb => Scalars.PowerDb(Sidelobe * Sidelobe);
}

/// <summary>An unsteered taper with its peak sidelobe, and the dB by which it misses the job's limits.</summary>
internal sealed record Weighting(Complex[] Taper, double SidelobeDb, double Excess) : IRanked
{
    public double Cost => Excess > 0 ? 1000 + Excess : SidelobeDb;
    public double? Score => Excess > 0 ? null : SidelobeDb;
    public double DynamicRangeDb => Math.Min(Scalars.PowerDb(Taper.Max(Phasors.Power) / Taper.Min(Phasors.Power)), -Scalars.FloorDb);
}
