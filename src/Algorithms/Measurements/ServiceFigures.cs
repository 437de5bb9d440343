namespace ClusterOpt.Algorithms.Patterns;

/// <summary>When and where the peak sidelobe stands. Of equal cases, it is the least steered.</summary>
/// <param name="Frequency">As a multiple of the design frequency.</param>
/// <param name="Steering">Where the beam points.</param>
/// <param name="Direction">Where the lobe points.</param>
public sealed record WorstLobe(double Frequency, Bearing Steering, Bearing Direction)
{
    /// <summary>The sources' distance in wavelengths, unless they are far.</summary>
    internal double? Range { get; init; }

    internal Case Case => new(Steering.Direction, Frequency, 1 / Range ?? 0);

    internal static WorstLobe Of(Observation at) =>
        new(at.Case.Frequency, Bearing.Of(at.Case.Steering), Bearing.Of(at.Direction))
        {
            Range = at.Case.Nearness > 0 ? 1 / at.Case.Nearness : null,
        };
}

/// <summary>What a service does to an array, beyond its level.</summary>
/// <param name="Worst">Null if there is no sidelobe.</param>
/// <param name="ScanLossDb">The element's gain at broadside over that at its weakest steering.</param>
/// <param name="SquintDeg">How far the beam strays at the ends of the band, if its phases are set at the design frequency alone.</param>
public sealed record ServiceFigures(WorstLobe? Worst, double ScanLossDb, double SquintDeg)
{
    internal static ServiceFigures Of(WeightMap map, ArrayMetrics metrics)
    {
        var service = map.Service;
        WorstCase? seen = metrics is { PeakSidelobeU: { } u, PeakSidelobeV: { } v } ? map.Worst(new Point(u, v) - service.Steer) : null;
        return new(
            seen is var (_, frequency, steering, direction) ? new WorstLobe(frequency, Bearing.Of(steering), Bearing.Of(direction)) : null,
            Math.Max(-service.Weakest(map.IsLine).LevelDb, 0),
            Squint(service, map.IsLine)
        );
    }

    /// <summary>Phases that are set once put the beam at q₀/s.</summary>
    internal static double Squint(Service service, bool isLine)
    {
        static double At(double sine, double frequency) => Math.Abs(Scalars.AsinDegrees(sine / frequency) - Scalars.AsinDegrees(sine));
        return service
            .Scan.SeenBy(isLine)
            .Directions(15)
            .Select(offset => (service.Steer + offset).Length)
            .Max(sine => Math.Max(At(sine, service.Band.Low), At(sine, service.Band.High)));
    }
}
