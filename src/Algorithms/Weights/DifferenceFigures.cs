namespace ClusterOpt.Algorithms.Weights;

/// <summary>The exact figures of a difference beam.</summary>
internal sealed class DifferenceFigures
{
    public DifferenceFigures(WeightsJob job, DifferenceBeam beam, DrivenArray array)
    {
        var (specification, nominal) = (job.Specification, array.In(job.Specification.Nominal));
        var top = new LobeSearch(array.Response, specification.WithoutEnvelope, Thoroughness.Exact).Peak(array.Taper);
        var onBeam = specification.Rules[^1];
        (Array, PeakSidelobeDb, Worst) = (array, top?.LevelDb ?? Scalars.FloorDb, top is { At: var at } ? WorstLobe.Of(at) : null);
        SlopePerDeg = beam.SlopePerDegree(nominal);
        NullDepthDb = Math.Max(onBeam.LevelDb + Scalars.PowerDb(Scalars.Square(onBeam.Window.Highest(array).Level)), Scalars.FloorDb);
        Efficiency = CaseFigures.Efficiency(array.Response, nominal, job.Working);
        PeakOffsetDeg = double.RadiansToDegrees(nominal.Beam.AngleTo(nominal.Case.Steering));
        ImbalanceDb = -Scalars.PowerDb(new[] { 1, -1 }.Min(side => nominal.Level(nominal.TopNear(array.Peaks * side ?? default)))) + 0;
        Compliance = new(array, specification, (PeakSidelobeDb, Worst), job.Draws);
        if (job.Errors is not { } errors)
            return;
        var built = new BuiltArrays(array, specification.WithoutEnvelope, errors, job.Seed);
        (SidelobeWithErrors, NullWithErrors) = (built.PeakSidelobe(), built.Over(onBeam.Window).Plus(onBeam.LevelDb));
    }

    public DrivenArray Array { get; }
    public double PeakSidelobeDb { get; }
    public WorstLobe? Worst { get; }

    /// <inheritdoc cref="DifferenceBeam.SlopePerDegree"/>
    public double SlopePerDeg { get; }

    /// <summary>The level on the beam, at its highest in the band.</summary>
    public double NullDepthDb { get; }

    /// <summary>The angle from the null to the higher peak.</summary>
    public double PeakOffsetDeg { get; }

    /// <summary>How far the other peak lies below that one.</summary>
    public double ImbalanceDb { get; }

    /// <summary>The higher peak's power, over that of a uniform sum beam which is steered there.</summary>
    public double Efficiency { get; }

    public ComplianceTable Compliance { get; }
    public ErrorSpread? SidelobeWithErrors { get; }
    public ErrorSpread? NullWithErrors { get; }
}
