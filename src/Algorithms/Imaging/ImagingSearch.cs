namespace ClusterOpt.Algorithms.Imaging;

/// <summary>Images and their relative error.</summary>
internal sealed record ImageSet(Image[] Images, double Cost) : IRanked;

/// <summary>The best images, the error at each count tried, and the fewest images with which a digital beamformer does as well.</summary>
internal sealed record ImagingDraft(Image[] Images, ErrorPoint[] Curve, ErrorPoint[] DigitalCurve, int? DigitalImages, double ErrorFloor);

internal sealed record ImagingState(double? Floor, ImageSet? Best, ErrorPoint[] Curve, ErrorPoint[] DigitalCurve);

/// <summary>
/// A stage of random starts for each count of images. Counts grow by half until one is enough, and bisection finds the fewest.
/// </summary>
internal sealed class ImagingSearch : Search<ImagingState, ImagingDraft>
{
    /// <summary>Errors below this are rounding, so they count as exact when the job gives no tolerance.</summary>
    private const double Exact = 1e-8;

    private const int MostCurvePoints = 8;

    private readonly ImagingJob _job;
    private readonly ImagingMethod _method;
    private readonly int _starts;

    public ImagingSearch(ImagingJob job, ImagingMethod method, int starts)
        : base(job.Seed)
    {
        InvalidJobException.Unless(
            (job.Images ?? job.Affordable) >= method.Step,
            "images",
            $"the closed form needs at least {method.Step} images"
        );
        (_job, _method, _starts) = (job, method, starts);
    }

    public override Objective Objective => new("relative error", "", IsError: true);

    public override ImagingState Initial => new(null, null, [], []);

    private int Rank => Math.Min(_job.Transmit.Length, _job.Receive.Length);

    /// <summary>Theorem 1 bounds the count for exact phases. Coarse shifters may need more.</summary>
    private int MostImages =>
        (_job.Images ?? Math.Min(_job.Affordable, _job.PhaseBits is null ? 4 * Rank : int.MaxValue)) / _method.Step * _method.Step;

    public static int DefaultStarts(ImagingJob job) =>
        2 * (int)Math.Clamp(3e7 / (job.Psf.Values.Length * Math.Pow(job.Shifters, 2.5)), 2, 16);

    public override Stage<ImagingState>? Plan(ImagingState state)
    {
        if (state.Floor is not { } floor)
            return Stage
                .Collect("co-array", 1, _ => _job.ErrorFloor(), (double[] floors) => state with { Floor = floors[0] })
                .Covering(0, 0);
        // When the tolerance is out of reach, the nearest design is the one that gets to the floor.
        var goal = Math.Max(_job.Tolerance ?? Exact, floor > _job.Tolerance ? 1.001 * floor : 0);
        var done = 1 - Math.Pow(0.85, state.Curve.Length + state.DigitalCurve.Length);
        if ((_job.Images is null ? Fewest(state.Curve, goal, _method.Step, MostImages) : NextOnCurve(state.Curve)) is { } images)
        {
            return Stage
                .KeepBest(
                    $"{images} images",
                    _starts,
                    unit => Start(images, goal, unit.Random),
                    [],
                    1,
                    (ImageSet[] best) =>
                        state with
                        {
                            Best = Better(state.Best, best[0], goal),
                            Curve = [.. state.Curve, new ErrorPoint(images, best[0].Cost)],
                        }
                )
                .Covering(done, 1 - 0.85 * (1 - done));
        }
        var matched = DigitalGoal(state);
        return Fewest(state.DigitalCurve, matched, 1, MostDigital(state)) is not { } count
            ? null
            : Stage
                .Collect(
                    $"{count} digital images",
                    Math.Max(2 * _starts / count, 2),
                    unit => DampedLeastSquares.DigitalError(_job, count, matched, unit.Random),
                    (double[] errors) => state with { DigitalCurve = [.. state.DigitalCurve, new ErrorPoint(count, errors.Min())] }
                )
                .Covering(done, 1 - 0.85 * (1 - done));
    }

    public override ImagingDraft? Best(ImagingState state) =>
        state.Best is not { } best
            ? null
            : new ImagingDraft(
                best.Images,
                [.. state.Curve.OrderBy(point => point.Images)],
                [.. state.DigitalCurve.OrderBy(point => point.Images)],
                // Analog images are digital ones too, the closed form is built from a quarter as many, and no matrix has a
                // higher rank than its side.
                state
                    .DigitalCurve.Where(point => point.RelativeError <= DigitalGoal(state))
                    .Select(point => point.Images)
                    .Append(Math.Min(best.Images.Length / _method.Step, Rank))
                    .Min(),
                state.Floor ?? 0
            );

    /// <summary>The next count to try, or null once the fewest that meets the goal is known or the most has failed.</summary>
    private static int? Fewest(ErrorPoint[] tried, double goal, int step, int most)
    {
        var enough = tried.Where(point => point.RelativeError <= goal).Min(point => (int?)point.Images) / step;
        var failed = tried.Where(point => point.RelativeError > goal).Select(point => point.Images / step).DefaultIfEmpty().Max();
        var next = enough is null ? Math.Min(failed + Math.Max(failed / 2, 1), most / step) : (failed + enough.Value) / 2;
        return next > failed ? next * step : null;
    }

    private int? NextOnCurve(ErrorPoint[] tried) =>
        Enumerable
            .Range(0, MostCurvePoints)
            .Select(point => (int?)(Math.Max(MostImages / _method.Step * (MostCurvePoints - point) / MostCurvePoints, 1) * _method.Step))
            .FirstOrDefault(images => tried.All(point => point.Images != images));

    private int MostDigital(ImagingState state) =>
        Math.Min(Math.Min((state.Best?.Images.Length ?? 0) / _method.Step, Rank) - 1, _job.Affordable / 2);

    private double DigitalGoal(ImagingState state) => Math.Max(_job.Tolerance ?? Exact, 1.001 * (state.Best?.Cost ?? 0));

    /// <summary>
    /// Given a count, its design stands unless fewer images do clearly better. Otherwise the fewest that meet the goal win.
    /// </summary>
    private ImageSet Better(ImageSet? incumbent, ImageSet challenger, double goal) =>
        incumbent is null ? challenger
        : _job.Images is not null ? (incumbent.Cost > goal && challenger.Cost < 0.99 * incumbent.Cost ? challenger : incumbent)
        : new[] { incumbent, challenger }.MinBy(set => set.Cost <= goal ? (0, set.Images.Length) : (1, set.Cost))!;

    private ImageSet Start(int images, double goal, RandomStream random)
    {
        var model = PsfModel.Create(_job, images);
        var phases = _method.Phases(model, goal, random);
        return model.ToImages(_job.PhaseBits is { } bits ? new QuantisedImages(model, bits).Quantise(phases, random) : phases);
    }
}
