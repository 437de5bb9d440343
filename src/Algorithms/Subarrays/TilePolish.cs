namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// A minimax descent on the true tops of the lobes. Each round finds them again and keeps the earlier ones, so that a lobe
/// cannot escape by moving. The main lobe's edge and the beamwidths move with the tiles, so the gradient is numerical.
/// </summary>
internal sealed class TilePolish(SubarrayJob job)
{
    private const int EdgePoints = 32, RoundsRemembered = 5;
    private const double Difference = 1e-7;
    private static readonly int[] Powers = [64, 64, 128, 128, 256, 256, 512, 512, 1024, 1024, 2048, 2048, 4096, 4096];

    private readonly TileBeam _beam = new(job);
    private readonly Point[] _edge = [.. Enumerable.Range(0, EdgePoints).Select(i => Point.Polar(1, Math.PI * i / EdgePoints))];

    // Rows: u, v, tile power, field (two rows), and one tile's phasors (two rows). The first columns lie on the main lobe's edge.
    private Dense<double> _samples = new(7, 1);

    public RankedTiles Improve(RankedTiles start)
    {
        var best = start;
        var x = Coordinates.Pack(start.Layout.Centres);
        var remembered = new List<Point[]>();
        var evaluations = Math.Clamp(20_000 / (job.Count * job.Count), 2, 40);
        foreach (var power in Powers)
        {
            var centres = Coordinates.Unpack(x, job.Count);
            remembered.Add([.. new Sidelobes(job.Elements(centres), job.Region(centres), 5).Highest(0.45)
                .Select(lobe => lobe.Direction).Where(top => job.Region(centres).Mainlobe?.Form(top) > 1.001).Take(150)]);
            Sample([.. remembered.TakeLast(RoundsRemembered).SelectMany(tops => tops)]);
            double[] anchor = [.. x];
            Lbfgs.Minimise((at, gradient) => WithGradient(y => Cost(y, anchor, power), at, gradient), x, evaluations, 0.005, memory: 30);
            centres = Coordinates.Unpack(x, job.Count);
            if (centres.Index().All(tile => job.Admits(centres, tile.Item, tile.Index)) && RankedTiles.Measure(job, centres) is var ranked && ranked.Cost < best.Cost)
                best = ranked;
        }
        return best;
    }

    private static double WithGradient(Func<double[], double> cost, double[] x, double[] gradient)
    {
        var value = cost(x);
        for (var i = 0; i < x.Length; i++)
        {
            var kept = x[i];
            x[i] += Difference;
            gradient[i] = (cost(x) - value) / Difference;
            x[i] = kept;
        }
        return value;
    }

    private void Sample(Point[] tops)
    {
        _samples = new Dense<double>(7, EdgePoints + tops.Length);
        for (var i = 0; i < tops.Length; i++)
            Set(EdgePoints + i, tops[i]);
    }

    private void Set(int column, Point direction) => (_samples[0, column], _samples[1, column], _samples[2, column]) =
        (direction.X, direction.Y, direction.Length <= job.Radius * (1 + 1e-9) ? Scalars.Square(job.Tile.Factor(direction) / job.Count) : 0);

    private double Cost(double[] x, double[] anchor, int power)
    {
        var centres = Coordinates.Unpack(x, job.Count);
        var covariance = job.Covariance(centres);
        var mainlobe = SubarrayJob.Mainlobe(covariance);
        for (var i = 0; i < EdgePoints; i++)
            Set(i, _edge[i] * (1 / Math.Sqrt(mainlobe.Form(_edge[i]))));
        // Penalties act a little inside each limit, far enough that the sidelobes' pull cannot drag the layout across it.
        double stiffness = 20.0 * power, margin = 1 / stiffness, violations = 0, drift = 0;
        for (var k = 0; k < centres.Length; k++)
        {
            violations += Scalars.Square(job.Aperture.Overhang(Box.Centred(centres[k], job.Tile.Footprint + new Point(2 * margin, 2 * margin))));
            drift += (centres[k] - Coordinates.At(anchor, centres.Length, k)).LengthSquared;
            for (var other = 0; other < k; other++)
                violations += Scalars.Square(Math.Max(0, job.Tile.Overlap(centres[k] - centres[other]) + margin));
        }
        var (narrow, wide) = _beam.Widths(centres, covariance);
        violations += Scalars.Square(job.ShapeExcess(narrow, wide, 2 * margin));
        return LogNorm(centres, power) + stiffness * violations + 0.3 * drift;
    }

    private double LogNorm(Point[] centres, int power)
    {
        Span<double> re = _samples.PaddedRow(3), im = _samples.PaddedRow(4), cos = _samples.PaddedRow(5), sin = _samples.PaddedRow(6);
        re.Clear();
        im.Clear();
        foreach (var centre in centres)
        {
            Phasors.Fill(_samples.PaddedRow(0), centre.X, _samples.PaddedRow(1), centre.Y, cos, sin);
            Vectors.AddScaled(re, 1, cos);
            Vectors.AddScaled(im, 1, sin);
        }
        double peak = 1e-30, sum = 0;
        var envelope = _samples.Row(2);
        for (var i = 0; i < envelope.Length; i++)
            peak = Math.Max(peak, re[i] = (re[i] * re[i] + im[i] * im[i]) * envelope[i]);
        var floor = peak * Math.Pow(1e-16, 2.0 / power);
        foreach (var level in re[..envelope.Length])
        {
            var share = level > floor ? level / peak : 0;
            for (var exponent = 2; exponent < power; exponent *= 2)
                share *= share;
            sum += share;
        }
        return Math.Log(Math.Max(sum, 1)) / power + Math.Log(peak) / 2;
    }
}
