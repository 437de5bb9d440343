namespace ClusterOpt.Algorithms.Switching.Sensing;

/// <summary>
/// The covariance without the target, from the interferers' directions by MUSIC and their own covariance by least squares. Unlike a
/// spectrum of powers, it holds for correlated interferers, but it needs fewer sources than a slot has antennas.
/// </summary>
internal static class ResolvedSources
{
    /// <summary>The share of a steering vector that may lie in the noise's subspace, for a direction to be a source.</summary>
    private const double Leak = 0.01;

    /// <summary>Among the last slot's antennas. Null unless directions are found that account for every strong eigenvalue.</summary>
    public static Hermitian? Interference(SwitchedArray array, IReadOnlyList<Slot> slots, double lookSine)
    {
        var (last, n) = (slots[^1], slots[^1].Antennas.Length);
        var spaces = slots.Select(slot => (slot.Antennas, Noise: NoiseSpace(slot))).ToArray();
        var rank = n - spaces[^1].Noise.Length;
        if (rank == n)
            return null;
        double Leakage(double sine) =>
            spaces.Average(space =>
            {
                var steering = array.Steering(space.Antennas, sine);
                return space.Noise.Sum(vector => Hermitian.Inner(vector, steering).Power()) / steering.Length;
            });
        var grid = Scalars.Spaced(-1, 1, (int)(100 * array.Length) + 200);
        var leaks = Array.ConvertAll(grid, Leakage);
        double[] sines =
        [
            .. Enumerable
                .Range(0, grid.Length)
                .Select(i => (Before: Math.Max(i - 1, 0), At: i, After: Math.Min(i + 1, grid.Length - 1)))
                .Where(i => leaks[i.At] < Leak && leaks[i.At] <= leaks[i.Before] && leaks[i.At] <= leaks[i.After])
                .Select(i => Scalars.Maximise(sine => -Leakage(sine), grid[i.Before], grid[i.After]).At)
                .Where(sine => !CovarianceEstimators.IsTarget(array, sine, lookSine))
                .Prepend(lookSine),
        ];
        return sines.Length >= rank && sines.Length < n
            ? Rebuild([.. sines.Select(sine => array.Steering(last.Antennas, sine))], last)
            : null;
    }

    /// <summary>The eigenvectors whose values are no higher than unit noise gives with so few snapshots.</summary>
    private static Complex[][] NoiseSpace(Slot slot)
    {
        var highest = 1.3 * Scalars.Square(1 + Math.Sqrt((double)slot.Antennas.Length / slot.Snapshots.Length));
        return [.. slot.Covariance.Eigen().Where(pair => pair.Value < highest).Select(pair => pair.Vector)];
    }

    /// <summary>Separates each snapshot into its sources, and adds all but the first together again, with unit noise.</summary>
    private static Hermitian Rebuild(Complex[][] sources, Slot slot)
    {
        var unmixing = Hermitian.Of(sources.Length, (i, j) => Hermitian.Inner(sources[i], sources[j])).Loaded(1e-6).Inverse();
        var covariance = Hermitian.Identity(slot.Antennas.Length);
        foreach (var snapshot in slot.Snapshots)
        {
            var amplitudes = unmixing.Times([.. sources.Select(source => Hermitian.Inner(source, snapshot))]);
            var interference = new Complex[snapshot.Length];
            for (var i = 1; i < sources.Length; i++)
            {
                for (var k = 0; k < interference.Length; k++)
                    interference[k] += amplitudes[i] * sources[i][k];
            }
            covariance.AddOuter(1.0 / slot.Snapshots.Length, interference);
        }
        return covariance;
    }
}
