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
        Move(shifter, to);
        return Cost();
    }

    protected override void Settle(int shifter, int from, int to) => Move(shifter, to);

    private double Cost() => cost.Sum(cost.Beam(_gain, excitation.Variables[^1]), _norm).Cost;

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

    private void Move(int shifter, int step)
    {
        var n = variables[shifter] % _count;
        var (turns, amplitude) = _now[n] = At(shifter, step);
        var (before, after) = (_taper[n], _taper[n] = excitation.Weight(n, turns, amplitude));
        (_gain, _norm) = (_gain + cost.BeamRow[n] * after - cost.BeamRow[n] * before, _norm + after.Power() - before.Power());
        foreach (var table in cost.Tables)
            table.Add(n, after - before);
    }
}
