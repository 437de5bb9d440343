namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>
/// The steps of refit: lay a lattice, fit positions and weights together, prune, and press sidelobes down. For one thread.
/// </summary>
internal sealed class Refitter(SynthesisJob job, RandomStream random)
{
    /// <summary>An NMSE that is all rounding.</summary>
    public const double Exact = 1e-13;

    private const double HingeMarginDb = 0.06;
    private const int RoundsRemembered = 3;
    private static readonly double[] HingeWeights = [1e-6, 1e-5, 1e-5, 1e-4, 1e-4, 1e-3, 1e-3, 1e-2, 1e-2, 1e-2, 1e-1, 1e-1, 1e-1, 1];

    private readonly LevenbergMarquardt _solver = new();

    /// <summary>
    /// A jittered square or staggered lattice of at least so many elements over most of the extent, where the spacing allows.
    /// </summary>
    public Layout Lattice(int count, bool staggered = false)
    {
        var (bounds, minimum) = (job.Reference.Bounds, job.Spacing.Minimum);
        var rows = job.IsLine
            ? 1
            : Math.Clamp((int)Math.Round(Math.Sqrt(count * bounds.Size.Y / bounds.Size.X) + random.Uniform(-0.5, 0.5)), 1, count);
        var columns = (count + rows - 1) / rows;
        double Pitch(double side, int places) =>
            places == 1 ? 0 : side * Math.Clamp(minimum * (places - 1) / side, 1 - 0.5 / places, 1) / (places - 1);
        var pitch = new Point(Pitch(bounds.Size.X, columns), Pitch(bounds.Size.Y, rows));
        if (
            ((columns > 1 && pitch.X < minimum - Aperture.Slack) || (rows > 1 && pitch.Y < minimum - Aperture.Slack))
            && Lattices.Spread(job.Spacing, count) is { } packed
        )
            return Layout.Uniform(packed);
        var jitter = Math.Clamp(((rows > 1 ? Math.Min(pitch.X, pitch.Y) : pitch.X) - minimum) * random.Uniform(0.1, 0.4), 0.002, 0.08);
        return Layout.Uniform([
            .. Layout
                .Grid(columns, rows, pitch.X, pitch.Y)
                .Positions.Select(
                    (site, k) =>
                        bounds.Clamp(
                            bounds.Centre
                                + site
                                + new Point(staggered ? (k % rows % 2 - 0.5) * pitch.X / 2 : 0, 0)
                                + new Point(random.Normal(), random.Normal()) * jitter
                        )
                ),
        ]);
    }

    /// <summary>The reference's strongest elements, which suits a reference that is sparse or far from rectangular.</summary>
    public Layout Strongest(int count) =>
        Layout.Uniform([
            .. random
                .Permutation(job.Reference.Count)
                .OrderByDescending(k => job.Reference.Weights[k].Magnitude)
                .Take(count)
                .Select(k => job.Reference.Positions[k]),
        ]);

    public Layout Fit(Layout start, int iterations, double goal = Exact, double firmness = 20)
    {
        var fit = new PatternFit(job, start.Count) { Firmness = firmness };
        var x = fit.Pack(start);
        _solver.Minimise(fit, x, iterations, 0.01, goal);
        return fit.Unpack(x);
    }

    /// <summary>Drops the elements that matter least, with a short refit after each few.</summary>
    public Layout Prune(Layout layout, int count, int batches = 6, double goal = Exact)
    {
        var batch = (layout.Count - count + batches - 1) / batches;
        while (layout.Count > count)
        {
            var fit = new PatternFit(job, layout.Count);
            var importance = fit.Importance(fit.Pack(layout));
            int[] kept =
            [
                .. Enumerable
                    .Range(0, layout.Count)
                    .OrderByDescending(k => importance[k] * random.Uniform(0.8, 1.25))
                    .Take(Math.Max(layout.Count - batch, count)),
            ];
            layout = Fit(Layout.Uniform([.. kept.Select(k => layout.Positions[k])]), 12, goal);
        }
        return layout;
    }

    /// <summary>Mends the spacing, and measures the design with its best weights. Null if the elements cannot be spaced out.</summary>
    public Match? Finish(Layout layout)
    {
        for (var firmness = 300.0; firmness < 1e6 && !job.Spacing.Holds(layout.Positions); firmness *= 20)
            layout = Fit(layout, 12, firmness: firmness);
        return job.Spacing.Repair(layout.Positions) is { } spaced ? job.Measure(Fit(Layout.Uniform(spaced), 0)) : null;
    }

    /// <summary>Trades NMSE for sidelobes until they meet the goal, with a hinge on the lobes' tops that stiffens round by round.</summary>
    public Match Suppress(Match start)
    {
        var (best, layout, nmse) = (start, start.Layout, start.Nmse);
        var fit = new PatternFit(job, layout.Count) { Firmness = 1e4 };
        var (x, remembered) = (fit.Pack(layout), new List<Sample[]>());
        foreach (var weight in HingeWeights)
        {
            if (best.SidelobeDb <= job.MaxSidelobeDb || nmse > 1.1 * job.MaxNmse)
                break;
            var lobes = new Sidelobes(job.Centred(layout), job.Region, 6).Highest(0.05);
            remembered.Add([
                .. lobes
                    .Where(lobe => lobe.LevelDb > job.MaxSidelobeDb - 6)
                    .Select(lobe => new Sample(lobe.Direction + job.Centre, job.Region.Weight(lobe.Direction)))
                    .Take(6 * layout.Count + 50),
            ]);
            fit.Hinge = new SidelobeHinge(
                job,
                [.. remembered.TakeLast(RoundsRemembered).SelectMany(tops => tops)],
                Scalars.FromAmplitudeDb(job.MaxSidelobeDb - HingeMarginDb),
                weight
            );
            _solver.Minimise(fit, x, 8, 0.01, damping: 1e-3);
            layout = fit.Unpack(x);
            if (job.Spacing.Repair(layout.Positions) is not { } spaced)
                continue;
            var match = job.Measure(new Layout(spaced, layout.Weights));
            (best, nmse) = (match.Excess < best.Excess ? match : best, match.Nmse);
        }
        return best;
    }
}
