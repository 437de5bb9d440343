namespace ClusterOpt.Algorithms.Weights;

/// <summary>A null on the beam between two opposite peaks, as monopulse needs. Levels are relative to the higher peak.</summary>
/// <param name="InElevation">Whether the peaks lie above and below the null, and not to its sides.</param>
/// <param name="NullDepthDb">The highest level allowed on the beam, if the job sets one.</param>
internal sealed record DifferenceBeam(bool InElevation, double? NullDepthDb = null)
{
    /// <summary>The default depth, for ideal hardware and for any other.</summary>
    public const double IdealDepthDb = -100,
        PracticalDepthDb = -35;

    /// <summary>Its peaks reach at best 0.6 of a uniform sum beam's power, so this is about as far below that as 0.5 is below 1.</summary>
    public const double UsualEfficiency = 0.25;

    /// <summary>How much wider than a pencil beam's its main lobe is by default: along its axis, and across.</summary>
    private const double Longer = 1.6,
        Wider = 1.3;

    public Point Axis => InElevation ? new(0, 1) : new(1, 0);

    public Point Widened(Point mainlobe) =>
        new(Math.Round(mainlobe.X * (InElevation ? Wider : Longer), 6), Math.Round(mainlobe.Y * (InElevation ? Longer : Wider), 6));

    /// <summary>An even aperture of length L has its peaks about 0.8/L from the null.</summary>
    public double UsualPeak(ArrayGeometry geometry, Direction beam)
    {
        var (across, upwards) = geometry.IsCurved ? beam.Upright() : Direction.Broadside.Upright();
        var along = Array.ConvertAll(geometry.Positions, (InElevation ? upwards : across).Dot);
        var mean = along.Average();
        return 0.8 / Math.Sqrt(12 * along.Average(x => Scalars.Square(x - mean)) + 1e-12);
    }

    /// <summary>The field's rise for a degree along its axis at the null, over that of the peak.</summary>
    public double SlopePerDegree(CasePattern pattern)
    {
        const double Step = 1e-5;
        var (across, upwards) = pattern.Case.Steering.Upright();
        Polarised At(double angle) => pattern.Field(pattern.Case.Steering.Towards(InElevation ? upwards : across, angle));
        var (before, after) = (At(-Step), At(Step));
        var rise = Math.Sqrt(new Polarised(after.X - before.X, after.Y - before.Y).Power / pattern.BeamPower);
        return rise / double.RadiansToDegrees(2 * Step);
    }
}
