namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A taper as a descent's variables. Ideal hardware takes real and imaginary parts. Any other takes each applied phase, and an
/// angle θ for the amplitude least + (1 − least)·sin²θ, so that every value is in range. The last variable is a shaped beam's level.
/// </summary>
internal sealed class Excitation
{
    private readonly bool _isIdeal;
    private readonly Complex[] _steering;
    private readonly double _least;
    private readonly int _count;

    public Excitation(Requirements requirements, Hardware hardware, Complex[] taper, double beam)
    {
        (_isIdeal, _least, _count) = (hardware.IsIdeal, hardware.LeastAmplitude, taper.Length);
        _steering = requirements.Steered([.. taper.Select(_ => Complex.One)]);
        var largest = taper.Max(Complex.Abs);
        (Variables, IsFrozen) = (new double[2 * _count + 1], new bool[2 * _count + 1]);
        for (var n = 0; n < _count; n++)
        {
            (Variables[n], Variables[_count + n]) = (taper[n].Real / largest, taper[n].Imaginary / largest);
            if (!hardware.IsIdeal)
                Set(
                    n,
                    (taper[n] * _steering[n]).Phase / Math.Tau,
                    Math.Clamp(taper[n].Magnitude / largest, double.Lerp(_least, 1, 0.01), double.Lerp(_least, 1, 0.99))
                );
        }
        Variables[^1] = Math.Log(beam / largest);
    }

    public double[] Variables { get; }
    public bool[] IsFrozen { get; }

    public double Turns(int n) => Variables[n] / Math.Tau;

    public double Amplitude(int n) => Amplitude(Variables, n);

    public void Set(int n, double turns, double amplitude) =>
        (Variables[n], Variables[_count + n]) = (
            Math.Tau * turns,
            _least < 1 ? Math.Asin(Math.Sqrt(Math.Clamp((amplitude - _least) / (1 - _least), 0, 1))) : 0
        );

    public Complex Weight(int n, double turns, double amplitude) => amplitude * Phasors.Of(turns) * Complex.Conjugate(_steering[n]);

    public Complex[] Taper(double[] x) =>
        [
            .. Enumerable
                .Range(0, _count)
                .Select(n => _isIdeal ? new Complex(x[n], x[_count + n]) : Weight(n, x[n] / Math.Tau, Amplitude(x, n))),
        ];

    /// <summary>Turns slopes in the taper's parts into slopes in the variables.</summary>
    public void ApplyChainRule(double[] x, Complex[] slopes, double levelSlope, double[] gradient)
    {
        for (var n = 0; n < _count; n++)
        {
            var along = _isIdeal ? slopes[n] : slopes[n] * Complex.Conjugate(Weight(n, x[n] / Math.Tau, 1));
            (gradient[n], gradient[_count + n]) = _isIdeal
                ? (along.Real, along.Imaginary)
                : (along.Imaginary * Amplitude(x, n), along.Real * (1 - _least) * Math.Sin(2 * x[_count + n]));
        }
        gradient[^1] = levelSlope;
        for (var i = 0; i < gradient.Length; i++)
            gradient[i] = IsFrozen[i] ? 0 : gradient[i];
    }

    private double Amplitude(double[] x, int n) => double.Lerp(_least, 1, Scalars.Square(Math.Sin(x[_count + n])));
}
