namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Finds the amplitudes of given channels: L-BFGS on a rising p-norm that takes in the true tops. For one thread.</summary>
internal sealed class AmplitudeDescent
{
    private const int MostTops = 120;

    /// <summary>The smooth tapers that are tried fall to the aperture's edge by these nepers.</summary>
    private static readonly double[] Falls = [0, 0.5, 1, 1.5, 2, 2.75, 3.5];

    private static readonly int[] Powers = [16, 64, 128, 256, 512];

    private readonly TilingJob _job;
    private readonly Channels _channels;
    private readonly Specification _specification;
    private readonly ArrayResponse _response;
    private readonly double[] _slopes;

    public AmplitudeDescent(TilingJob job, Channels channels)
    {
        (_job, _channels, _specification) = (job, channels, job.With(channels));
        _response = _specification.Response(job.Geometry);
        _slopes = new double[_response.Count];
    }

    /// <summary>Limits and levels need none of its samples.</summary>
    private ChannelNorm Norm => field ??= new(_response, _job.FineCases);

    public TaperLimits Limits(double[] amplitudes) => TaperLimits.Near(Drive(amplitudes), _specification, _job.MinEfficiency);

    /// <summary>The best of a few Gaussian tapers, for each site, with its sampled peak power.</summary>
    public (double[] Amplitudes, double Peak) Smooth()
    {
        var (centre, radii) = (_job.Bounds.Centre, _job.Bounds.Size * 0.5 + new Point(1e-9, 1e-9));
        var squares = Array.ConvertAll(_response.SteeredPositions, at =>
            new Point((at.U - centre.X) / radii.X, (at.V - centre.Y) / radii.Y).LengthSquared
        );
        var best = Falls
            .Take(_job.MinEfficiency < 1 ? Falls.Length : 1)
            .Select(fall => Kept(Array.ConvertAll(squares, square => Math.Exp(-fall * square))))
            .Select(amplitudes => (Amplitudes: amplitudes, Cost: Norm.Evaluate(amplitudes, 8, _slopes), Norm.Peak))
            .MinBy(taper => taper.Cost);
        return (best.Amplitudes, best.Peak);
    }

    /// <summary>Each site's amplitude, after about so many evaluations.</summary>
    public double[] Improve(double[] amplitudes, int evaluations)
    {
        if (_job.MinEfficiency >= 1)
            return amplitudes;
        var lobes = new LobeSearch(_response, _specification, Thoroughness.Ranking);

        // An amplitude is the square of its variable, so that none is negative.
        var roots = Array.ConvertAll(_channels.Members, sites => Math.Sqrt(amplitudes[sites[0]] + 1e-6));
        Norm.Evaluate(amplitudes, 2, _slopes);
        Norm.MaskWeight = Norm.Peak / Math.Max(Norm.MaskPeak, 1);
        var repeats = _specification.Rules.Length > 0 ? 3 : 1;
        foreach (var (stage, power) in Powers.Index())
        {
            if (stage >= 2)
                AddTops(lobes, Squared(roots));
            var limits = Limits(Squared(roots));
            for (var repeat = 0; repeat < repeats; repeat++)
            {
                Lbfgs.Minimise((x, gradient) => Cost(x, power, limits, gradient), roots, evaluations / Powers.Length, 0.02, memory: 30);
                Norm.MaskWeight = TiledCases.MaskWeight(Norm.MaskWeight, Norm.MaskPeak);
            }
        }
        return Kept(Kept(Squared(roots)));
    }

    /// <summary>The level by which tilings are ranked: the one that a result would report, or one that is quicker to find.</summary>
    public double LevelDb(double[] amplitudes, Thoroughness thoroughness) =>
        Ranking.Within(_specification, () => Drive(amplitudes), Ranking.SearchedDb(_specification, Drive(amplitudes), thoroughness));

    public DrivenArray Drive(double[] amplitudes) => new(_response, Array.ConvertAll(amplitudes, amplitude => (Complex)amplitude));

    public double Cost(double[] roots, int power, TaperLimits limits, double[] gradient)
    {
        var amplitudes = Squared(roots);
        var cost = Norm.Evaluate(amplitudes, power, _slopes) + Penalty(amplitudes, limits, stiffness: power);
        for (var channel = 0; channel < roots.Length; channel++)
            gradient[channel] = 2 * roots[channel] * _channels.Members[channel].Sum(site => _slopes[site]);
        return cost;
    }

    /// <summary>For an efficiency that is too low, and for amplitudes that are too large. It adds its slopes to the norm's.</summary>
    private double Penalty(double[] amplitudes, TaperLimits limits, double stiffness)
    {
        var (count, sum, squares) = (amplitudes.Length, amplitudes.Sum(), Vectors.Dot<double>(amplitudes, amplitudes));
        var loss = Math.Max(Math.Log(count * squares / (sum * sum * (1 + Scalars.Square(limits.LargestSpread)))), 0);
        var excesses = Array.ConvertAll(amplitudes, amplitude => Math.Max(count * amplitude / sum - limits.LargestWeight, 0));
        var moment = Vectors.Dot<double>(excesses, amplitudes) / sum;
        for (var n = 0; n < count; n++)
            _slopes[n] += stiffness * (4 * loss * (amplitudes[n] / squares - 1 / sum) + 2 * (excesses[n] - moment) / sum);
        return stiffness * (loss * loss + Vectors.Dot<double>(excesses, excesses) / count);
    }

    private void AddTops(LobeSearch lobes, double[] amplitudes)
    {
        var array = Drive(amplitudes);
        foreach (var top in lobes.Highest(array.Taper, 0.85, MostTops))
            Norm.Add(_job.FineCases.Samples.Only(top.At.Case, [top.At.Direction]), isMask: false);
        foreach (var top in _job.FineCases.Samples.Of(_specification.Windows.Select(window => window.Highest(array).Sample)))
            Norm.Add(top, isMask: true);
    }

    private double[] Squared(double[] roots) => _channels.Spread(Array.ConvertAll(roots, Scalars.Square));

    private double[] Kept(double[] amplitudes) => Array.ConvertAll(Limits(amplitudes).Keep(Drive(amplitudes).Taper), w => w.Real);
}
