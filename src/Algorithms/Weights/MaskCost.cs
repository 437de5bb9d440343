using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// What the weights descend: the logarithm of the sidelobes' p-norm, plus an augmented Lagrangian for the rules and the
/// efficiency. Positions are fixed, so unlike <see cref="SidelobeNorm"/> it works from tables. For one thread.
/// </summary>
internal sealed class MaskCost(Requirements requirements, LimitTable grid, bool isReal)
{
    private const double Clearance = 6e-5;

    private readonly double[] _margins = [.. Enumerable.Repeat(Clearance, requirements.RuleCount)];

    /// <summary>Many tapers share a pencil beam's level. This slight penalty picks the efficient one, and steadies the descent.</summary>
    private readonly double _efficiencyBias = requirements.IsPencil ? 0.004 : 0;

    private LimitTable[] _tables = [grid];
    private double _onEfficiency,
        _efficiencySlope,
        _sidelobeScale,
        _efficiencyMargin = 2e-4,
        _peak,
        _beam;

    public int Power { get; set; } = 4;

    /// <summary>How hard a rule pushes back.</summary>
    public double Stiffness { get; set; } = 1;

    public Complex[] BeamRow => requirements.BeamRow;

    public IReadOnlyList<LimitTable> Tables => _tables;

    /// <summary>The curvature of a coarse grid's sidelobes, and of its rules. Only their scales change as the taper does.</summary>
    private (bool IsRule, int Samples, Dense<double> Gram)[] Idle =>
        field ??= [
            .. requirements
                .Limits(isReal, coarsening: 1.7)
                .GroupBy(limit => limit.Rule >= 0)
                .Select(limits => (limits.Key, limits.Count(), GramOf(limits))),
        ];

    /// <summary>The beam's field: a pencil's own, or else the level that a shaped beam is meant to have.</summary>
    public double Beam(Complex gain, double logLevel) => requirements.IsPencil ? Math.Max(gain.Magnitude, 1e-30) : Math.Exp(logLevel);

    /// <summary>Returns the cost, with its slopes in the taper's parts and in the logarithm of a shaped beam's level.</summary>
    public (double Cost, double LevelSlope) Evaluate(Complex[] taper, double logLevel, Complex[] slopes)
    {
        var (gain, norm) = (requirements.Gain(taper), taper.Sum(Phasors.Power));
        foreach (var table in _tables)
            table.Load(taper);
        var (cost, adjoint) = Sum(Beam(gain, logLevel), norm);
        Array.Clear(slopes);
        foreach (var table in _tables)
            table.AddSlopes(_sidelobeScale, slopes, isReal);
        var onGain = requirements.IsPencil ? -adjoint * gain / (_beam * _beam) : 0;
        var beamRow = requirements.BeamRow;
        for (var n = 0; n < slopes.Length; n++)
            slopes[n] += onGain * Complex.Conjugate(beamRow[n]) + _efficiencySlope / norm * taper[n];
        return (cost, requirements.IsPencil ? 0 : -adjoint);
    }

    /// <summary>The cost of the fields that the tables hold, and minus its slope in the logarithm of the beam's field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Cost, double Adjoint) Sum(double beam, double norm)
    {
        var (peak, shares, penalty, adjoint, floor) = (1e-30, 0.0, 0.0, 1.0, PNorm.Floor(Power));
        _beam = beam;
        foreach (var table in _tables)
            peak = Math.Max(peak, table.Peak());
        foreach (var table in _tables)
        {
            shares += table.SidelobesToAdjoints(peak, Power, floor);
            for (var i = table.FirstRule; i < table.Limits.Length; i++)
            {
                var power = table.Power(i);
                var push = PushOfRule(table, i, power, ref penalty);
                table.SetAdjoint(i, push / power);
                adjoint += push;
            }
        }
        (shares, _sidelobeScale) = (Math.Max(shares, 1), 1 / (peak * Math.Max(shares, 1)));
        _peak = peak;
        _efficiencySlope = PushOfEfficiency(norm, ref penalty);
        return (Total(shares, penalty), adjoint + _efficiencySlope);
    }

    /// <summary>
    /// The cost if one element's weight changed, for the beam and norm that it would then have. It scales by the last sum's peak, so
    /// it is null where the new peak is too far from that for single precision.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? With(int element, Complex change, double beam, double norm)
    {
        var (shares, penalty, floor) = (0.0, 0.0, PNorm.Floor(Power));
        _beam = beam;
        foreach (var table in _tables)
        {
            shares += table.SharesWith(element, change, _peak, Power, floor);
            for (var i = table.FirstRule; i < table.Limits.Length; i++)
                PushOfRule(table, i, table.PowerWith(i, element, change), ref penalty);
        }
        PushOfEfficiency(norm, ref penalty);
        return shares is > 1e-2 and < 1e30 ? Total(shares, penalty) : null;
    }

    /// <summary>Takes the last evaluation's adjoints as the multipliers.</summary>
    public void Tighten()
    {
        _onEfficiency = _efficiencySlope - _efficiencyBias;
        foreach (var table in _tables)
        {
            for (var i = table.FirstRule; i < table.Limits.Length; i++)
                table.Multipliers[i] = Math.Abs(table.LogSlope(i));
        }
    }

    /// <summary>Aims inside each limit by as much as the true pattern needs.</summary>
    public void Allow(Compliance compliance)
    {
        foreach (var (rule, level) in compliance.Rules.Index())
        {
            // The shape's own limits are relative to its intended level, and all others to its true top.
            var excess = Sign(rule) * Math.Log(level * (requirements.IsShape(rule) ? compliance.Beam / _beam : 1)) + Clearance;
            _margins[rule] = Math.Max(_margins[rule] + Math.Min(excess, 0.02), Clearance);
        }
        _efficiencyMargin += Math.Clamp(Math.Log(requirements.MinEfficiency / compliance.Efficiency) / 2, 0, 0.02);
    }

    /// <summary>Aims a little further inside the limits, whatever the true pattern has shown.</summary>
    public void Retreat(bool withEfficiency)
    {
        _efficiencyMargin += withEfficiency ? 0.001 : 0;
        for (var rule = 0; rule < _margins.Length; rule++)
            _margins[rule] += 0.002;
    }

    /// <summary>Adds true tops to the samples. The oldest of those go, since each table costs time.</summary>
    public void SetSamples(Limit[] tops, int generations) =>
        _tables = [grid, .. _tables[1..].TakeLast(generations - 1), new(requirements, tops)];

    /// <summary>The <see cref="DualBound"/> from the last evaluation's adjoints.</summary>
    public double BoundDb(Complex[] taper) =>
        DualBound.Of(
            requirements,
            _tables.SelectMany(table =>
                table.Limits.Select((limit, i) => (limit, Math.Abs(table.LogSlope(i)) * _beam * _beam / table.Power(i)))
            ),
            _efficiencySlope * _beam * _beam / taper.Sum(Phasors.Power),
            isReal
        );

    /// <summary>
    /// The Cholesky factor of the cost's curvature at the last evaluation. A field's size bends the cost p times as much as its
    /// phase does. A coarse grid stands for the samples whose adjoint is still zero, since a step must not ignore them.
    /// </summary>
    public Dense<double>? Curvature(Complex[] taper)
    {
        var adjoints = _tables
            .SelectMany(table => table.Limits.Select((limit, i) => (limit, Adjoint: Math.Abs(table.LogSlope(i)), Field: table.FieldAt(i))))
            .ToArray();
        var strongest = adjoints.Where(each => each.limit.Rule < 0).MaxBy(each => each.Adjoint).Field.Magnitude;
        (Complex[], Complex, double) Term(Limit limit, double bend, double adjoint, Complex field) =>
            (requirements.Row(limit), limit.Sample.Weight * Math.Sqrt(bend + adjoint) / field, Math.Sqrt(adjoint / (bend + adjoint)));
        var active = adjoints
            .Where(each => each.Adjoint > 0.01 / adjoints.Length)
            .OrderByDescending(each => each.Adjoint)
            .Take(3 * taper.Length)
            .Select(each => Term(each.limit, each.limit.Rule < 0 ? Power * each.Adjoint : Stiffness, each.Adjoint, each.Field));
        var gram = TaperGram.Sum(taper.Length, active.Append((requirements.BeamRow, 100 / _beam, 1)), isReal);
        var idleAdjoint = 0.03 * Power / Idle.Sum(part => part.Samples);
        foreach (var (isRule, _, idle) in Idle)
            TaperGram.Add(gram, idleAdjoint / Scalars.Square(isRule ? _beam : strongest), idle);
        return TaperGram.Factor(gram, (_efficiencySlope + 0.1) / taper.Sum(Phasors.Power));
    }

    private Dense<double> GramOf(IEnumerable<Limit> limits) =>
        TaperGram.Sum(BeamRow.Length, limits.Select(limit => (requirements.Row(limit), (Complex)limit.Sample.Weight, 1.0)), isReal);

    private double Total(double shares, double penalty) => Math.Log(shares) / Power + Math.Log(_peak) / 2 - Math.Log(_beam) + penalty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PushOfRule(LimitTable table, int i, double power, ref double penalty)
    {
        var rule = table.Limits[i].Rule;
        // Most samples are well inside their limits, and need no logarithm.
        var isClear = table.Multipliers[i] == 0 && Sign(rule) * (power / (_beam * _beam) - 1) < -3 * _margins[rule];
        return isClear ? 0 : Sign(rule) * Push(Excess(rule, power), table.Multipliers[i], ref penalty);
    }

    private double PushOfEfficiency(double norm, ref double penalty)
    {
        var inefficiency = Math.Log(requirements.Positions.Length * norm / (_beam * _beam)) / 2;
        var push = Push(inefficiency + Math.Log(requirements.MinEfficiency) / 2 + _efficiencyMargin, _onEfficiency, ref penalty);
        penalty += _efficiencyBias * inefficiency;
        return push + _efficiencyBias;
    }

    private int Sign(int rule) => requirements.IsFloor(rule) ? -1 : 1;

    private double Excess(int rule, double power) => Sign(rule) * Math.Log(power / (_beam * _beam)) / 2 + _margins[rule];

    private double Push(double excess, double multiplier, ref double penalty)
    {
        var push = Math.Max(multiplier + Stiffness * excess, 0);
        penalty += push * push / (2 * Stiffness);
        return push;
    }
}
