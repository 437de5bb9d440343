namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>One anneal: single tiles move, and the cost is the sampled sidelobe in dB plus a penalty on the beam's shape.</summary>
internal sealed class TileAnnealer(SubarrayJob job, TileGrid grid, RandomStream random)
{
    /// <summary>Decibels per unit of relative width. Widening the beam by 10% gains well under one.</summary>
    private const double ShapePenalty = 10;

    private const double Hottest = 0.2, Coldest = 0.05;

    private readonly TileScorer _scorer = new(grid, job.Count);
    private readonly TileBeam _beam = new(job);

    public static int Moves(SubarrayJob job) => (int)Math.Clamp(Math.Min(6000.0 * job.Count, 4e10 / (job.Count * AnnealingSearch.Lobes(job))), 2000, 400_000);

    public RankedTiles Run()
    {
        var (centres, moves) = (Scattered(), Moves(job));
        double cost = Cost(centres, double.PositiveInfinity), bestCost = cost;
        Point[] best = [.. centres];
        // With many tiles, one move changes the level less, so the temperatures scale down.
        var temperature = Hottest * Math.Min(1, Math.Sqrt(8.0 / job.Count));
        var cooling = Math.Pow(Coldest / Hottest, 1.0 / moves);
        for (var move = 0; move < moves; move++, temperature *= cooling)
        {
            var k = random.Below(centres.Length);
            var (from, to) = (centres[k], Proposal(centres, k));
            if (!job.Admits(centres, to, k))
                continue;
            // Drawing the threshold first lets the scorer give up on a move as soon as it is lost.
            var threshold = cost - temperature * Math.Log(1 - random.Uniform());
            centres[k] = to;
            var trial = Cost(centres, threshold);
            if (trial > threshold)
            {
                centres[k] = from;
            }
            else if ((cost = trial) < bestCost)
            {
                bestCost = cost;
                centres.CopyTo(best, 0);
            }
        }
        return RankedTiles.Measure(job, best);
    }

    private Point Proposal(Point[] centres, int k)
    {
        var footprint = job.Tile.Footprint;
        switch (random.Below(8))
        {
            case 0:
                return job.Aperture.Bounds.Draw(random);
            case 1:
                // Good layouts have tiles that touch, which a random jump would hardly ever find.
                var (along, side) = (random.Uniform(-1, 1), 2 * random.Below(2) - 1);
                return random.Pick(centres) + (random.Below(2) == 0
                    ? new Point(side * footprint.X, along * footprint.Y)
                    : new Point(along * footprint.X, side * footprint.Y));
            default:
                var reach = 0.04 * Math.Exp(3.5 * random.Uniform());
                var step = new Point(random.Uniform(-reach, reach), random.Uniform(-reach, reach));
                return centres[k] + random.Below(4) switch { 0 => step with { X = 0 }, 1 => step with { Y = 0 }, _ => step };
        }
    }

    /// <summary>The cost, or infinity as soon as it is known to pass the threshold.</summary>
    private double Cost(Point[] centres, double threshold)
    {
        var covariance = job.Covariance(centres);
        var narrowest = Scalars.Square(double.RadiansToDegrees(TileBeam.EarliestCrossing / Math.PI)) / Math.Sqrt(covariance.Determinant);
        var certain = narrowest > job.MaxProduct && narrowest < 1000 ? ShapePenalty * Math.Log(narrowest / job.MaxProduct) : 0;
        var limit = Scalars.FromPowerDb(threshold - certain);
        var power = _scorer.Peak(centres, SubarrayJob.Mainlobe(covariance), limit);
        if (power > limit)
            return double.PositiveInfinity;
        if (job is { MaxProduct: double.PositiveInfinity, MaxEccentricity: 1 })
            return Scalars.PowerDb(power);
        var (narrow, wide) = _beam.Widths(centres, covariance);
        return Scalars.PowerDb(power) + ShapePenalty * job.ShapeExcess(narrow, wide);
    }

    /// <summary>Random tiles in a random part of the aperture, or the compact packing if those will not fit.</summary>
    private Point[] Scattered()
    {
        var (bounds, centres) = (job.Aperture.Bounds, new Point[job.Count]);
        var window = Box.Centred(bounds.Centre, bounds.Size * random.Uniform(0.3, 1));
        for (int placed = 0, attempt = 0; attempt < 400 * job.Count; attempt++)
        {
            centres[placed] = (attempt < 100 * job.Count ? window : bounds).Draw(random);
            if (job.Admits(centres.AsSpan(0, placed), centres[placed]) && ++placed == job.Count)
                return centres;
        }
        return TilePacking.Compact(job);
    }
}
