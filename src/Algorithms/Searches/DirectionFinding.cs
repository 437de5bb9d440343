using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Algorithms.Searches;

/// <summary>Gupta et al., section V: the Bayesian Cramér-Rao bound, and the error of the maximum-likelihood estimator.</summary>
/// <remarks>Sources lie in the cap, and in the view if there is one. A view without elevation stands for a line.</remarks>
internal sealed class DirectionFinding(Point[] positions, DoaSettings settings, Sector? view = null)
{
    private const int TrialsPerUnit = 100;
    private const double Oversampling = 4;

    private readonly double _radius = Scalars.SinDegrees(settings.CapDegrees),
        _capCosine = double.CosPi(settings.CapDegrees / 180);
    private readonly double _step = 1 / (Oversampling * Math.Max(Box.Around(positions).LongerSide, 4));

    private bool IsLine => view?.Elevation == 0;

    /// <summary>The paper's J_P, the mean of 1/cos⁴θ over the cap: 1.3425 for 30°.</summary>
    public double PriorInformation => (Math.Pow(_capCosine, -3) - 1) / (3 * (1 - _capCosine));

    /// <summary>
    /// The lowest SNR from which on the RMSE stays within 1 dB of the bound. A bound that passes the view's narrower half-width says
    /// nothing, since any guess in view would meet it.
    /// </summary>
    public static double? Threshold(IEnumerable<DoaPoint> curve, double halfWidth = 1) =>
        curve
            .OrderByDescending(point => point.SnrDb)
            .TakeWhile(point => point.Rmse <= point.RmseBound * Scalars.FromAmplitudeDb(1) && point.RmseBound < halfWidth)
            .Min(point => (double?)point.SnrDb);

    /// <summary>J_F, from eq. 5.</summary>
    public static Symmetric2 Information(Point[] positions, double snrDb) =>
        Symmetric2.Covariance(positions) * (2 * Math.Tau * Math.Tau * positions.Length * Scalars.FromPowerDb(snrDb));

    /// <summary>(J_F + J_P)⁻¹. A line makes no error in v.</summary>
    public Symmetric2 Bound(double snrDb) =>
        (Information(positions, snrDb) + new Symmetric2(PriorInformation, 0, PriorInformation)).Inverse() is var bound && IsLine
            ? new(bound.Xx, 0, 0)
            : bound;

    public DoaPoint[] Curve(Symmetric2[] errors) =>
        [
            .. settings.SnrsDb.Zip(errors, (snr, error) =>
                new DoaPoint(
                    snr,
                    Math.Sqrt(error.Trace),
                    Math.Sqrt(Bound(snr).Trace),
                    Math.Sqrt(Math.Max(error.Determinant, 0)),
                    Math.Sqrt(Bound(snr).Determinant)
                )
            ),
        ];

    /// <summary>Ends with the mean error covariance at each SNR.</summary>
    public Stage<Symmetric2[]> MonteCarlo() => Mean("direction finding", (snr, random) => Symmetric2.Outer(Error(snr, random)));

    /// <summary>
    /// Ends with the share of trials, at each SNR, in which a source and a weaker one are both found within half a main lobe.
    /// </summary>
    public Stage<double[]> TwoTargets(double weakerDb, Point mainlobe) =>
        Mean("two targets", (snr, random) =>
                new Symmetric2(FindsBoth(snr, weakerDb, SidelobeRegion.Ellipse(mainlobe), random) ? 1 : 0, 0, 0)
            )
            .Within(means => Array.ConvertAll(means, mean => mean.Xx));

    private Stage<Symmetric2[]> Mean(string name, Func<double, RandomStream, Symmetric2> trialAt)
    {
        var snrs = settings.SnrsDb;
        return Stage.Fold(
            name,
            snrs.Length * ((settings.Trials + TrialsPerUnit - 1) / TrialsPerUnit),
            Run,
            () => new Symmetric2[snrs.Length],
            (sums, part) => sums[part.Snr] += part.Sum,
            sums => sums.Select(sum => sum * (1.0 / settings.Trials)).ToArray()
        );

        ErrorSum Run(Unit unit)
        {
            var (batch, snr) = Math.DivRem(unit.Index, snrs.Length);
            var sum = default(Symmetric2);
            for (var trial = batch * TrialsPerUnit; trial < Math.Min((batch + 1) * TrialsPerUnit, settings.Trials); trial++)
                sum += trialAt(snrs[snr], unit.Random);
            return new ErrorSum(snr, sum);
        }
    }

    private bool IsInView(Point direction) => view?.Contains(direction) != false;

    private Point Source(RandomStream random) =>
        view is null || (view.IsRound && view.Extent.X >= _radius)
            ? Point.Polar(Math.Sqrt(1 - Scalars.Square(random.Uniform(_capCosine, 1))), random.Uniform(0, Math.Tau))
            : Enumerable
                .Range(0, 1000)
                .Select(_ =>
                    Box.Centred(default, new Point(Math.Min(view.Extent.X, _radius), Math.Min(view.Extent.Y, _radius)) * 2).Draw(random)
                )
                .FirstOrDefault(direction => direction.Length <= _radius && IsInView(direction));

    /// <summary>Each source is estimated from what is left once the other's echo is taken out, in turn (Li and Stoica's RELAX).</summary>
    private bool FindsBoth(double snrDb, double weakerDb, Symmetric2 mainlobe, RandomStream random)
    {
        var strong = Source(random);
        var weak = Enumerable.Range(0, 100).Select(_ => Source(random)).FirstOrDefault(other => mainlobe.Form(other - strong) >= 1, strong);
        var (echo, noise) = (Scalars.FromAmplitudeDb(-weakerDb) * Phasors.Of(random.Uniform()), Scalars.FromAmplitudeDb(-snrDb));
        var snapshot = Array.ConvertAll(positions, p =>
            Phasors.Of(-p.Dot(strong)) + echo * Phasors.Of(-p.Dot(weak)) + noise * random.ComplexNormal()
        );
        var found = new (Point Direction, Complex Amplitude)[2];
        for (var turn = 0; turn < 4; turn++)
        {
            var (direction, amplitude) = found[1 - turn % 2];
            var rest = new Layout(positions, [.. positions.Zip(snapshot, (p, value) => value - amplitude * Phasors.Of(-p.Dot(direction)))]);
            var estimate = Estimate(rest);
            found[turn % 2] = (estimate, new Pattern(rest).Field(estimate.X, estimate.Y) / positions.Length);
        }
        bool Match(Point first, Point second) =>
            mainlobe.Form(found[0].Direction - first) < 0.25 && mainlobe.Form(found[1].Direction - second) < 0.25;
        return Match(strong, weak) || Match(weak, strong);
    }

    private Point Error(double snrDb, RandomStream random)
    {
        var source = Source(random);
        var noise = Scalars.FromAmplitudeDb(-snrDb);
        // With the conjugated snapshot as its weights, the array's pattern is the likelihood.
        return Estimate(new Layout(positions, [.. positions.Select(p => Phasors.Of(-p.Dot(source)) + noise * random.ComplexNormal())]))
            - source;
    }

    /// <summary>Climbs off the grid from the highest samples, and slides along the cap's rim where a lobe's top lies outside.</summary>
    private Point Estimate(Layout matched)
    {
        var half = (int)(_radius / _step) + 1;
        var axis = Scalars.Spaced(-half * _step, half * _step, 2 * half + 1);
        var high = Math.Min(half, view is null ? half : (int)Math.Ceiling(view.Extent.Y / _step));
        var samples = new List<Lobe>();
        var highest = 0.0;
        foreach (var (i, row) in GridPattern.Rows(matched, axis, _step, high).Index())
        {
            for (var j = 0; j < row.Length; j++)
            {
                if (
                    row[j] < 0.75 * highest
                    || new Point(axis[i], axis[j + half - high]) is var at && (at.Length > _radius + _step || !IsInView(at))
                )
                    continue;
                samples.Add(new Lobe(at, row[j]));
                highest = at.Length <= _radius ? Math.Max(highest, row[j]) : highest;
            }
        }
        var pattern = new Pattern(matched);
        var climbed = new List<Point>();
        var best = new Lobe(default, -1);
        foreach (var sample in samples.Where(sample => sample.Power >= 0.75 * highest).OrderByDescending(sample => sample.Power))
        {
            if (climbed.Exists(start => (start - sample.Direction).Length < 2.5 * _step))
                continue;
            climbed.Add(sample.Direction);
            var (top, power) = IsLine ? AlongLine(pattern, sample.Direction.X) : pattern.Climb(sample.Direction, _step);
            if (!IsInView(top))
            {
                var (from, way) = (sample.Direction, top - sample.Direction);
                top = from + way * Scalars.Bisect(share => IsInView(from + way * share), 0, 1, 20);
                power = pattern.Power(top);
            }
            else if (top.Length > _radius)
            {
                double bearing = Math.Atan2(top.Y, top.X),
                    arc = Math.Min(3 * _step / _radius, Math.PI);
                (bearing, power) = Scalars.Maximise(angle => pattern.Power(Point.Polar(_radius, angle)), bearing - arc, bearing + arc);
                top = Point.Polar(_radius, bearing);
            }
            best = power > best.Power ? new Lobe(top, power) : best;
        }
        return best.Direction;
    }

    private (Point At, double Power) AlongLine(Pattern pattern, double near)
    {
        var (u, power) = Scalars.Maximise(
            u => pattern.Power(new Point(u, 0)),
            Math.Max(near - _step, -_radius),
            Math.Min(near + _step, _radius)
        );
        return (new Point(u, 0), power);
    }

    private sealed record ErrorSum(int Snr, Symmetric2 Sum);
}
