namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// A minimax descent on the true tops of the lobes. Each round finds them again and keeps the earlier ones, so that a lobe
/// cannot escape by moving, and the anneal's grid keeps new lobes from rising unseen.
/// </summary>
internal sealed class TilePolish(SubarrayJob job, TileSamples samples)
{
    private const int EdgePoints = 96,
        RoundsRemembered = 5,
        Evaluations = 120;

    /// <summary>Holds each round near its start, where the tops that it knows are still the tops.</summary>
    private const double Tether = 0.3;

    private static readonly int[] Powers = [256, 512, 512, 1024, 1024, 2048, 2048, 4096, 4096, 8192, 8192, 16384];

    private readonly TileCost _cost = new(job, SidelobeNorm.Create<double>(null, job.Count), EdgePoints);

    public RankedTiles Improve(RankedTiles start)
    {
        var best = start;
        var x = Coordinates.Pack(start.Layout.Centres);
        var remembered = new List<Sample[]>();
        foreach (var power in Powers)
        {
            var centres = Coordinates.Unpack(x, job.Count);
            remembered.Add([
                .. new Sidelobes(job.Elements(centres), job.Region(centres))
                    .Highest(0.45)
                    .Take(150 + 4 * job.Count)
                    .Select(lobe => job.Sample(lobe.Direction)),
            ]);
            var covariance = job.Covariance(centres);
            var everywhere = samples.Above(0.9 * Scalars.FromAmplitudeDb(best.Layout.Figures.SidelobeDb), covariance);
            _cost.SetSamples(
                [.. everywhere, .. remembered.TakeLast(RoundsRemembered).SelectMany(tops => tops)],
                covariance,
                clearance: 1.01
            );
            double[] anchor = [.. x];
            Lbfgs.Minimise((at, gradient) => Tethered(at, anchor, power, gradient), x, Evaluations, 0.005, memory: 30, tolerance: 1e-9);
            if (RankedTiles.Admit(job, Coordinates.Unpack(x, job.Count)) is { } ranked && ranked.Cost < best.Cost)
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
