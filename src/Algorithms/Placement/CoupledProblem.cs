using System.Collections.Concurrent;
using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>One array of coupled elements in one aperture. Its starts and moves are those of the same job without coupling.</summary>
internal sealed class CoupledProblem(PlacementJob job, MutualCoupling coupling) : PlacementProblem(job)
{
    /// <summary>In radians: the steerings that are always sampled. The tops fill in between them.</summary>
    private const double Steerings = 0.3;

    /// <summary>
    /// The cycles by which the phase across the aperture may change between the tops' frequencies. With the band's ends alone, a
    /// descent hid half a decibel between them.
    /// </summary>
    private const double CyclesPerStep = 0.4;

    /// <summary>The loss of gain to coupling is found on few steerings, and changes a little with the taper.</summary>
    private const double SpareGainDb = 0.05;

    /// <summary>The layouts whose tops stay among the samples, so that a lobe cannot escape by moving to and fro.</summary>
    private const int Generations = 3;

    private readonly PlacementJob _job = job;
    private readonly MutualCoupling _coupling = coupling;
    private readonly ConcurrentDictionary<double, Once<SampledCase[]>> _lattices = [];

    /// <summary>Among many cases, the worst one moves with every step.</summary>
    public override int Exchanges => Specification.HasOneCase ? 3 : 6;

    /// <summary>Among many cases the tops are estimates, so a higher power gains only on those.</summary>
    public override int HighestPower => Specification.HasOneCase ? base.HighestPower : 1024;

    /// <summary>A layout that was made without coupling starts decibels from its floor. Each step of many cases is dearer.</summary>
    public override double Patience => Specification.HasOneCase ? 3 : 2;

    /// <summary>Among many cases, a walk gains on the sampled steerings alone. Refining more leaders pays better.</summary>
    public override double WalkingPerStart => Specification.HasOneCase ? base.WalkingPerStart : 0;

    /// <summary>The budgets are in modelled microseconds. A longer polish of many cases gained less than 0.01 dB.</summary>
    public override int LongestPolish => (int)Math.Max((Specification.HasOneCase ? 3e7 : 3e6) / Work(MinimaxDescent.Fine), 300);

    public override Specification Specification => _job.Specification;

    public override bool LacksArrayGain => false;

    /// <summary>The band's ends, and as many between as keep steps of a tenth of the design frequency.</summary>
    private double[] Frequencies => Spaced(step: 0.12);

    /// <summary>The coupling is factored at each frequency, so the tops keep to these.</summary>
    private double[] FrequenciesOfTops => Spaced(Math.Clamp(CyclesPerStep / _job.Aperture.Bounds.Size.Length, 0.025, 0.12));

    /// <summary>Coupling differs along x and y, so no turn leaves the pattern as it is.</summary>
    public override Symmetry SymmetryOf(int folds) => base.SymmetryOf(1);

    public override double Work(double oversampling)
    {
        var (samples, pairs) = (SamplesOf(OfLattice(oversampling)), (double)Elements * Elements);
        var ofCase = 10 + samples.Count * (0.002 + Elements * 9e-5) + samples.RimCount * Elements * 4e-4 + pairs * 1.6e-3;
        var ofMatrix = pairs * (0.016 + Elements * 5e-5);

        // About three tops share a case, and finding them takes as long again as the steps that use them.
        var ofTops =
            Specification.HasOneCase || oversampling < MinimaxDescent.Fine
                ? 0
                : 2 * (MostTops / 3 * (4 + pairs * 1e-3) + FrequenciesOfTops.Length * ofMatrix);
        var ofMask =
            Specification.Rules.Length == 0
                ? 0
                : Frequencies.Length * ofMatrix + LimitedSidelobes.Samples(Specification, oversampling) * Elements * 2e-3;
        return Cases.Length * ofCase + Frequencies.Length * ofMatrix + ofTops + ofMask;
    }

    public override ILayoutCost Cost(Symmetry symmetry) => new MinimaxCost(_job, symmetry, LimitsOf);

    public override Layout? Repair(Layout layout)
    {
        var valid = base.Repair(layout);
        return valid is not null && Specification.Service.Limits.HasFloor ? _job.Repair(valid, LimitsOf(valid)) : valid;
    }

    public override PatternNorm NormOf(IEnumerable<WindowSample> samples)
    {
        var norm = new CoupledNorm(Specification.Service.Element, _coupling, Elements);
        norm.SetCases(SamplesOf(MinimaxDescent.Fine).Of(samples.Select(sample => sample with { At = AtSampledFrequency(sample.At) })));
        return norm;
    }

    public override IEnumerable<WindowSample> Samples(Window window, double perLobe) =>
        Frequencies.SelectMany(frequency => window.At(frequency).Samples(perLobe));

    /// <inheritdoc cref="RefinedSearch.Start"/>
    public override (Point[] Positions, Symmetry Symmetry, bool IsGood) Start(Recipe recipe, bool isFirst, RandomStream random) =>
        RefinedSearch.Start(_job, recipe, isFirst, random);

    protected override ISidelobeTerm Unmasked(double oversampling) => new CoupledSidelobes(this, oversampling);

    protected override double UnmaskedDb(Layout layout, double oversampling) =>
        SearchedDb(layout, Specification.HasOneCase && oversampling >= Sidelobes.Exact ? Thoroughness.Exact : Thoroughness.Ranking);

    /// <summary>
    /// Several for each variable, since about one for each stands at the peak. Each further case needs solves of its own.
    /// </summary>
    private int MostTops =>
        Specification.HasOneCase ? 4 * Elements + 100 : Math.Min(16 * Elements + 100, 60_000_000 / (Elements * Elements) + 20);

    private Case[] Cases => field ??= Specification.Cases(Steerings, Frequencies);

    /// <summary>Among many cases the tops set the level, and the lattice only keeps other lobes from rising unseen.</summary>
    private double OfLattice(double oversampling) =>
        Specification.HasOneCase ? oversampling : Math.Min(oversampling, MinimaxDescent.Coarse);

    /// <summary>A power of two of steps, so that they are among those at which the coupling is solved.</summary>
    private double[] Spaced(double step) =>
        Specification.Service.Band is var (low, high) && low < high
            ? Scalars.Spaced(low, high, 1 + (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(1 + (high - low) / step, 16)))
            : [low];

    /// <summary>Many cases have too many tops to climb, and those in the same case share its solves.</summary>
    private IEnumerable<Observation> TopsOf(Layout layout) =>
        Specification.HasOneCase
            ? Lobes(layout, Thoroughness.Ranking).Highest(layout.Weights, 0.7, MostTops).Select(top => top.At)
            : Lobes(layout, Thoroughness.Ranking, FrequenciesOfTops).Estimated(layout.Weights, 0.7, MostTops);

    /// <summary>The limits of the taper, once this layout's coupling has taken its share of the gain.</summary>
    private TaperLimits LimitsOf(Layout layout)
    {
        if (!Specification.Service.Limits.HasFloor || base.Repair(layout) is not { } valid)
            return _job.TaperLimits;
        var coupled = GainFigures.Of(Specification.Drive(valid), Specification, isRough: true).GainDbi;
        var lossDb = _job.ElementGainDbi + Ranking.ArrayGainDb(valid.Weights) - coupled;
        return TaperLimits.Of(Specification, Elements, _job.MinEfficiency, Math.Max(lossDb + SpareGainDb, 0));
    }

    /// <summary>The same offset from the beam, at the nearest sampled frequency that keeps it in sight.</summary>
    private Observation AtSampledFrequency(Observation top)
    {
        Point Sines(double frequency) => top.Case.Steering.Sines + top.Offset.Sines * (1 / frequency);
        bool IsSeen(double frequency) =>
            frequency >= top.Case.Frequency - 1e-9 || (Sines(frequency).Length < 1 && Specification.View.Contains(Sines(frequency)));
        var nearest = Frequencies.Where(IsSeen).MinBy(frequency => Math.Abs(frequency - top.Case.Frequency));
        return new(Direction.FromSines(Sines(nearest)), top.Case with { Frequency = nearest });
    }

    private CaseSamples SamplesOf(double oversampling)
    {
        var size = _job.Aperture.Bounds.Size;
        return new(Specification, new Direction(size.X, size.Y, 0), isCurved: false, Specification.Service.Element.At, oversampling);
    }

    private SampledCase[] Lattice(double oversampling) =>
        _lattices.GetOrAdd(oversampling, _ => new(() => [.. Cases.Select(SamplesOf(oversampling).Whole)])).Value;

    private sealed class CoupledSidelobes : ISidelobeTerm
    {
        private readonly CoupledProblem _problem;
        private readonly CoupledNorm _norm;
        private readonly CaseSamples _samples;
        private readonly SampledCase[] _lattice;
        private Observation[][] _tops = [];

        public CoupledSidelobes(CoupledProblem problem, double oversampling)
        {
            (_problem, _samples, _lattice) = (problem, problem.SamplesOf(oversampling), problem.Lattice(problem.OfLattice(oversampling)));
            _norm = new(
                problem.Specification.Service.Element,
                problem._coupling,
                problem.Elements,
                problem.Specification.IsAbsolute ? problem.Specification.Service.Gain : null
            );
            _norm.SetCases(_lattice);
        }

        public CostTerm Term(int power) => _norm.Term(power);

        public void AddTops(Layout layout)
        {
            // Between steps, elements may overlap by a little, where only the table holds.
            var valid = _problem.Repair(layout) ?? layout;
            _tops = [.. _tops.TakeLast(Generations - 1), [.. _problem.TopsOf(valid)]];
            var byCase = _tops.SelectMany(tops => tops).GroupBy(top => top.Case, top => top.Direction);
            _norm.SetCases([.. _lattice, .. byCase.Select(group => _samples.Only(group.Key, group))]);
        }
    }
}
