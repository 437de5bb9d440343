using ClusterOpt.Algorithms.Searches.Custom;

namespace ClusterOpt.Algorithms.Placement.Custom;

/// <summary>A descent: where it stands, what its next step multiplies the slopes by, and its latest steps that gained too little.</summary>
internal sealed record Chain(Trial<Layout> At, double Rate, int Stalls);

/// <summary>
/// For an objective with a gradient: one projected descent in each slot, with Barzilai and Borwein's step. A descent that has
/// stalled gives way to a new one from near the best design.
/// </summary>
internal sealed class LayoutDescents(LayoutSpace space, Func<Trial<Layout>, double[]?> slopes, int width)
{
    /// <summary>In mean distances between neighbours.</summary>
    private const double FirstStep = 0.1,
        LongestStep = 0.5;

    private const int MostStalls = 6;

    /// <summary>A step has stalled if this many like it would not reach the best design.</summary>
    private const int StepsToCatchUp = 100;

    public Layout? Draw(Chain?[] chains, Trial<Layout> best, Slot slot)
    {
        var (index, attempt, random) = slot;
        if (attempt == 0 && chains.ElementAtOrDefault(index) is { At.Design: { } layout } chain && slopes(chain.At) is { } uphill)
        {
            var rate = Math.Min(chain.Rate, LongestStep / Steepest(uphill));
            return space.At([.. space.Variables(layout).Zip(uphill, (x, slope) => x - rate * slope)]);
        }
        return (best.Design, random.Below(4)) switch
        {
            ({ } champion, 0 or 1) => space.Relocated(champion, random),
            ({ } champion, 2) => space.Shaken(champion, random.Uniform(0.05, 0.4), random),
            _ => space.Scattered(crowdsEdge: random.Below(2) == 0, random),
        };
    }

    public Chain?[] Learn(Chain?[] chains, Trial<Layout>[] generation, Trial<Layout> best)
    {
        Chain? Next(int slot) =>
            slot < generation.Length ? After(chains.ElementAtOrDefault(slot), generation[slot], best) : chains.ElementAtOrDefault(slot);
        return [.. Enumerable.Range(0, width).Select(Next).Select(chain => chain?.Stalls < MostStalls ? chain : null)];
    }

    private static double Steepest(double[] uphill) => uphill.Select(Math.Abs).Append(1e-300).Max();

    private Chain? After(Chain? chain, Trial<Layout> trial, Trial<Layout> best)
    {
        var uphill = trial.HasValue ? slopes(trial) : null;
        if (chain is not { At.Design: { } from } || slopes(chain.At) is not { } before)
            return uphill is null ? null : new(trial, FirstStep / Steepest(uphill), 0);
        var taken = Math.Min(chain.Rate, LongestStep / Steepest(before));
        if (uphill is null || trial.Design is not { } to || trial.Value >= chain.At.Value)
            return new(chain.At, taken / 4, chain.Stalls + 1);
        double[] step = [.. space.Variables(to).Zip(space.Variables(from), (a, b) => a - b)];
        var curvature = Vectors.Dot<double>(step, uphill) - Vectors.Dot<double>(step, before);
        var gain = chain.At.Value - trial.Value;
        var hasStalled = StepsToCatchUp * gain < trial.Value - best.Value + 1e-9 * Math.Abs(best.Value);
        return new(trial, curvature > 0 ? Vectors.Dot<double>(step, step) / curvature : 3 * taken, hasStalled ? chain.Stalls + 1 : 0);
    }
}
