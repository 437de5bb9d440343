namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Where a beam truly peaks. An element's slope pulls it from the steering, towards the element's own best direction.</summary>
/// <param name="Steering">The beam's one steering, or in a scan the one at which the element is weakest.</param>
/// <param name="Direction">The top of the main lobe.</param>
/// <param name="AboveDb">The level there over that towards the steering.</param>
internal sealed record BeamPeak(Bearing Steering, Bearing Direction, double AboveDb)
{
    private const double NegligibleDb = 0.01;

    /// <summary>In modelled microseconds, for all the steerings of a pointing error.</summary>
    private const double Budget = 1e5;

    /// <summary>Null if the top is where the beam is steered.</summary>
    public static BeamPeak? Of(ArrayDesign design)
    {
        var (specification, service) = (design.Specification, design.Service);
        if (PointsTrue(design))
            return null;
        var steering =
            specification.IsScanned && design.Surface is null
                ? Arrays.Direction.FromSines(service.Weakest(specification.IsLine).Steering)
                : specification.Nominal.Steering;
        var pattern = design.Radiating.In(specification.Nominal with { Steering = steering });
        var top = Top(design, pattern);
        var aboveDb = Scalars.PowerDb(pattern.Level(top));
        return aboveDb > NegligibleDb ? new(Bearing.Of(steering), Bearing.Of(top), aboveDb) : null;
    }

    /// <summary>The widest angle from a steering to its beam's top, in degrees, over the scan and the ends of the band.</summary>
    public static double PointingErrorDeg(ArrayDesign design)
    {
        if (PointsTrue(design))
            return 0;
        var (specification, (low, high)) = (design.Specification, design.Service.Band);
        double[] frequencies = [.. new[] { low, high }.Distinct()];
        var step = 0.1;
        while (step < 1 && specification.Cases(step, frequencies).Length * (60 + 2.0 * design.Layout.Count) > Budget)
            step *= 1.3;
        var cases = specification.Cases(step, frequencies);
        return double.RadiansToDegrees(cases.Max(inCase => Top(design, design.Radiating.In(inCase)).AngleTo(inCase.Steering)));
    }

    private static bool PointsTrue(ArrayDesign design) =>
        design.Driven is null && design.Service.Element.IsFlat && design.Unsteered.IsCophased;

    private static Direction Top(ArrayDesign design, CasePattern pattern)
    {
        var steering = pattern.Case.Steering;
        var (across, upwards) = steering.Upright();
        var size = design.Radiating.Response.Geometry.Size;

        // Along an axis in which the array has no extent, the pattern is the element's alone.
        var free = new Point(size is { U: 0, W: 0 } ? 0 : 1, design.Specification.IsCut || size.V == 0 ? 0 : 1);
        Direction At(Point offset) => (steering + across * (free.X * offset.X) + upwards * (free.Y * offset.Y)).Unit();
        var step = 0.05 / Math.Max(size.Length * pattern.Case.Frequency, 1);

        // A top is flat, so levels that agree to 1e-8 place it only to 1e-4 of the beam's width.
        return At(Simplex.Maximise(offset => pattern.Level(At(offset)), default, new Point(step, step), 1e-8).At);
    }
}
