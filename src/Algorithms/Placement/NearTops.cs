namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Finds thousands of near lobes at once, for a descent. They lie in up to six dimensions, so they are drawn at random, and the
/// highest then climb by random steps, all together in the vector kernel. Safe to share between threads.
/// </summary>
internal sealed class NearTops
{
    private const int ClimbSteps = 14;

    /// <summary>The share of draws at the top frequency, and at the nearest range, where lobes are most and change most.</summary>
    private const double AtCorner = 0.7;

    /// <summary>The share of directions, and of steerings, that are drawn on their rim.</summary>
    private const double OnRim = 0.25;

    private readonly Specification _specification;
    private readonly double _lobeWidth;
    private readonly Once<NearSamples> _pool;
    private readonly Once<NearSamples>[] _some;

    /// <param name="specification">What counts.</param>
    /// <param name="size">The aperture's extent.</param>
    public NearTops(Specification specification, Point size)
    {
        (_specification, _lobeWidth) = (specification, 1 / Math.Max(Math.Max(size.X, size.Y), 4));

        // A scan shows each lobe of the folded cases in several shapes.
        Lobes = (int)Math.Clamp(specification.Region.Lobes(size) * (specification.HasOneCase ? 8 : 25), 500, 20_000);
        _pool = new(() => Draw(12 * Lobes, 0));
        _some = [new(() => Draw(2 * Lobes, 1)), new(() => Draw(Lobes / 2, 2))];
    }

    /// <summary>About how many there are.</summary>
    public int Lobes { get; }

    /// <summary>The lobes that climb at once.</summary>
    public int Climbers => Lobes / 4;

    /// <summary>Samples that stand for all lobes in a norm of low power, or fewer that keep watch beside the tops.</summary>
    public NearSamples Some(bool besideTops) => _some[besideTops ? 1 : 0].Value;

    /// <summary>Climbs from the highest draws, and from the highest of earlier tops.</summary>
    public (NearSamples Tops, double Power) Of(Layout layout, NearNorm norm, NearSamples? earlier, RandomStream random)
    {
        double[] variables = [.. Coordinates.Pack(layout.Positions), .. layout.Weights.Select(weight => weight.Real)];
        IEnumerable<Observation> Highest(NearSamples samples, int count)
        {
            var (powers, order) = (norm.Powers(samples, variables), samples.Observations);
            var sorted = powers.ToArray();
            Array.Sort(sorted);
            return order.Where((_, i) => powers[i] >= sorted[^Math.Min(count, sorted.Length)]).Take(count);
        }
        Observation[] tops = earlier is null ? [.. Highest(_pool.Value, Climbers)] : [.. Highest(_pool.Value, Climbers / 2), .. Highest(earlier, Climbers / 2)];
        var powers = norm.Powers(new(tops, _specification.Service), variables);
        var steps = Array.ConvertAll(tops, _ => 0.2);
        for (var turn = 0; turn < ClimbSteps; turn++)
        {
            Cancellation.Check();
            Observation[] tried = [.. tops.Select((top, i) => Moved(top, steps[i], withCase: turn % 2 == 1, random) ?? top)];
            foreach (var (i, power) in norm.Powers(new(tried, _specification.Service), variables).Index())
                (tops[i], powers[i], steps[i]) = power > powers[i] ? (tried[i], power, 1.2 * steps[i]) : (tops[i], powers[i], 0.85 * steps[i]);
        }
        return (new(tops, _specification.Service), powers.Max());
    }

    private static Direction Draw(Sector sector, RandomStream random)
    {
        var isOnRim = random.Uniform() < OnRim;
        if (sector.IsCone)
        {
            var radius = sector.Extent.X * (isOnRim ? 1 : Math.Sqrt(random.Uniform()));
            return Direction.FromSines(Point.Polar(radius, random.Uniform(0, Math.Tau)));
        }
        double Within(Weights.AngleRange range) => range.Clamp(double.Lerp(range.From, range.To, isOnRim ? random.Uniform(-0.5, 1.5) : random.Uniform()));
        return new Bearing(Within(sector.Azimuths), Within(sector.Elevations)).Direction;
    }

    private NearSamples Draw(int count, int stream)
    {
        var (random, service) = (RandomStream.For(0, int.MinValue, stream), _specification.Service);
        double Towards(double other, double corner) =>
            random.Uniform() < AtCorner ? corner : double.Lerp(other, corner, Math.Max(random.Uniform(-0.3, 1), 0));
        Observation? One()
        {
            var steering = _specification.IsScanned ? Draw(service.Scan.SeenBy(_specification.IsLine), random) : service.Beam;
            var nearness = Towards(_specification.Nearnesses[0], _specification.Nearnesses[^1]);
            return Counted(new(Draw(_specification.View, random), new(steering, Towards(service.Band.Low, service.Band.High), nearness)));
        }
        return new([.. Enumerable.Range(0, count).Select(_ => One()).OfType<Observation>()], service);
    }

    private Observation? Counted(Observation near) => _specification.Sidelobe(near) is { } direction ? near with { Direction = direction } : null;

    /// <summary>A step of so many lobe widths. A move of the case takes the direction along, so that it stays on its lobe.</summary>
    private Observation? Moved(Observation from, double step, bool withCase, RandomStream random)
    {
        var (service, (steering, frequency, nearness)) = (_specification.Service, from.Case);
        Point Aside(double size) => new Point(random.Uniform(-1, 1), _specification.IsCut ? 0 : random.Uniform(-1, 1)) * size;
        var offset = from.Offset.Sines + Aside(step * _lobeWidth * (withCase ? 0.3 : 1));
        if (withCase && !_specification.HasOneCase)
        {
            var turned = Direction.FromSines(steering.Sines + Aside(step / 2)).Unit();
            steering = _specification.IsScanned ? service.Scan.SeenBy(_specification.IsLine).Nearest(turned) : steering;

            // Most tops lie at an end of the band and of the range, and a step from there is wasted.
            if (random.Below(3) == 0)
            {
                frequency = Math.Clamp(frequency * (1 + step / 2 * random.Uniform(-1, 1)), service.Band.Low, service.Band.High);
                nearness = service.Range?.Clamp(nearness * (1 + step * random.Uniform(-1, 1))) ?? 0;
            }
        }
        return Counted(new(Direction.FromSines(steering.Sines + offset * (1 / frequency)).Unit(), new(steering, frequency, nearness)));
    }
}
