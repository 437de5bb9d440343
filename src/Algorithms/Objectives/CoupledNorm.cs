using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// The sidelobe norm of coupled elements that move in a plane, over a list of cases. The currents are I = M⁻¹a. With
/// λ = M⁻¹·∂J/∂I, the coupling adds Re λᵀ(da − dM·I) to the gradient, for one more solve with the same factors. For one thread.
/// </summary>
internal sealed class CoupledNorm : PatternNorm
{
    /// <summary>A case with less of the norm than this adds nothing to the gradient.</summary>
    private const double NegligibleShare = 1e-5;

    /// <summary>The cases whose products are summed in one pass. Their rows stay in the first-level cache.</summary>
    private const int CasesAtOnce = 12;

    private readonly int _count;
    private readonly ElementPattern _element;
    private readonly MutualCoupling _coupling;
    private readonly ElementGain? _gain;
    private readonly SymmetricFactors _factors;
    private readonly CaseFields _fields;
    private readonly Sensitivities _sums;

    /// <summary>Above the diagonal: the slopes of z in x and y, and Σ (λₘIₙ + λₙIₘ) over the cases of one frequency.</summary>
    private readonly ComplexDense<double> _slopesX,
        _slopesY,
        _products;

    /// <summary>A row of currents and a row of adjoints for each of a few cases.</summary>
    private readonly ComplexDense<double> _pairs;

    private Dictionary<DirectionSet, PlanarSampler> _samplers = [];
    private SampledCase[][] _byFrequency = [];

    /// <param name="element">A lone element's pattern.</param>
    /// <param name="coupling">How two couple.</param>
    /// <param name="count">The number of elements.</param>
    /// <param name="gain">If given, the fields are those of gains, and otherwise relative to the beam's.</param>
    public CoupledNorm(ElementPattern element, MutualCoupling coupling, int count, ElementGain? gain = null)
    {
        (_element, _coupling, _count, _gain) = (element, coupling, count, gain);
        _factors = new(count);
        _fields = new(set => _samplers[set]);
        _sums = new(count, withPositions: true);
        (_slopesX, _slopesY, _products) = (new(count, count), new(count, count), new(count, count));
        _pairs = new(2 * CasesAtOnce, count);
    }

    public void SetCases(IReadOnlyCollection<SampledCase> cases)
    {
        _byFrequency = [.. cases.GroupBy(sampled => sampled.Case.Frequency).Select(group => group.ToArray())];
        _samplers = cases
            .SelectMany(sampled => sampled.Parts.Select(part => part.Set))
            .Distinct()
            .ToDictionary(set => set, set => _samplers.GetValueOrDefault(set) ?? PlanarSampler.For(set, _count));
    }

    public override void AddTo(RunningNorm norm, double[] variables)
    {
        var positions = Coordinates.Unpack(variables, _count);
        var centres = new PhaseCentres(ArrayGeometry.Flat(positions).Positions);
        var moved = new HashSet<DirectionSet>();
        foreach (var cases in _byFrequency)
        {
            _coupling.Table(cases[0].Case.Frequency).Write(positions, _factors.Upper, (_slopesX, _slopesY));
            _factors.Factor(solves: 2 * cases.Length);
            var solved = new List<Solved>();
            foreach (var sampled in cases)
            {
                foreach (var part in sampled.Parts)
                {
                    if (moved.Add(part.Set))
                        _samplers[part.Set].MoveTo(positions);
                }
                if (AddCase(norm, sampled, centres, variables) is { } result)
                    solved.Add(result);
            }
            AddCoupling(norm, solved);
        }
    }

    /// <summary>Adds one case's shares, and all its slopes but those through M.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Solved? AddCase(RunningNorm norm, SampledCase sampled, PhaseCentres centres, double[] variables)
    {
        var (steering, frequency, _) = sampled.Case;
        var towardsBeam = centres.At(steering * frequency);
        var drives = new Complex[_count];
        for (var n = 0; n < _count; n++)
            drives[n] = variables[2 * _count + n] * Complex.Conjugate(towardsBeam[n]);

        // The currents are scaled to give the beam, or a gain of 0 dBi, a field of 1.
        var element = _element.At(steering, frequency);
        var currents = _factors.Solve(drives);
        var drivePower = _gain is null ? 1 : drives.Sum(Phasors.Power);
        var scale = _gain is null ? 1 / (Phasors.Dot(currents, towardsBeam) * element) : Math.Sqrt(_gain.At(frequency) / drivePower);
        for (var n = 0; n < _count; n++)
            currents[n] *= scale;

        norm.Admit(_fields.Radiate(sampled, currents));
        var shares = _fields.ToAdjoints(norm.Peak, norm.Power, norm.Floor);
        norm.Add(shares);
        if (shares < NegligibleShare)
            return null;
        _fields.Backproject(_sums);

        var perPeak = 1 / norm.Peak;
        var (onBeam, onDrives) = _gain is null ? (shares * element, 0) : (0.0, shares / drivePower);
        var byCurrent = _sums.ToCurrent;
        for (var n = 0; n < _count; n++)
            byCurrent[n] = byCurrent[n] * perPeak - towardsBeam[n] * onBeam;
        var adjoint = _factors.Solve(byCurrent);

        var gradient = norm.Gradient;
        var beamRate = steering.Sines * (Math.Tau * frequency);
        for (var n = 0; n < _count; n++)
        {
            var byWeight = adjoint[n] * scale * Complex.Conjugate(towardsBeam[n]);
            var byBeamPhase = (byWeight * variables[2 * _count + n] + currents[n] * towardsBeam[n] * onBeam).Imaginary;
            gradient[n] += (currents[n] * _sums.AlongX[n]).Real * perPeak + byBeamPhase * beamRate.X;
            gradient[_count + n] += (currents[n] * _sums.AlongY[n]).Real * perPeak + byBeamPhase * beamRate.Y;
            gradient[2 * _count + n] += byWeight.Real - onDrives * variables[2 * _count + n];
        }
        return new(currents, adjoint, norm.Peak);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCoupling(RunningNorm norm, List<Solved> cases)
    {
        for (var m = 0; m < _count; m++)
            _products.Clear(m);
        Span<Complex> scales = stackalloc Complex[2 * CasesAtOnce];
        foreach (var batch in cases.Chunk(CasesAtOnce))
        {
            for (var i = 0; i < batch.Length; i++)
            {
                // A later case may have raised the peak, to which all shares refer.
                var (currents, adjoint, peak) = batch[i];
                Vectors.Scale(MemoryMarshal.Cast<Complex, double>(adjoint.AsSpan()), norm.Share(peak / norm.Peak));
                _pairs.Write(2 * i, currents);
                _pairs.Write(2 * i + 1, adjoint);
            }
            for (var m = 0; m < _count; m++)
            {
                for (var i = 0; i < batch.Length; i++)
                    (scales[2 * i], scales[2 * i + 1]) = (batch[i].Adjoint[m], batch[i].Currents[m]);
                _products.AddRows(m, scales[..(2 * batch.Length)], _pairs, from: m);
            }
        }
        AddPairs(_slopesX, norm.Gradient.AsSpan(0, _count));
        AddPairs(_slopesY, norm.Gradient.AsSpan(_count, _count));
    }

    /// <summary>−Re λᵀ·dM·I along one axis. A pair's coupling changes oppositely as one or the other of them moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPairs(ComplexDense<double> slopes, Span<double> gradient)
    {
        for (var m = 0; m < _count; m++)
        {
            Span<double> productsRe = _products.Re.Row(m),
                productsIm = _products.Im.Row(m),
                slopesRe = slopes.Re.Row(m),
                slopesIm = slopes.Im.Row(m);
            var sum = 0.0;
            for (var n = m + 1; n < gradient.Length; n++)
            {
                var slope = productsRe[n] * slopesRe[n] - productsIm[n] * slopesIm[n];
                gradient[n] += slope;
                sum += slope;
            }
            gradient[m] -= sum;
        }
    }

    private sealed record Solved(Complex[] Currents, Complex[] Adjoint, double Peak);
}
