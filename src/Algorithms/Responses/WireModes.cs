using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// A lone dipole at one frequency, by Galerkin's method with overlapping sinusoidal modes. One sinusoid would miss the charge at
/// the tips, and with it a tenth of the coupling between dipoles that stand end to end.
/// </summary>
internal sealed class WireModes
{
    private const int MostModes = 31;

    /// <summary>The thin-wire kernel needs steps of this many radii.</summary>
    private const double ShortestStep = 6;

    /// <summary>From this many steps away, a mode is as good as a point.</summary>
    private const double FarSteps = 5;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 12);
    private static readonly double[] Nodes = Gauss.Abscissas,
        NodeWeights = Gauss.Weights;

    private readonly Dipole _dipole;
    private readonly double _frequency,
        _step;
    private readonly int _count;

    /// <summary>
    /// By the lag between two modes: the weight of their impedance in z, and that of the spherical wave between their centres.
    /// </summary>
    private readonly Complex[] _ofModes,
        _ofWaves;

    /// <param name="dipole">The wire.</param>
    /// <param name="frequency">As a multiple of the design frequency.</param>
    /// <param name="source">The impedance behind its feed, in ohms.</param>
    public WireModes(Dipole dipole, double frequency, Complex source)
    {
        (_dipole, _frequency) = (dipole, frequency);
        _count = (int)Math.Clamp(dipole.Length / (ShortestStep * dipole.Radius) - 2, 5, MostModes) | 1;
        _step = dipole.Length / (_count + 1);
        var factors = Factor(source);
        var sent = factors.Solve([.. Enumerable.Range(0, _count).Select(m => m == _count / 2 ? Complex.One : 0)]);
        var received = factors.Solve([.. Enumerable.Repeat(Complex.One, _count)]);
        FeedCurrent = sent[_count / 2];

        // By reciprocity, the moment that a neighbour's field induces is that field weighted by the current of a uniform one.
        var moment = sent.Aggregate(Complex.Add);
        _ofModes = new Complex[2 * _count + 1];
        for (var m = 0; m < _count; m++)
        {
            for (var n = 0; n < _count; n++)
                _ofModes[_count + n - m] += received[m] * sent[n] / moment;
        }

        // Z = j30·(k·∬I·I·G − ∬I′·I′·G/k), where the charges I′ make a second difference over the lags.
        var k = Math.Tau * frequency;
        Complex OfModes(int lag) => _ofModes.ElementAtOrDefault(lag);
        Complex OfWave(int lag) => k * _step * _step * OfModes(lag) + (OfModes(lag - 1) - 2 * OfModes(lag) + OfModes(lag + 1)) / k;
        _ofWaves = [.. Enumerable.Range(0, _ofModes.Length).Select(lag => new Complex(0, 30) * OfWave(lag))];
    }

    public double Frequency => _frequency;

    /// <summary>In amperes, for a volt behind the source.</summary>
    public Complex FeedCurrent { get; }

    /// <summary>z: minus the current moment that a dipole at this offset induces, over its own. Its image takes from that.</summary>
    public Complex Coupling(Point offset) =>
        InFreeSpace(Math.Max(Math.Abs(offset.X), _dipole.Radius), offset.Y)
        - InFreeSpace(double.Hypot(offset.X, 2 * _dipole.Height), offset.Y);

    /// <summary>
    /// The field of a sinusoidal current is three spherical waves, from its tips and its centre. Each is integrated along the other
    /// wire with y = ρ·sinh τ, which takes the peak out of 1/r.
    /// </summary>
    private static Complex InducedEmf(double length, double across, double along, double frequency)
    {
        var k = Math.Tau * frequency;
        var half = length / 2;
        Complex Wave(double source, double from, double to)
        {
            var first = Math.Asinh((along + from - source) / across);
            var span = Math.Asinh((along + to - source) / across) - first;
            var sum = Complex.Zero;
            for (var i = 0; i < Nodes.Length; i++)
            {
                var growth = Math.Exp(first + span * Nodes[i]);
                var onWire = across * (growth - 1 / growth) / 2 + source - along;
                var distance = across * (growth + 1 / growth) / 2;
                sum += NodeWeights[i] * Math.Sin(k * (half - Math.Abs(onWire))) * Phasors.Of(-frequency * distance);
            }
            return sum * span;
        }
        Complex From(double source) => Wave(source, -half, 0) + Wave(source, 0, half);
        var field = From(half) + From(-half) - 2 * Math.Cos(k * half) * From(0);
        return new Complex(0, 30) * field / Scalars.Square(Math.Sin(k * half));
    }

    private SymmetricFactors Factor(Complex source)
    {
        Complex Between(double across, int lag) => InducedEmf(2 * _step, across, lag * _step, _frequency);
        var byLag = Enumerable.Range(0, _count).Select(lag => Between(_dipole.Radius, lag) - Between(2 * _dipole.Height, lag)).ToArray();
        var factors = new SymmetricFactors(_count);
        for (var m = 0; m < _count; m++)
        {
            for (var n = m; n < _count; n++)
                factors.Upper[m, n] = byLag[n - m];
        }
        factors.Upper[_count / 2, _count / 2] += source;
        factors.Factor();
        return factors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex InFreeSpace(double across, double along)
    {
        var isNear = double.Hypot(across, Math.Max(Math.Abs(along) - _dipole.Length, 0)) < FarSteps * _step;
        var sum = Complex.Zero;
        for (var lag = 0; lag < _ofModes.Length; lag++)
        {
            var apart = along + (lag - _count) * _step;
            var distance = Math.Sqrt(across * across + apart * apart);
            sum += isNear
                ? _ofModes[lag] * InducedEmf(2 * _step, across, apart, _frequency)
                : _ofWaves[lag] * Phasors.Of(-_frequency * distance) * (1 / distance);
        }
        return sum;
    }
}
