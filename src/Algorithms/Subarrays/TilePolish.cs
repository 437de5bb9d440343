namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// A minimax descent on the true tops of the lobes. Each round finds them again and keeps the earlier ones, so that a lobe
/// cannot escape by moving, and the anneal's grid keeps new lobes from rising unseen.
/// </summary>
internal sealed class TilePolish(SubarrayJob job, TileSamples samples)
{
    private const int RoundsRemembered = 5,
        Evaluations = 120;

    /// <summary>Holds each round near its start, where the tops that it knows are still the tops.</summary>
    private const double Tether = 0.3;

    private static readonly int[] Powers = [256, 512, 512, 1024, 1024, 2048, 2048, 4096, 4096, 8192, 8192, 16384];

    private readonly TileCost _cost = new(job, samples, isPolish: true);

    public RankedTiles Improve(RankedTiles start)
    {
        var best = start;
        var x = _cost.Variables(start.Poses);
        var remembered = new List<Sample[]>();
        foreach (var power in Powers)
        {
            var poses = _cost.PosesAt(x);
            remembered.Add([
                .. new Sidelobes(job.Elements(poses), job.Region(poses))
                    .Highest(0.45)
                    .Take(150 + 4 * job.Count)
                    .Select(lobe => job.Radiating.Sample(lobe.Direction)),
            ]);
            var floor = 0.9 * Scalars.FromAmplitudeDb(best.Layout.Figures.SidelobeDb);
            _cost.SetSamples(poses, floor, clearance: 1.01, [.. remembered.TakeLast(RoundsRemembered).SelectMany(tops => tops)]);
            double[] anchor = [.. x];
            Lbfgs.Minimise((at, gradient) => Tethered(at, anchor, power, gradient), x, Evaluations, 0.005, memory: 30, tolerance: 1e-9);
            if (RankedTiles.Admit(job, _cost.PosesAt(x)) is { } ranked && ranked.Cost < best.Cost)
                best = ranked;
        }
        return best;
    }

    private double Tethered(double[] x, double[] anchor, int power, double[] gradient)
    {
        var cost = _cost.Evaluate(x, power, 20.0 * power, gradient);
        for (var i = 0; i < x.Length; i++)
        {
            cost += Tether * Scalars.Square(x[i] - anchor[i]);
            gradient[i] += 2 * Tether * (x[i] - anchor[i]);
        }
        return cost;
    }
}
