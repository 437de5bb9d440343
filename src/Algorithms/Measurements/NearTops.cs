namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// Finds thousands of near lobes at once, for identical elements with real weights in a plane. They lie in up to six
/// dimensions, so they are drawn at random, and the highest then climb by random steps, all together in the vector kernel.
/// Safe to share between threads.
/// </summary>
internal sealed class NearTops
{
    private const int ClimbSteps = 14;

    /// <summary>The steerings, to a unit of sine, between which a lobe is kept apart.</summary>
    private const int SteeringCells = 10;

    /// <summary>The share of draws at the top frequency, and at the nearest range, where lobes are most and change most.</summary>
    private const double AtCorner = 0.7;

    /// <summary>The share of directions, and of steerings, that are drawn on their rim. The sharpest tops have both there.</summary>
    private const double OnRim = 0.25,
        OnBothRims = 0.25;

    /// <summary>
    /// The share that are pulled to opposite edges. Even draws seldom reach the largest offsets, where grating lobes enter.
    /// </summary>
    private const double Apart = 0.2;

    private readonly Specification _specification;
    private readonly double _lobeWidth;
    private readonly Once<NearSamples> _pool;
    private readonly Once<NearSamples>[] _some;

    /// <param name="specification">What counts.</param>
    /// <param name="size">The aperture's extent.</param>
    /// <param name="effort">Multiplies the draws and the climbs.</param>
    public NearTops(Specification specification, Point size, int effort = 1)
    {
        (_specification, _lobeWidth) = (specification, 1 / Math.Max(Math.Max(size.X, size.Y), 4));

        // A scan shows each lobe of the folded cases in several shapes.
        Lobes = effort * (int)Math.Clamp(specification.Region.Lobes(size) * (specification.HasOneCase ? 8 : 25), 500, 20_000);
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
    public NearSamples Of(Layout layout, NearNorm norm, NearSamples? earlier, RandomStream random)
    {
        var variables = Variables(layout);
        IEnumerable<Observation> Best(NearSamples samples, int count) =>
            Distinct(samples, norm.Powers(samples, variables), count).Select(top => top.At);
        Observation[] tops = earlier is null
            ? [.. Best(_pool.Value, Climbers)]
            : [.. Best(_pool.Value, Climbers / 2), .. Best(earlier, Climbers / 2)];
        var powers = norm.Powers(new(tops, _specification.Service), variables);
        var steps = Array.ConvertAll(tops, _ => 0.2);
        for (var turn = 0; turn < ClimbSteps; turn++)
        {
            Cancellation.Check();
            Observation[] tried = [.. tops.Select((top, i) => Moved(top, steps[i], withCase: turn % 2 == 1, random) ?? top)];
            foreach (var (i, power) in norm.Powers(new(tried, _specification.Service), variables).Index())
                (tops[i], powers[i], steps[i]) =
                    power > powers[i] ? (tried[i], power, 1.2 * steps[i]) : (tops[i], powers[i], 0.85 * steps[i]);
        }
        return new(tops, _specification.Service);
    }

    /// <summary>The highest few, after so many climbs that each take the tops of the last further.</summary>
    public (Observation At, double Power)[] Highest(Layout layout, int climbs, int most)
    {
        var (norm, random) = (NearNorm.Create(layout.Count), new RandomStream(0));
        var tops = Of(layout, norm, null, random);
        for (var climb = 1; climb < climbs; climb++)
            tops = Of(layout, norm, tops, random);
        return [.. Distinct(tops, norm.Powers(tops, Variables(layout)), most)];
    }

    /// <summary>The highest samples, one for each lobe. Otherwise the broad lobes would crowd out the sharp ones.</summary>
    private IEnumerable<(Observation At, double Power)> Distinct(NearSamples samples, float[] powers, int count)
    {
        int[] order = [.. Enumerable.Range(0, powers.Length)];
        Array.Sort(Array.ConvertAll(powers, power => -power), order);
        (int, int, int, int, int) Cell(Observation at)
        {
            var (k, beam) = (at.Offset.Sines * (2 / _lobeWidth), at.Case.Steering.Sines * SteeringCells);
            return (
                (int)Math.Floor(k.X),
                (int)Math.Floor(k.Y),
                (int)Math.Floor(beam.X),
                (int)Math.Floor(beam.Y),
                (int)(2.5 * at.Case.Nearness / _specification.Nearnesses[^1])
            );
        }
        return order.Select(i => (At: samples.Observations[i], Power: (double)powers[i])).DistinctBy(top => Cell(top.At)).Take(count);
    }

    private static double[] Variables(Layout layout) =>
        [.. Coordinates.Pack(layout.Positions), .. layout.Weights.Select(weight => weight.Real)];

    private static Direction Draw(Sector sector, bool isOnRim, RandomStream random)
    {
        isOnRim |= random.Uniform() < OnRim;
        if (sector.IsCone)
        {
            var radius = sector.Extent.X * (isOnRim ? 1 : Math.Sqrt(random.Uniform()));
            return Direction.FromSines(Point.Polar(radius, random.Uniform(0, Math.Tau)));
        }
        double Within(Weights.AngleRange range) =>
            range.Clamp(double.Lerp(range.From, range.To, isOnRim ? random.Uniform(-0.5, 1.5) : random.Uniform()));
        return new Bearing(Within(sector.Azimuths), Within(sector.Elevations)).Direction;
    }

    private NearSamples Draw(int count, int stream)
    {
        var (random, service) = (RandomStream.For(0, int.MinValue, stream), _specification.Service);
        var (scan, view) = (service.Scan.SeenBy(_specification.IsLine), _specification.View);
        double Towards(double other, double corner, double share) =>
            random.Uniform() < share ? corner : double.Lerp(other, corner, Math.Max(random.Uniform(-1, 1), 0));
        Observation? One()
        {
            var sort = random.Uniform();
            var (isApart, isOnRims) = (sort < Apart, sort > 1 - OnBothRims);
            var (steering, direction) = (
                _specification.IsScanned ? Draw(scan, isOnRims, random) : service.Beam,
                Draw(view, isOnRims, random)
            );
            if (isApart)
            {
                var (way, share) = (Point.Polar(1, random.Uniform(0, Math.Tau)), Math.Min(random.Uniform(0.3, 1.1), 1));
                Direction Pulled(Direction from, Point to) => Direction.FromSines(from.Sines + (to - from.Sines) * share);
                direction = Pulled(direction, view.Farthest(way));
                steering = _specification.IsScanned ? scan.Nearest(Pulled(steering, scan.Farthest(way * -1))) : steering;
            }
            var nearness = Towards(_specification.Nearnesses[0], _specification.Nearnesses[^1], isApart ? AtCorner / 2 : AtCorner);
            return Counted(
                new(direction, new(steering, Towards(service.Band.Low, service.Band.High, isApart || isOnRims ? 1 : AtCorner), nearness))
            );
        }
        return new([.. Enumerable.Range(0, count).Select(_ => One()).OfType<Observation>()], service);
    }

    private Observation? Counted(Observation near) =>
        _specification.Sidelobe(near) is { } direction ? near with { Direction = direction } : null;

    /// <summary>A step of so many lobe widths. A move of the case takes the direction along, so that it stays on its lobe.</summary>
    private Observation? Moved(Observation top, double step, bool withCase, RandomStream random)
    {
        var (service, (steering, frequency, nearness)) = (_specification.Service, top.Case);
        Point Aside(double size) => new Point(random.Uniform(-1, 1), _specification.IsCut ? 0 : random.Uniform(-1, 1)) * size;
        if (withCase && _specification.IsScanned && random.Below(3) == 0)
        {
            // With the direction on its rim, only this follows the steering's.
            var alone = Direction.FromSines(steering.Sines + Aside(step * _lobeWidth / frequency)).Unit();
            return Counted(top with { Case = top.Case with { Steering = service.Scan.SeenBy(_specification.IsLine).Nearest(alone) } });
        }
        var offset = top.Offset.Sines + Aside(step * _lobeWidth * (withCase ? 0.3 : 1));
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
