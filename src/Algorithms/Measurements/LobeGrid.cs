namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The samples of a u-v grid that are worth climbing from, and which of them have been.</summary>
internal sealed class LobeGrid
{
    /// <summary>The share of a ridge's top that the nearest sample has, at the exact density.</summary>
    public const double RidgeLoss = 0.9;

    private readonly List<Lobe> _peaks = [],
        _ridges = [];
    private readonly HashSet<(int U, int V)> _visited = [];
    private readonly Point _step;

    public LobeGrid(Layout layout, SidelobeRegion region, Point step, double beamPower, double floor)
    {
        _step = step;
        int uSteps = (int)(region.Reach.Extent.X / step.X) + 2,
            vSteps = (int)(region.Reach.Extent.Y / step.Y) + 2;
        // Real weights give F(−q) = F(q)*, so half the plane holds every level.
        var firstRow = region.IsEven && layout.IsReal ? -1 : -uSteps;
        var u = Enumerable.Range(firstRow, uSteps - firstRow + 1).Select(i => i * step.X).ToArray();
        double[] before = new double[2 * vSteps + 1],
            middle = new double[2 * vSteps + 1];
        // The highest peak may be the beam, but the second is a sidelobe, so ridges well below it need not be kept.
        double highest = 0,
            second = 0,
            least = floor * beamPower;
        // A sample that no weight could raise to the floor is neither a top nor above one.
        var negligible = least == 0 ? 0 : least / Scalars.Square(region.Map?.Largest ?? 1);
        foreach (var (row, after) in GridPattern.Rows(layout, u, step.Y, vSteps).Index())
        {
            for (var j = 0; region.IsWeighted && j < after.Length; j++)
                after[j] *= after[j] < negligible ? 0 : Scalars.Square(region.Weight(new Point(u[row], (j - vSteps) * step.Y)));
            for (var j = 1; row >= 2 && j < 2 * vSteps; j++)
            {
                var power = middle[j];
                if (power < least)
                    continue;
                bool topsV = power > middle[j - 1] && power >= middle[j + 1],
                    topsU = power > before[j] && power >= after[j];
                var isPeak =
                    topsU && topsV && power > before[j - 1] && power > before[j + 1] && power >= after[j - 1] && power >= after[j + 1];
                if (!isPeak && !((topsU || topsV) && power >= RidgeLoss * second))
                    continue;
                var sample = new Lobe(new Point(u[row - 1], (j - vSteps) * step.Y), power / beamPower);
                var isInside = region.Contains(sample.Direction);
                if (isInside || (isPeak && IsNearReach(region.Reach, sample.Direction)))
                    (isPeak ? _peaks : _ridges).Add(sample);
                if (isPeak && isInside)
                    (highest, second) = (Math.Max(highest, power), Math.Max(second, Math.Min(highest, power)));
            }
            (before, middle) = (middle, before);
            after.CopyTo(middle, 0);
        }
    }

    /// <summary>Samples above their eight neighbours, highest first. Those just outside the region may belong to a top inside it.</summary>
    public IEnumerable<Lobe> Peaks => _peaks.OrderByDescending(sample => sample.Power);

    /// <summary>
    /// Samples above their neighbours along one axis, highest first. A level ridge across the grid can have tops with no peak near.
    /// </summary>
    public IEnumerable<Lobe> Ridges => _ridges.OrderByDescending(sample => sample.Power);

    public void Visit(Lobe place) => _visited.Add(Cell(place));

    /// <summary>Whether no climb has begun or ended within a step of this sample.</summary>
    public bool IsNew(Lobe sample)
    {
        var (u, v) = Cell(sample);
        return !Enumerable.Range(0, 9).Any(k => _visited.Contains((u + k / 3 - 1, v + k % 3 - 1)));
    }

    private bool IsNearReach(Reach reach, Point k) =>
        reach.Contains(k - new Point(Math.Clamp(k.X, -_step.X, _step.X), Math.Clamp(k.Y, -_step.Y, _step.Y)) * 1.5);

    private (int U, int V) Cell(Lobe place) => ((int)Math.Round(place.Direction.X / _step.X), (int)Math.Round(place.Direction.Y / _step.Y));
}
