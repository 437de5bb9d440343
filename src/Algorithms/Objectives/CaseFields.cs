using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>The weighted fields of one case after another, and the way back from their norm to the currents. For one thread.</summary>
/// <param name="samplerOf">The array's sampler for a set of directions.</param>
/// <param name="polarisations">One or two. The norm takes one.</param>
internal sealed class CaseFields(Func<DirectionSet, FieldSampler> samplerOf, int polarisations = 1)
{
    private readonly Dictionary<(int Part, int Length), ComplexDense<float>> _buffers = [];
    private readonly List<(WeightedSet Part, FieldSampler Sampler, ComplexDense<float> Fields)> _parts = [];

    /// <summary>Computes a case's fields, and returns their highest power.</summary>
    public double Radiate(SampledCase sampled, ReadOnlySpan<Complex> currents)
    {
        var peak = 0.0;
        _parts.Clear();
        foreach (var part in sampled.Parts)
        {
            var key = (_parts.Count, part.Weights.Length);
            if (!_buffers.TryGetValue(key, out var fields))
                _buffers[key] = fields = new(polarisations, part.Weights.Length);
            var sampler = samplerOf(part.Set);
            sampler.Radiate(currents, fields);
            peak = Math.Max(peak, Weigh(fields, part.Weights, 1));
            _parts.Add((part, sampler, fields));
        }
        return peak;
    }

    /// <summary>The total power in each direction of one part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WritePowers(int part, Span<float> powers)
    {
        var fields = _parts[part].Fields;
        for (var i = 0; i < fields.Columns; i += Vector<float>.Count)
        {
            var sum = Vector<float>.Zero;
            for (var row = 0; row < polarisations; row++)
            {
                var (re, im) = (Vector.LoadUnsafe(in fields.Re[row, i]), Vector.LoadUnsafe(in fields.Im[row, i]));
                sum += re * re + im * im;
            }
            sum.CopyTo(powers[i..]);
        }
    }

    /// <inheritdoc cref="PNorm.ToAdjoints"/>
    public double ToAdjoints(double peak, int power, double floor)
    {
        var shares = 0.0;
        foreach (var (_, _, fields) in _parts)
            shares += PNorm.ToAdjoints<NativeLanes<float>, float>(new(fields.Re.Row(0), fields.Im.Row(0)), peak, power, floor);
        return shares;
    }

    /// <summary>From those adjoints: the real part of Σ ToCurrentₙ·dIₙ, over the peak, is the shares' rise in log amplitude.</summary>
    public void Backproject(Sensitivities sums)
    {
        sums.Clear();
        foreach (var (part, sampler, fields) in _parts)
        {
            Weigh(fields, part.Weights, imaginarySign: -1);
            sampler.Backproject(fields, sums);
        }
    }

    /// <summary>The same for currents before they were scaled, where the scale may be 1 over the beam's field Σ bₙIₙ.</summary>
    /// <param name="sums">Its ToCurrent takes the slopes.</param>
    /// <param name="factor">Any further weight of the currents, over the peak.</param>
    /// <param name="scale">What the currents were multiplied by.</param>
    /// <param name="towardsBeam">The bₙ.</param>
    /// <param name="ofBeam">The case's shares if the scale follows the beam, or else 0.</param>
    public void BackprojectScaled(Sensitivities sums, double factor, Complex scale, Complex[] towardsBeam, double ofBeam)
    {
        Backproject(sums);
        var slopes = sums.ToCurrent;
        for (var n = 0; n < slopes.Length; n++)
            slopes[n] = (slopes[n] * factor - towardsBeam[n] * ofBeam) * scale;
    }

    /// <summary>Multiplies the fields by their weights, and returns the highest power of either polarisation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weigh(ComplexDense<float> fields, float[] weights, float imaginarySign)
    {
        NativeLanes<float> peak = default,
            sign = NativeLanes<float>.All(imaginarySign);
        for (var row = 0; row < fields.Rows; row++)
        {
            ref float reals = ref fields.Re[row, 0],
                imaginaries = ref fields.Im[row, 0];
            for (var i = 0; i < weights.Length; i += NativeLanes<float>.Count)
            {
                var weight = NativeLanes<float>.Load(in weights[i], 0);
                var re = NativeLanes<float>.Load(in reals, i) * weight;
                var im = NativeLanes<float>.Load(in imaginaries, i) * weight * sign;
                re.Store(ref reals, i);
                im.Store(ref imaginaries, i);
                peak = NativeLanes<float>.Max(peak, re * re + im * im);
            }
        }
        return Lanes.Largest<NativeLanes<float>, float>(peak);
    }
}
