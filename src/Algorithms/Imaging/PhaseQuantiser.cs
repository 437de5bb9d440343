namespace ClusterOpt.Algorithms.Imaging;

/// <summary>
/// Rounds phases to a shifter's grid, then tries steps of ±1 with the gains refitted, and kicks itself out of local minima.
/// </summary>
internal sealed class PhaseQuantiser(PsfModel model, int bits, RandomStream random)
{
    private const double WorkBudget = 3e8;

    private readonly double _step = Math.Tau / (1 << bits);
    private double[] _phases = [];
    private int _trials;

    /// <summary>Leaves the model holding the gains of the phases that it returns.</summary>
    public double[] Quantise(double[] exact)
    {
        var budget = Math.Clamp(
            WorkBudget / (model.Job.Psf.Values.Length * (model.Job.Shifters + 3.0 * model.Images)),
            6 * model.Count,
            600 * model.Count
        );
        var best = (Cost: Descend([.. exact.Select(phase => Math.Round(phase / _step) * _step)]), Phases: _phases);
        while (_trials < budget)
        {
            double[] kicked = [.. best.Phases];
            for (var kicks = 2 + random.Below(3); kicks > 0; kicks--)
                kicked[random.Below(kicked.Length)] += (2 * random.Below(2) - 1) * _step;
            if (Descend(kicked) is var cost && cost < best.Cost)
                best = (cost, _phases);
        }
        model.SetPhases(best.Phases);
        model.Fit();
        return best.Phases;
    }

    private double Descend(double[] start)
    {
        model.SetPhases(_phases = start);
        var (cost, order) = (model.Fit(), random.Permutation(model.Count));
        for (int turn = 0, sinceGain = 0; sinceGain < order.Length; turn++, sinceGain++)
        {
            var k = order[turn % order.Length];
            var (kept, clearlyBetter) = (_phases[k], cost * (1 - 1e-9) - 1e-24);
            var trial = Try(k, kept + _step);
            if (!(trial < clearlyBetter))
                trial = Try(k, kept - _step);
            if (trial < clearlyBetter)
                (cost, sinceGain) = (trial, 0);
            else
                Try(k, kept);
        }
        return cost;
    }

    private double Try(int k, double phase)
    {
        _trials++;
        (model.Im[k], model.Re[k]) = Math.SinCos(_phases[k] = phase);
        return model.Fit(k / model.Job.Shifters);
    }
}
