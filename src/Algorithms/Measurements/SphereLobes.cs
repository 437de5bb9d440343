namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// The lobes of an array with heights, whose pattern is not separable. Directions within a cap are sampled on a grid that
/// keeps angles from the cap's centre, and the high samples are climbed by compass search.
/// </summary>
internal sealed class SphereLobes(SpatialArray array, Direction centre, double cap, double oversampling)
{
    private const double SamplingLoss = 0.4;
    private const int MostClimbs = 2000;

    private readonly Pattern _pattern = new(array.Layout, array.Heights);
    private readonly double _step = 1 / (oversampling * Math.Max(array.Extent, 4));
    private readonly (Direction First, Direction Second) _tangents = centre.Tangents();

    /// <summary>The strongest direction; of equal ones, the nearest to the centre.</summary>
    public Direction Beam()
    {
        var tops = Tops(_ => true, _ => true);
        var highest = tops.Select(top => top.Power).DefaultIfEmpty().Max();
        return tops.Where(top => top.Power >= 0.999 * highest)
            .Select(top => top.At)
            .OrderBy(at => at.AngleTo(centre))
            .FirstOrDefault(centre);
    }

    /// <summary>The highest lobe but the one at the centre, which ends at the given angle or else at its first minimum.</summary>
    public (Direction At, double Power)? Sidelobe(double? mainlobeAngle) =>
        Tops(direction => !(direction.AngleTo(centre) < mainlobeAngle), top => mainlobeAngle is not null || !OnMainlobe(top))
            is [_, ..] tops
            ? tops.MaxBy(top => top.Power)
            : null;

    public double Power(Direction direction) => _pattern.Field(direction.U, direction.V, direction.W).Power();

    private bool OnMainlobe(Direction top)
    {
        var (angle, across) = (top.AngleTo(centre), top - centre * top.Dot(centre));
        var (tangent, lowest, reached) = (across.Length > 1e-9 ? across.Unit() : _tangents.First, double.PositiveInfinity, Power(top));
        for (var along = 0.0; along < angle && lowest >= reached * (1 - 1e-6); along += _step / 4)
            lowest = along < _step && Power(centre) < reached ? lowest : Math.Min(lowest, Power(centre.Towards(tangent, along)));
        return lowest >= reached * (1 - 1e-6);
    }

    private List<(Direction At, double Power)> Tops(Func<Direction, bool> allowed, Func<Direction, bool> counts)
    {
        var half = (int)(cap / _step) + 1;
        double[] before = new double[2 * half + 3],
            middle = new double[2 * half + 3];
        var peaks = new List<(Direction At, double Power)>();
        for (var i = -half; i <= half + 1; i++)
        {
            var after = new double[middle.Length];
            for (var j = -half; j <= half; j++)
                after[half + 1 + j] = double.Hypot(i, j) * _step <= cap ? Counted(At(i, j)) : 0;
            for (var j = 1; j < middle.Length - 1; j++)
            {
                if (
                    middle[j] > Math.Max(Math.Max(middle[j - 1], before[j - 1]), Math.Max(before[j], before[j + 1]))
                    && middle[j] >= Math.Max(Math.Max(middle[j + 1], after[j - 1]), Math.Max(after[j], after[j + 1]))
                )
                {
                    peaks.Add((At(i - 1, j - half - 1), middle[j]));
                }
            }
            (before, middle) = (middle, after);
        }
        var (tops, best) = (new List<(Direction At, double Power)>(), 0.0);
        foreach (
            var peak in peaks.OrderByDescending(peak => peak.Power).Take(MostClimbs).TakeWhile(peak => peak.Power >= SamplingLoss * best)
        )
        {
            if (Climb(peak.At, peak.Power, Counted) is var top && !counts(top.At))
                continue;
            tops.Add(top);
            best = Math.Max(best, top.Power);
        }
        return tops;

        double Counted(Direction direction) =>
            (direction.W >= 0 || array.Shape == ArrayShape.Volume) && direction.Dot(centre) >= Math.Cos(cap) - 1e-15 && allowed(direction)
                ? Power(direction)
                : 0;
    }

    private Direction At(int i, int j) =>
        i == 0 && j == 0 ? centre : centre.Towards((_tangents.First * i + _tangents.Second * j).Unit(), double.Hypot(i, j) * _step);

    private (Direction At, double Power) Climb(Direction at, double power, Func<Direction, double> counted)
    {
        // The compass turns a little each time, so that it can follow an edge of the region in any direction.
        for (var (reach, turn) = (_step / 2, 0); reach > _step * 1e-4 && turn < 200; turn++)
        {
            var (first, second) = at.Tangents();
            var next = Enumerable
                .Range(0, 8)
                .Select(k => Point.Polar(1, Math.Tau * k / 8 + 0.3 * turn))
                .Select(way => at.Towards(first * way.X + second * way.Y, reach))
                .Select(trial => (At: trial, Power: counted(trial)))
                .MaxBy(trial => trial.Power);
            if (next.Power > power)
                (at, power) = next;
            else
                reach *= 0.6;
        }
        return (at, power);
    }
}
