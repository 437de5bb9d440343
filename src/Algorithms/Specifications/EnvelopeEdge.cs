namespace ClusterOpt.Algorithms.Specifications;

/// <summary>
/// Where an envelope begins, as offsets k. Steering foreshortens its cone, so each case has an edge of its own, and W(k) jumps at
/// each. A table cannot follow that, and the main lobe's flank lies right there. These samples are exact.
/// </summary>
internal sealed class EnvelopeEdge
{
    private const int Bearings = 48;

    /// <summary>In radians.</summary>
    private const double SteeringStep = 0.08;

    /// <summary>The flank falls outwards, so a sample counts only if it has this much more weight than all inside it.</summary>
    private const double Heavier = 1.04;

    public EnvelopeEdge(Service service, bool isLine, Envelope envelope)
    {
        var specification = new Specification(service, isLine, Mainlobe.OfAngles(new(envelope.FirstAngle, envelope.FirstAngle)));
        var step = Math.Tau * double.DegreesToRadians(envelope.FirstAngle) / (2 * Bearings);
        Sample[] all =
        [
            .. from inCase in specification.Cases(SteeringStep, Scalars.Spaced(service.Band.Low, service.Band.High, 3).Distinct())
            from direction in specification.Mainlobe?.Edges(inCase, step, isLine) ?? []
            where direction.W >= 0 && specification.View.Holds(direction)
            select service.FoldSidelobe(new(direction, inCase)),
        ];
        Samples = [.. all.GroupBy(sample => Bearing(sample.Direction)).OrderBy(ray => ray.Key).SelectMany(Binding)];
        var radii = all.Select(sample => sample.Direction.Length).DefaultIfEmpty(1e-3).ToArray();
        (Nearest, Farthest) = (radii.Min(), radii.Max());
    }

    public Sample[] Samples { get; }

    /// <summary>The least |k| on any edge.</summary>
    public double Nearest { get; }

    public double Farthest { get; }

    /// <summary>About the ellipse that is main lobe in every case, which sets the size of a search's starts.</summary>
    public Point Radii => new(Along(k => Math.Abs(k.Y) <= 0.3 * Math.Abs(k.X)), Along(k => Math.Abs(k.X) <= 0.3 * Math.Abs(k.Y)));

    private static int Bearing(Point k) => (int)Math.Round((Math.Atan2(k.Y, k.X) / Math.Tau + 1) * Bearings) % Bearings;

    private static IEnumerable<Sample> Binding(IEnumerable<Sample> ray)
    {
        var heaviest = 0.0;
        foreach (var sample in ray.OrderBy(each => each.Direction.LengthSquared))
        {
            if (!(sample.Weight > Heavier * heaviest))
                continue;
            heaviest = sample.Weight;
            yield return sample;
        }
    }

    private double Along(Func<Point, bool> isOnAxis) =>
        Samples.Select(sample => sample.Direction).Where(isOnAxis).Select(k => k.Length).DefaultIfEmpty(Nearest).Min();
}
