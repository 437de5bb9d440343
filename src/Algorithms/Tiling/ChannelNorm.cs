namespace ClusterOpt.Algorithms.Tiling;

/// <summary>The logarithm of the p-norm of a tiling's sampled levels, with its slope in each site's amplitude. For one thread.</summary>
internal sealed class ChannelNorm
{
    private readonly ArrayResponse _response;
    private readonly TiledCases _cases;
    private readonly CaseFields _fields;
    private readonly Sensitivities _sums;
    private readonly Dictionary<DirectionSet, FieldSampler> _samplers = [];
    private readonly List<(SampledCase Sampled, bool IsMask, Complex[] Steering, Complex[] TowardsBeam)> _sampled = [];

    public ChannelNorm(ArrayResponse response, TiledCases cases)
    {
        (_response, _cases, _sums) = (response, cases, new(response.Count, withPositions: false));
        _fields = new(set => _samplers.TryGetValue(set, out var known) ? known : _samplers[set] = response.Sampler(set));
        foreach (var (sampled, isMask) in cases.All)
            Add(sampled, isMask);
    }

    /// <summary>What the mask's powers are multiplied by.</summary>
    public double MaskWeight { get; set; } = 1;

    /// <summary>The highest power of the sidelobes at the last evaluation.</summary>
    public double Peak { get; private set; }

    /// <summary>That of the mask, over its ceilings.</summary>
    public double MaskPeak { get; private set; }

    public void Add(SampledCase sampled, bool isMask)
    {
        var (steering, frequency, nearness) = sampled.Case;
        var common = _response.Common(steering, frequency);
        var towardsBeam = Array.ConvertAll(_response.PerCurrent(steering, frequency, nearness).X, field => field * common);
        _sampled.Add((sampled, isMask, _response.Steered([.. towardsBeam.Select(_ => Complex.One)], sampled.Case), towardsBeam));
    }

    public double Evaluate(double[] amplitudes, int power, double[] gradient)
    {
        Array.Clear(gradient);
        (Peak, MaskPeak) = (0, 0);
        var (norm, drivePower) = (new RunningNorm(power, gradient), Vectors.Dot<double>(amplitudes, amplitudes));
        var drives = new Complex[amplitudes.Length];
        foreach (var (sampled, isMask, steering, towardsBeam) in _sampled)
        {
            Cancellation.Check();
            for (var n = 0; n < drives.Length; n++)
                drives[n] = steering[n] * amplitudes[n];
            var currents = _response.Currents(drives, sampled.Case.Frequency);
            var (gain, weight) = (_cases.Gain(sampled.Case, isMask), isMask ? Math.Sqrt(MaskWeight) : 1);
            var scale = gain is null ? 1 / (Phasors.Dot(currents, towardsBeam) + 1e-9) : Math.Sqrt(gain.Value / drivePower);
            for (var n = 0; n < currents.Length; n++)
                currents[n] *= scale * weight;
            var peak = _fields.Radiate(sampled, currents);
            (Peak, MaskPeak) = isMask ? (Peak, Math.Max(MaskPeak, peak / MaskWeight)) : (Math.Max(Peak, peak), MaskPeak);
            norm.Admit(peak);
            if (peak < norm.Floor * norm.Peak)
                continue;
            var shares = _fields.ToAdjoints(norm.Peak, power, norm.Floor);
            norm.Add(shares);
            var (ofBeam, ofPower) = gain is null ? (shares, 0.0) : (0, shares / drivePower);
            _fields.BackprojectScaled(_sums, weight / norm.Peak, scale, towardsBeam, ofBeam);
            var byDrive = _response.Currents(_sums.ToCurrent, sampled.Case.Frequency);
            for (var n = 0; n < gradient.Length; n++)
                gradient[n] += (byDrive[n] * steering[n]).Real - ofPower * amplitudes[n];
        }
        return norm.Close();
    }
}
