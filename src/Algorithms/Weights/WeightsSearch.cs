using System.Collections.Concurrent;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>The best taper for ideal hardware, and a level that none can get below, if one is known.</summary>
internal sealed record Ideal(Weighting Weighting, double? BoundDb)
{
    /// <summary>How the problem that it solves differs from the job, if it does.</summary>
    public Allowance? Allowance { get; init; }
}

internal sealed record WeightsDraft(Weighting Best, Ideal Ideal);

internal sealed record WeightsState(Weighting? Shaped, Ideal? Ideal, EvolutionState<Weighting>? Applied);

/// <summary>
/// First the ideal taper: a pencil beam's convex optimum, or a shaped beam's best start. Then, if the hardware cannot apply
/// that, starts and rounds within its limits.
/// </summary>
internal sealed class WeightsSearch(WeightsJob job) : Search<WeightsState, WeightsDraft>(job.Seed)
{
    /// <summary>Lower sidelobes than these are rounding.</summary>
    public const double DeepestDb = -120;

    /// <summary>A design within so many dB of its bound is optimal, and designs that near to each other are as good.</summary>
    public const double Tie = 0.02;

    /// <summary>In modelled microseconds: all starts by default, and the longest descent.</summary>
    private const double Budget = 1.2e7,
        LongestDescent = 2.5e7;

    private readonly Requirements _requirements = job.Requirements;
    private readonly ConcurrentDictionary<Allowance, WeightsJob> _aimed = [];

    public override Objective Objective => Objective.PeakSidelobe;

    public override bool HasRounds => true;

    public override WeightsState Initial => new(null, null, null);

    public static int DefaultStarts(Requirements requirements, Hardware hardware) =>
        2
        * (int)
            Math.Clamp(
                Budget / (WeightDescent.Steps * Evaluations(requirements) * Work(requirements)) / 2,
                1,
                hardware.IsQuantised ? 16 : 32
            );

    public override Stage<WeightsState>? Plan(WeightsState state)
    {
        var ideal = job.Hardware.IsIdeal ? 1 : 0.25;
        if (job.Beam is not null && state.Shaped is null)
        {
            return Stage
                .KeepBest(
                    "shaped starts",
                    job.StartsInUse,
                    unit => Descend(_requirements, new(), Chirp(unit.Random), unit),
                    [],
                    64,
                    (Weighting[] best) => state with { Shaped = Evenest(best) }
                )
                .Rescored(level => job.Hardware.IsIdeal ? level : null)
                .Covering(0, 0.9 * ideal);
        }
        if (state.Ideal is not { } known)
        {
            return Stage
                .Collect(
                    "convex",
                    1,
                    unit => Solve(state.Shaped, unit),
                    all => state with { Ideal = all[0] },
                    found => job.Hardware.IsIdeal ? found.Weighting.Score : null
                )
                .Covering(job.Beam is null ? 0 : 0.9 * ideal, ideal);
        }
        return job.Hardware.IsIdeal ? null : Within(state, Applying(known).Plan(state.Applied ?? Applying(known).Initial), ideal);
    }

    public override Stage<WeightsState>? PlanRound(WeightsState state)
    {
        if (state.Ideal is not { } ideal || (Best(state) is { Best.Excess: 0 } draft && draft.Best.SidelobeDb <= ideal.BoundDb + Tie))
            return null;
        var seeded = new EvolutionState<Weighting>(int.MaxValue / 2, ideal.Weighting, Rounds.Seed(Operators(ideal), [ideal.Weighting], []));
        return Within(state, Applying(ideal).PlanRound(state.Applied ?? seeded), 0);
    }

    public override WeightsDraft? Best(WeightsState state) =>
        (state.Ideal ?? (state.Shaped is { } shaped ? new Ideal(shaped, null) : null)) is { } ideal
        && (state.Applied?.Best ?? (job.Hardware.IsIdeal ? ideal.Weighting : null)) is { } best
            ? new(best, ideal)
            : null;

    /// <summary>The modelled microseconds of one cost and gradient.</summary>
    private static double Work(Requirements requirements) =>
        5
        + (requirements.Samples * 1.5 + 3 * requirements.Positions.Length) * (0.015 + requirements.Positions.Length * 6e-4)
        + 0.3 * requirements.Positions.Length;

    private static int Evaluations(Requirements requirements) =>
        (int)Math.Clamp(LongestDescent / WeightDescent.Steps / Work(requirements), 40, 300);

    private static Stage<WeightsState>? Within(WeightsState state, Stage<EvolutionState<Weighting>>? stage, double from) =>
        stage?.Within(next => state with { Applied = next }, from);

    /// <summary>Many tapers give one shaped pattern, and the one of least dynamic range is the easiest to feed.</summary>
    private static Weighting Evenest(Weighting[] best) =>
        best.Where(each => each.Cost <= best[0].Cost + Tie).OrderBy(each => each.DynamicRangeDb).First();

    private Ideal Solve(Weighting? shaped, Unit unit) =>
        shaped is null ? new WeightsTuning(job, requirements => Solve(requirements, unit)).Solve() : Refactored(shaped, unit);

    private static Ideal Solve(Requirements requirements, Unit unit)
    {
        var uniform = requirements.Rank(requirements.Matched);
        if (requirements.MinEfficiency >= requirements.Best)
            return new(uniform, uniform.SidelobeDb);
        var solver = new PencilSolver(requirements);
        if (solver.IsAffordable && solver.Solve() is var (solved, bound))
            return new(solved, bound);

        // A mask's multipliers need more steps to settle than a plain level does.
        var halves =
            requirements.RuleCount > 0 ? 6
            : requirements.IsEven ? 2
            : 1;
        var descent = new WeightDescent(requirements, new(), requirements.IsEven, Evaluations(requirements) * halves / 2);
        var found = descent.Run(uniform.Taper, unit.Random, isConvex: true);
        return new(found.Cost < uniform.Cost ? found : uniform, descent.BoundDb);
    }

    private Ideal Refactored(Weighting shaped, Unit unit)
    {
        if (PowerPattern.Best(_requirements, shaped.SidelobeDb) is not { } best)
            return new(shaped, null);
        var start = best.Factor(_requirements.Positions, unit.Random);
        var factored = start.All(Complex.IsFinite)
            ? new WeightDescent(_requirements, new(), false, Evaluations(_requirements)).Run(start, unit.Random, firstStep: 6)
            : shaped;
        return new(Evenest([.. new[] { shaped, factored }.OrderBy(each => each.Cost)]), best.BoundDb);
    }

    private Evolution<Weighting> Applying(Ideal ideal) =>
        new(
            job.Seed,
            job.StartsInUse,
            unit => unit.Index == 0 ? AtLeastRounded(ideal, unit) : Start(ideal, unit),
            Operators(ideal),
            job.StartsInUse >= 8 ? 4 : 0
        );

    private RoundOperators<Weighting> Operators(Ideal ideal) =>
        new(
            weighting => weighting.Cost,
            (_, unit) => Start(ideal, unit),
            (parent, unit) => Descend(Aimed(ideal).Requirements, job.Hardware, Shaken(parent.Taper, unit.Random), unit)
        )
        {
            Score = weighting => weighting.Score,
        };

    private Weighting AtLeastRounded(Ideal ideal, Unit unit) =>
        new[] { Descend(Aimed(ideal).Requirements, job.Hardware, ideal.Weighting.Taper, unit), WeightsDesign.Rounded(Aimed(ideal), ideal) }
            .OrderBy(each => each.Cost)
            .First();

    /// <summary>An element that is too strong does the work of a weaker one when its phase is turned, to one side or the other.</summary>
    private Weighting Start(Ideal ideal, Unit unit)
    {
        var (random, largest) = (unit.Random, ideal.Weighting.Taper.Max(Complex.Abs));
        var (least, common) = (Math.Max(job.Hardware.LeastAmplitude, 1e-9), random.Uniform());
        Complex Turned(Complex w) =>
            w
            * Phasors.Of(
                common + 0.01 * random.Normal() + random.Uniform(-1, 1) * Math.Acos(Math.Min(w.Magnitude / largest / least, 1)) / Math.PI
            );
        return Descend(
            Aimed(ideal).Requirements,
            job.Hardware,
            job.Beam is not null && random.Below(2) == 0 ? Chirp(random) : Array.ConvertAll(ideal.Weighting.Taper, Turned),
            unit
        );
    }

    private WeightsJob Aimed(Ideal ideal) => ideal.Allowance is { } allowance ? _aimed.GetOrAdd(allowance, job.Aimed) : job;

    private static Weighting Descend(Requirements requirements, Hardware hardware, Complex[] start, Unit unit) =>
        new WeightDescent(requirements, hardware, isReal: false, Evaluations(requirements)).Run(start, unit.Random);

    private static Complex[] Shaken(Complex[] taper, RandomStream random)
    {
        var (share, size) = (random.Uniform(1, 5) / taper.Length, random.Uniform(0, 0.02));
        return Array.ConvertAll(taper, w => w * Phasors.Of(random.Uniform() < share ? random.Uniform() : size * random.Normal()));
    }

    /// <summary>A phase that sweeps the beam's angles from one end of the array to the other, as a defocused lens does.</summary>
    private Complex[] Chirp(RandomStream random)
    {
        var (box, beam) = (Box.Around(_requirements.Positions), job.Beam);
        var (azimuth, elevation) = (beam?.Azimuth ?? default, beam?.Elevation ?? default);
        var view = new Box(
            new Bearing(azimuth.From, 0).Sines with
            {
                Y = Scalars.SinDegrees(elevation.From),
            },
            new Bearing(azimuth.To, 0).Sines with
            {
                Y = Scalars.SinDegrees(elevation.To),
            }
        );
        var (sweep, noise) = (
            new Point(random.Uniform(0.7, 1.3) * (2 * random.Below(2) - 1) * view.Size.X, random.Uniform(0.7, 1.3) * view.Size.Y),
            random.Uniform(0, 0.3)
        );
        // The matched taper's phases are those of a plane wave towards the middle, whatever the elements and their heights add.
        var matched = _requirements is CaseRequirements && beam is not null ? _requirements.Matched : null;
        return
        [
            .. _requirements.Positions.Select(
                (position, n) =>
                {
                    var p = position - box.Centre;
                    var share = new Point(p.X / box.Size.X, p.Y / Math.Max(box.Size.Y, 1e-9));
                    var turns = (matched is null ? p.Dot(view.Centre) : 0) + (sweep.X * p.X * share.X + sweep.Y * p.Y * share.Y) / 2;
                    return (Math.Exp(-4 * share.LengthSquared) + noise * random.ComplexNormal()) * Phasors.Of(-turns) * (matched?[n] ?? 1);
                }
            ),
        ];
    }
}
