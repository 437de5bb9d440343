namespace ClusterOpt.Algorithms.Weights;

/// <summary>Moves quantised phases and amplitudes one step at a time. Settings count steps from those that it was given.</summary>
internal sealed class SettingSearch(MaskCost cost, Excitation excitation, Hardware hardware, int[] variables) : StepSearch(Bits)
{
    private const int Bits = 16,
        Given = 1 << (Bits - 1);

    private readonly int _count = excitation.Variables.Length / 2;
    private (double Turns, double Amplitude)[] _now = [];
    private Complex[] _taper = [];
    private Complex _gain;
    private double _norm;

    public void Improve(double trials, RandomStream random)
    {
        Load(Explore([.. variables.Select(_ => Given)], trials, random));
        foreach (var (n, (turns, amplitude)) in _now.Index())
            excitation.Set(n, turns, amplitude);
    }

    protected override double Load(int[] steps)
    {
        _now = [.. Enumerable.Range(0, _count).Select(n => (excitation.Turns(n), excitation.Amplitude(n)))];
        foreach (var (shifter, step) in steps.Index())
            _now[variables[shifter] % _count] = At(shifter, step);
        _taper = [.. _now.Select((setting, n) => excitation.Weight(n, setting.Turns, setting.Amplitude))];
        (_gain, _norm) = (Phasors.Dot(cost.BeamRow, _taper), _taper.Sum(Phasors.Power));
        foreach (var table in cost.Tables)
            table.Load(_taper);
        return Cost();
    }

    protected override double Try(int shifter, int from, int to)
    {
        var (n, (turns, amplitude)) = (variables[shifter] % _count, At(shifter, to));
        var weight = excitation.Weight(n, turns, amplitude);
        if (weight == _taper[n])
            return double.PositiveInfinity;
        var (gain, norm) = With(n, weight);
        if (cost.With(n, weight - _taper[n], Beam(gain), norm) is { } trial)
            return trial;
        var moved = Move(shifter, to);
        Move(shifter, from);
        return moved;
    }

    protected override void Settle(int shifter, int from, int to)
    {
        if (to != from)
            Move(shifter, to);
    }

    private double Beam(Complex gain) => cost.Beam(gain, excitation.Variables[^1]);

    private double Cost() => cost.Sum(Beam(_gain), _norm).Cost;

    private (Complex Gain, double Norm) With(int n, Complex weight) =>
        (_gain + cost.BeamRow[n] * (weight - _taper[n]), _norm + weight.Power() - _taper[n].Power());

    private (double Turns, double Amplitude) At(int shifter, int step)
    {
        var n = variables[shifter] % _count;
        return variables[shifter] < _count
            ? _now[n] with
            {
                Turns = excitation.Turns(n) + (double)(step - Given) / (1 << hardware.PhaseBits ?? 1),
            }
            : _now[n] with
            {
                Amplitude = hardware.NearestAmplitude(excitation.Amplitude(n), step - Given),
            };
    }

    /// <summary>Returns the new cost.</summary>
    private double Move(int shifter, int step)
    {
        var n = variables[shifter] % _count;
        var (turns, amplitude) = _now[n] = At(shifter, step);
        var weight = excitation.Weight(n, turns, amplitude);
        (_gain, _norm) = With(n, weight);
        foreach (var table in cost.Tables)
            table.Add(n, weight - _taper[n]);
        _taper[n] = weight;
        return Cost();
    }
}
