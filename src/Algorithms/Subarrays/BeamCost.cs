namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// The logarithm of the sidelobes' p-norm, plus a penalty on the beam's shape, for tiles whose pattern factorises. The main lobe's
/// edge moves with them, and so do the samples on it. For one thread.
/// </summary>
internal sealed class BeamCost(SubarrayJob job, SidelobeNorm sidelobes, int edgePoints)
{
    /// <summary>
    /// The steepest slope of the shape's penalty. Widening the beam gains about 0.4, and a cap keeps a limit that cannot be met
    /// from pushing tiles into each other.
    /// </summary>
    private const double FirmestShape = 3;

    private const double Difference = 1e-7;

    private readonly SidelobeRegion _seen = job.Seen;
    private readonly TileBeam _beam = new(job);
    private readonly Point[] _centres = new Point[job.Count],
        _edge = new Point[edgePoints];
    private readonly Point[] _turns = [.. Enumerable.Range(0, edgePoints).Select(i => Point.Polar(1, Math.PI * i / edgePoints))];

    /// <summary>
    /// Fixes the directions for a descent from this layout. Samples within so many times the main lobe are left to its edge.
    /// </summary>
    public void SetSamples(ReadOnlySpan<Sample> samples, Symmetric2 covariance, double clearance)
    {
        sidelobes.SetSamples(samples, SubarrayJob.Mainlobe(covariance) * (1 / (clearance * clearance)));
        var (axis, squeeze) = (covariance.MajorAxis, Math.Sqrt(Math.Max(covariance.Smaller, 0) / covariance.Larger));
        for (var i = 0; i < _edge.Length; i++)
            _edge[i] = new Point(_turns[i].X * Math.Max(squeeze, 0.01), _turns[i].Y).Turned(axis);
    }

    /// <summary>The variables are the centres' <see cref="Coordinates"/>. The shape's limits are drawn in by the margin.</summary>
    public double Evaluate(double[] x, int power, double stiffness, double margin, double[] gradient)
    {
        for (var k = 0; k < _centres.Length; k++)
            _centres[k] = Coordinates.At(x, _centres.Length, k);
        Array.Clear(gradient);
        var (norm, covariance) = (new RunningNorm(power, gradient), job.Covariance(_centres));
        sidelobes.AddTo(norm, x);
        AddEdge(norm, SubarrayJob.Mainlobe(covariance));
        return norm.Close() + Misshape(covariance, stiffness, margin, gradient);
    }

    private void AddEdge(RunningNorm norm, Symmetric2 mainlobe)
    {
        var (mean, count) = (Point.Mean(_centres), _centres.Length);
        var rate = Scalars.Square(Math.Tau / SubarrayJob.MainlobeEdge) / count;
        foreach (var bearing in _edge)
        {
            var q = bearing * (1 / Math.Sqrt(mainlobe.Form(bearing)));
            if (_seen.EvenWeight(q) is not (> 0 and var weight))
                continue;
            var level = Scalars.Square(weight * _beam.Amplitude(_centres, q));
            norm.Admit(level);
            if (norm.Share(level / norm.Peak) is not (> 0 and var share))
                continue;
            norm.Add(share);
            // A tile that moves outwards along q draws the edge in.
            var ofWeight = _seen.IsWeighted ? (1 - _seen.EvenWeight(q * (1 - Difference)) / weight) / Difference : 0;
            var inwards = (q.Dot(_beam.SlopeInDirection(_centres)) + ofWeight) * rate;
            for (var k = 0; k < count; k++)
                Coordinates.Add(norm.Gradient, count, k, q * (share * (_beam.SlopeInPhase(k) - inwards * q.Dot(_centres[k] - mean))));
        }
    }

    private double Misshape(Symmetric2 covariance, double stiffness, double margin, double[] gradient)
    {
        if (job is { MaxProduct: double.PositiveInfinity, MaxEccentricity: 1 })
            return 0;
        var (narrow, wide) = _beam.HalfPowerPoints(_centres, covariance);
        double narrowWidth = TileBeam.WidthAt(narrow.Length),
            wideWidth = TileBeam.WidthAt(wide.Length);
        var (product, eccentricity) = job.ShapeExcesses(narrowWidth, wideWidth);
        double penalty = 0,
            onProduct = Huber(product + margin),
            onEccentricity = Huber(eccentricity + margin);
        _beam.AddWidthSlopes(_centres, covariance, narrow, onProduct - onEccentricity, gradient);
        _beam.AddWidthSlopes(_centres, covariance, wide, onProduct + onEccentricity, gradient);
        return penalty;

        // Huber's function: quadratic at first, then linear.
        double Huber(double excess)
        {
            var slope = Math.Clamp(2 * stiffness * excess, 0, FirmestShape);
            penalty += slope > 0 ? slope * (excess - slope / (4 * stiffness)) : 0;
            return slope;
        }
    }
}
