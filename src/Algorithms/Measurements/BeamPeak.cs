namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Where a beam truly peaks. An element's slope pulls it from the steering, towards the element's own best direction.</summary>
/// <param name="Steering">The beam's one steering, or in a scan the one at which the element is weakest.</param>
/// <param name="Direction">The top of the main lobe.</param>
/// <param name="AboveDb">The level there over that towards the steering.</param>
internal sealed record BeamPeak(Bearing Steering, Bearing Direction, double AboveDb)
{
    private const double NegligibleDb = 0.01;

    /// <summary>Null if the top is where the beam is steered.</summary>
    public static BeamPeak? Of(ArrayDesign design)
    {
        var (specification, service) = (design.Specification, design.Service);
        if (design.Driven is null && service.Element.IsFlat && design.Unsteered.IsCophased)
            return null;
        var steering =
            specification.IsScanned && design.Surface is null
                ? Arrays.Direction.FromSines(service.Weakest(specification.IsLine).Steering)
                : service.Beam;
        var pattern = design.Radiating.In(specification.Nominal with { Steering = steering });
        var (across, upwards) = steering.Upright();
        var size = design.Radiating.Response.Geometry.Size;

        // Along an axis in which the array has no extent, the pattern is the element's alone.
        var free = new Point(size is { U: 0, W: 0 } ? 0 : 1, specification.IsCut || size.V == 0 ? 0 : 1);
        Direction At(Point offset) => (steering + across * (free.X * offset.X) + upwards * (free.Y * offset.Y)).Unit();
        var step = 0.05 / Math.Max(size.Length * pattern.Case.Frequency, 1);
        var top = At(Simplex.Maximise(offset => pattern.Level(At(offset)), default, new Point(step, step), 1e-5).At);
        var aboveDb = Scalars.PowerDb(pattern.Level(top));
        return aboveDb > NegligibleDb ? new(Bearing.Of(steering), Bearing.Of(top), aboveDb) : null;
    }
}
