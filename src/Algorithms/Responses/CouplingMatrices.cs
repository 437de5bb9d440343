namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// One array's coupling matrix over a band. It is factored at evenly spaced frequencies, as they are asked for, and the currents are
/// interpolated between those. Safe to share between threads.
/// </summary>
internal sealed class CouplingMatrices
{
    /// <summary>Between steps of this share of the design frequency, interpolation errs by less than −70 dB of the beam.</summary>
    private const double Step = 0.0125;

    private const int MostSteps = 32;

    /// <summary>The complex entries of all factors together: 200 MB.</summary>
    private const double MostEntries = 1.3e7;

    private readonly MutualCoupling _coupling;
    private readonly Point[] _positions;
    private readonly double[] _knots;
    private readonly Once<SymmetricFactors>[] _factors;
    private Tuple<double, SymmetricFactors>? _outside;

    public CouplingMatrices(MutualCoupling coupling, Point[] positions, Band band)
    {
        (_coupling, _positions, _knots) = (coupling, positions, Knots(band, positions.Length));
        _factors = Array.ConvertAll(_knots, frequency => new Once<SymmetricFactors>(() => Factor(frequency)));
    }

    /// <summary>
    /// The frequencies that are solved exactly. The steps are a power of two, so that every other knot is an even sample.
    /// </summary>
    public static double[] Knots(Band band, int elements)
    {
        if (band.Low == band.High)
            return [band.Low];
        var wanted = BitOperations.RoundUpToPowerOf2((uint)Math.Clamp((band.High - band.Low) / Step, 2, MostSteps));
        var affordable = 1u << BitOperations.Log2((uint)Math.Clamp(MostEntries / elements / elements, 4, MostSteps));
        return Scalars.Spaced(band.Low, band.High, (int)Math.Min(wanted, affordable) + 1);
    }

    public Complex[] Solve(Complex[] drives, double frequency)
    {
        if (Array.FindIndex(_knots, knot => Math.Abs(knot - frequency) < 1e-9) is >= 0 and var exact)
            return _factors[exact].Value.Solve(drives);
        if (frequency < _knots[0] || frequency > _knots[^1])
            return (_outside is { } held && held.Item1 == frequency ? held : _outside = new(frequency, Factor(frequency))).Item2.Solve(
                drives
            );
        var i = Scalars.Interval(_knots, frequency);
        var share = (frequency - _knots[i]) / (_knots[i + 1] - _knots[i]);
        var (below, above) = (_factors[i].Value.Solve(drives), _factors[i + 1].Value.Solve(drives));
        for (var n = 0; n < below.Length; n++)
            below[n] += (above[n] - below[n]) * share;
        return below;
    }

    private SymmetricFactors Factor(double frequency)
    {
        var factors = new SymmetricFactors(_positions.Length);
        _coupling.WriteMatrix(factors.Upper, _positions, frequency);
        factors.Factor(solves: int.MaxValue);
        return factors;
    }
}
