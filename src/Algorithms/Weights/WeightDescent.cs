namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// One descent of a taper: L-BFGS while p rises and the rules tighten, with the true tops added to the samples. Quantised values
/// are rounded a few at a time, so that the others can make up for each. For one thread.
/// </summary>
internal sealed class WeightDescent(Requirements requirements, Hardware hardware, bool isReal, int evaluations)
{
    public const int Steps = 14;

    private const int RoundingSteps = 8,
        MostSettlings = 10;

    private const double NearMissDb = 1;

    private static readonly int[] Powers = [4, 8, 16, 32, 64, 128, 256, 256, 512, 1024, 1024, 2048, 2048, 2048];

    private readonly MaskCost _cost = new(requirements, new LimitTable(requirements, requirements.Limits(isReal)), isReal);
    private readonly Complex[] _slopes = new Complex[requirements.Positions.Length];
    private Weighting? _best;

    /// <summary>So many sets of tops stay among the samples.</summary>
    private int _generations = isReal ? 8 : 4;

    /// <summary>For ideal hardware and a pencil beam, the highest lower bound that the descent gave.</summary>
    public double BoundDb { get; private set; } = Scalars.FloorDb;

    /// <summary>
    /// A convex descent is worth its curvature at every step, and gives a bound. A start that is nearly right skips some steps.
    /// </summary>
    public Weighting Run(Complex[] start, RandomStream random, bool isConvex = false, int firstStep = 0)
    {
        // Under a mask the taper drifts to wherever a top has been forgotten.
        _generations = isConvex && requirements.RuleCount > 0 ? Steps + MostSettlings : _generations;
        var excitation = new Excitation(requirements, hardware, start, requirements.IsPencil ? 1 : requirements.Measure(start).Beam);
        foreach (var (step, power) in Powers.Index().Take(hardware.IsQuantised ? 6 : Steps).Skip(firstStep))
        {
            Descend(excitation, power, evaluations, isConvex);
            if (isConvex && (step is 9 or Steps - 1 || (step is 3 or 5 && requirements.RuleCount > 0)))
                BoundDb = Math.Max(BoundDb, _cost.BoundDb(excitation.Taper(excitation.Variables)));
            if (step >= 2)
                Review(excitation, isFinal: step >= 9);
        }

        // A taper that misses its mask by a hair needs only wider margins.
        for (var more = 0; isConvex && more < MostSettlings && _best?.Excess is > 0 and < NearMissDb; more++)
        {
            _cost.Retreat(withEfficiency: false);
            Descend(excitation, 1024, evaluations, withCurvature: true);
            Review(excitation, isFinal: true);
        }
        if (hardware.IsQuantised)
            Quantise(excitation, random);
        return _best ?? requirements.Rank(start);
    }

    private void Descend(Excitation excitation, int power, int effort, bool withCurvature = false)
    {
        double Cost(double[] x, double[] gradient)
        {
            var (cost, levelSlope) = _cost.Evaluate(excitation.Taper(x), x[^1], _slopes);
            excitation.ApplyChainRule(x, _slopes, levelSlope, gradient);
            return cost;
        }
        (_cost.Power, _cost.Stiffness) = (power, 2 * power);
        var (x, gradient) = (excitation.Variables, new double[excitation.Variables.Length]);
        Cost(x, gradient);
        if (withCurvature && _cost.Curvature(excitation.Taper(x)) is { } curvature)
            Lbfgs.Minimise(Cost, x, gradient, curvature, effort);
        else
            Lbfgs.Minimise(Cost, x, effort, 0.5 / power, memory: 30, tolerance: 1e-8);
        Cost(x, gradient);
        _cost.Tighten();
    }

    /// <summary>Measures the taper as the hardware would apply it, and watches the tops that the samples missed.</summary>
    private Weighting Review(Excitation excitation, bool isFinal)
    {
        var taper = excitation.Taper(excitation.Variables);
        if (!hardware.IsIdeal && (isFinal || !hardware.IsQuantised))
            taper = requirements.Steered(hardware.Nearest(requirements.Steered(taper)), -1);
        var compliance = requirements.Measure(taper, 0.6);
        var ranked = requirements.Rank(taper, compliance);
        if ((isFinal || !hardware.IsQuantised) && !(ranked.Cost >= _best?.Cost))
            _best = ranked;
        if (isFinal)
            _cost.Allow(compliance);
        _cost.SetSamples([.. compliance.Tops.DistinctBy(top => top.Place).Take(2 * taper.Length + 200)], _generations);
        return ranked;
    }

    private void Quantise(Excitation excitation, RandomStream random)
    {
        var count = requirements.Positions.Length;
        int[] quantised =
        [
            .. Enumerable.Range(0, 2 * count).Where(i => i < count ? hardware.PhaseBits is not null : hardware.HasAmplitudeSteps),
        ];
        // The strongest element stays at full scale, to which the others' steps refer.
        var strongest = Enumerable.Range(0, count).MaxBy(excitation.Amplitude);
        var scale = 1 / excitation.Amplitude(strongest);
        for (var n = 0; n < count; n++)
            excitation.Set(n, excitation.Turns(n), scale * excitation.Amplitude(n));
        (excitation.IsFrozen[count + strongest], excitation.Variables[^1]) = (true, excitation.Variables[^1] + Math.Log(scale));
        (double Turns, double Amplitude) Rounded(int i) =>
            i < count
                ? (hardware.NearestTurns(excitation.Turns(i)), excitation.Amplitude(i))
                : (excitation.Turns(i - count), hardware.NearestAmplitude(excitation.Amplitude(i - count)));
        // Strong elements go first, since their errors are the hardest to make up for.
        double Urgency(int i) =>
            excitation.Amplitude(i % count)
            - 3
                * (
                    excitation.Weight(0, Rounded(i).Turns - excitation.Turns(i % count), Rounded(i).Amplitude)
                    - excitation.Weight(0, 0, excitation.Amplitude(i % count))
                ).Magnitude;
        for (var step = RoundingSteps; step > 0; step--)
        {
            int[] open = [.. quantised.Where(i => !excitation.IsFrozen[i]).OrderByDescending(Urgency)];
            foreach (var i in open.Take(step == 1 ? open.Length : (int)Math.Ceiling(0.3 * open.Length)))
            {
                var (turns, amplitude) = Rounded(i);
                excitation.Set(i % count, turns, amplitude);
                excitation.IsFrozen[i] = true;
            }
            Descend(excitation, 32, evaluations / 3);
        }
        double Step(int power)
        {
            (_cost.Power, _cost.Stiffness) = (power, 2 * power);
            var search = new SettingSearch(_cost, excitation, hardware, [.. quantised.Where(i => i != count + strongest)]);
            search.Improve(5 * evaluations, random);
            Descend(excitation, power, evaluations / 2);
            return Review(excitation, isFinal: true).Excess;
        }
        var excess = 0.0;
        foreach (var power in (int[])[32, 128, 512, 512])
            excess = Step(power);

        // Settings that miss a limit by a hair would lose to any that keep it, however high their sidelobes.
        for (var more = 0; more < MostSettlings && excess is > 0 and < NearMissDb; more++)
        {
            _cost.Retreat(withEfficiency: true);
            excess = Step(512);
        }
    }
}
