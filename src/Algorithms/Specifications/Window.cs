using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Specifications;

/// <summary>A direction in one case, and the field there that counts as 1.</summary>
internal readonly record struct WindowSample(Observation At, double Wanted);

/// <summary>A box of azimuths, elevations and frequencies, at one steering, with a wanted level.</summary>
/// <param name="azimuth">The box's azimuths.</param>
/// <param name="elevation">Its elevations.</param>
/// <param name="service">The band and the beam.</param>
/// <param name="size">The array's extent, which sets how finely the box is sampled.</param>
/// <param name="wanted">The level that counts as 1, by azimuth.</param>
internal sealed class Window(AngleRange azimuth, AngleRange elevation, Service service, Point size, Func<double, double> wanted)
{
    private readonly double[] _low = [azimuth.From, elevation.From, service.Band.Low],
        _high = [azimuth.To, elevation.To, service.Band.High];

    public AngleRange Azimuth => azimuth;
    public AngleRange Elevation => elevation;

    public Func<double, double> Wanted => wanted;

    /// <summary>Whether, but for the element's slow pattern, the level depends on k = s·(u − u₀) alone.</summary>
    public bool DependsOnOffset { get; init; }

    /// <summary>The same angles at one frequency.</summary>
    public Window At(double frequency) => new(azimuth, elevation, service with { Band = new(frequency, frequency) }, size, wanted);

    public double Count(double perLobe) => Steps(perLobe).Aggregate(1.0, (product, steps) => product * (steps + 1));

    public IEnumerable<WindowSample> Samples(double perLobe) => Places(Steps(perLobe)).Select(Sample);

    /// <summary>An array's highest field over the wanted one, relative to its beam, and where that is.</summary>
    public (WindowSample Sample, double Level) Highest(DrivenArray array) => Tops(array, 1)[0];

    /// <summary>Its tops that reach a share of that.</summary>
    public List<(WindowSample Sample, double Level)> Tops(DrivenArray array, double share)
    {
        CasePattern? last = null;
        double Field(Observation seen) => Math.Sqrt((last = last?.Case == seen.Case ? last : array.In(seen.Case)).Level(seen.Direction));
        return Extremes(Field, share: share);
    }

    /// <summary>The true tops of a field over the wanted one that reach a share of the highest, or with a negative sign its dips.</summary>
    public List<(WindowSample Sample, double Level)> Extremes(Func<Observation, double> field, int sign = 1, double share = 1)
    {
        var steps = Steps(elevation.From == elevation.To ? 8 : 4);
        double[][] places = [.. Places(steps)];
        double Level(double[] place)
        {
            var sample = Sample(place);
            return Math.Pow(field(sample.At) / sample.Wanted + 1e-150, sign);
        }
        var levels = Array.ConvertAll(places, Level);
        int[] strides = [(steps[1] + 1) * (steps[2] + 1), steps[2] + 1, 1];
        bool IsTop(int i) =>
            Enumerable
                .Range(0, 3)
                .All(axis =>
                    i / strides[axis] % (steps[axis] + 1) is var at
                    && (at == 0 || levels[i - strides[axis]] < levels[i])
                    && (at == steps[axis] || levels[i + strides[axis]] <= levels[i])
                );
        var floor = 0.7 * share * levels.Max();
        var tops = Enumerable
            .Range(0, places.Length)
            .Where(i => levels[i] >= floor && IsTop(i))
            .Select(i => Climb(places[i], steps, Level))
            .ToList();
        floor = share * tops.Max(top => top.Level);
        return
        [
            .. tops.Where(top => top.Level >= floor)
                .OrderByDescending(top => top.Level)
                .Select(top => (Sample(top.Place), Math.Pow(top.Level, sign))),
        ];
    }

    /// <summary>
    /// A narrow window under a deep limit has lobes much narrower than the array's own, so each side gets a few steps more.
    /// </summary>
    private int[] Steps(double perLobe)
    {
        var (width, height) = (Math.Max(size.X, 4) * service.Band.High, Math.Max(size.Length, 4) * service.Band.High);
        double[] lobes =
        [
            double.DegreesToRadians(_high[0] - _low[0]) * (DependsOnOffset ? Math.Min(width, SweptWidth) : width),
            double.DegreesToRadians(_high[1] - _low[1]) * height,
            (_high[2] - _low[2]) * size.Length * (1 + service.Steer.Length),
        ];
        return
        [
            .. lobes.Select((count, axis) => _high[axis] == _low[axis] ? 0 : (int)Math.Ceiling((count + (axis < 2 ? 1 : 0.25)) * perLobe)),
        ];
    }

    /// <summary>
    /// The band sweeps k at each azimuth, so azimuths need only be near enough for those sweeps to overlap, and to follow the element.
    /// This is the width of the array that would be sampled so.
    /// </summary>
    private double SweptWidth
    {
        get
        {
            var (from, to, beam) = (Scalars.SinDegrees(azimuth.From), Scalars.SinDegrees(azimuth.To), service.Steer.X);
            var nearest = Math.Abs(Math.Clamp(beam, from, to) - beam);
            return Math.Max(1 / (nearest * (_high[2] / _low[2] - 1)), 8);
        }
    }

    private IEnumerable<double[]> Places(int[] steps) =>
        from a in Scalars.Spaced(_low[0], _high[0], steps[0] + 1)
        from e in Scalars.Spaced(_low[1], _high[1], steps[1] + 1)
        from s in Scalars.Spaced(_low[2], _high[2], steps[2] + 1)
        select new[] { a, e, s };

    private WindowSample Sample(double[] place) =>
        new(new Observation(new Bearing(place[0], place[1]).Direction, new Case(service.Beam, place[2])), wanted(place[0]));

    /// <summary>Compass search within the box.</summary>
    private (double[] Place, double Level) Climb(double[] place, int[] steps, Func<double[], double> level)
    {
        Cancellation.Check();
        var best = level(place);
        for (var (share, turns) = (0.5, 0); share > 0.004 && turns < 200; turns++)
        {
            var before = best;
            for (var move = 0; move < 6; move++)
            {
                var (axis, next) = (move / 2, place.ToArray());
                next[axis] = Math.Clamp(
                    place[axis] + (move % 2 * 2 - 1) * share * (_high[axis] - _low[axis]) / Math.Max(steps[axis], 1),
                    _low[axis],
                    _high[axis]
                );
                if (next[axis] != place[axis] && level(next) is var reached && reached > best)
                    (place, best) = (next, reached);
            }
            share /= best > before ? 1 : 2;
        }
        return (place, best);
    }
}
