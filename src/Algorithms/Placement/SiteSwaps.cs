using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>Anneals which orbits of a lattice are occupied. Every orbit's field is tabulated, so a swap costs one short pass.</summary>
internal sealed class SiteSwaps
{
    /// <summary>
    /// Rises in the logarithm of the cost that are often accepted, with one orbit occupied. More orbits make each swap matter less.
    /// </summary>
    private const double Hottest = 1.25,
        Coldest = 0.33;

    /// <summary>
    /// An orbit's real parts in one row and its imaginary parts in the next. The last two rows hold the occupied orbits' sum.
    /// </summary>
    private readonly Dense<float> _fields;

    private readonly int _orbits;

    /// <param name="sites">Orbit by orbit.</param>
    /// <param name="folds">The sites in an orbit.</param>
    /// <param name="centre">A site that is always occupied, if there is one.</param>
    /// <param name="elements">The sites that will be occupied.</param>
    /// <param name="directions">Where sidelobes count.</param>
    public SiteSwaps(Point[] sites, int folds, Point? centre, int elements, Sample[] directions)
    {
        _orbits = sites.Length / folds;
        _fields = new Dense<float>(2 * _orbits + 2, directions.Length);
        var scratch = new Dense<float>(4, directions.Length);
        foreach (var (i, (direction, _)) in directions.Index())
            (scratch[0, i], scratch[1, i]) = ((float)direction.X, (float)direction.Y);
        // Sidelobes then have powers near 1, whose high powers stay in range.
        var scale = 1 / MathF.Sqrt(elements);
        foreach (var (k, site) in sites.Concat(centre is { } always ? [always] : []).Index())
        {
            Phasors.Fill(
                scratch.PaddedRow(0),
                (float)site.X,
                scratch.PaddedRow(1),
                (float)site.Y,
                scratch.PaddedRow(2),
                scratch.PaddedRow(3)
            );
            Vectors.AddScaled(_fields.Row(2 * (k / folds)), scale, scratch.Row(2));
            Vectors.AddScaled(_fields.Row(2 * (k / folds) + 1), scale, scratch.Row(3));
        }
        for (var row = 0; row < _fields.Rows; row++)
        {
            for (var i = 0; i < directions.Length; i++)
                _fields[row, i] *= (float)directions[i].Weight;
        }
    }

    /// <summary>The modelled microseconds of one swap.</summary>
    public static double Work(int directions) => 0.03 + 1e-4 * directions;

    /// <summary>The best choice of so many orbits that it meets.</summary>
    public int[] Anneal(int occupied, int swaps, RandomStream random) =>
        Lanes.Use512 ? Anneal<Lanes512<float>>(occupied, swaps, random) : Anneal<NativeLanes<float>>(occupied, swaps, random);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal int[] Anneal<TLanes>(int occupied, int swaps, RandomStream random)
        where TLanes : struct, ILanes<TLanes, float>
    {
        var order = random.Permutation(_orbits);
        foreach (var orbit in order.AsSpan(0, occupied))
            Add(orbit, 1);
        double cost = Cost<TLanes>(0, 0, double.PositiveInfinity),
            lowest = cost;
        var best = order[..occupied];
        var (temperature, cooling) = (Hottest / Math.Sqrt(occupied), Math.Pow(Coldest / Hottest, 1.0 / swaps));
        for (var swap = 0; swap < swaps; swap++, temperature *= cooling)
        {
            if (swap % 1024 == 0)
                Cancellation.Check();
            int leaving = random.Below(occupied),
                entering = occupied + random.Below(order.Length - occupied);
            // Drawing the threshold first lets the pass give up as soon as the swap is lost.
            var threshold = cost * Math.Pow(1 - random.Uniform(), -temperature);
            var trial = Cost<TLanes>(order[leaving], order[entering], threshold);
            if (trial >= threshold)
                continue;
            Add(order[leaving], -1);
            Add(order[entering], 1);
            (order[leaving], order[entering], cost) = (order[entering], order[leaving], trial);
            if (cost >= lowest)
                continue;
            lowest = cost;
            Array.Copy(order, best, occupied);
        }
        return best;
    }

    private void Add(int orbit, float sign)
    {
        Vectors.AddScaled(_fields.PaddedRow(2 * _orbits), sign, _fields.PaddedRow(2 * orbit));
        Vectors.AddScaled(_fields.PaddedRow(2 * _orbits + 1), sign, _fields.PaddedRow(2 * orbit + 1));
    }

    /// <summary>Σ|F|¹⁶ after the swap, or some sum above the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Cost<TLanes>(int leaving, int entering, double limit)
        where TLanes : struct, ILanes<TLanes, float>
    {
        ref float total = ref _fields[2 * _orbits, 0],
            gone = ref _fields[2 * leaving, 0],
            added = ref _fields[2 * entering, 0];
        var (toIm, length) = (_fields.Stride, _fields.Columns);
        TLanes sum = default,
            most = TLanes.All((float)limit);
        for (var j = 0; j < length && !TLanes.AnyGreater(sum, most); j += TLanes.Count)
        {
            var re = TLanes.Load(in total, j) + (TLanes.Load(in added, j) - TLanes.Load(in gone, j));
            var im = TLanes.Load(in total, toIm + j) + (TLanes.Load(in added, toIm + j) - TLanes.Load(in gone, toIm + j));
            // The offset keeps denormals away.
            var share = TLanes.MultiplyAdd(re, re, TLanes.MultiplyAdd(im, im, TLanes.All(0.01f)));
            share *= share;
            share *= share;
            sum = TLanes.MultiplyAdd(share, share, sum);
        }
        return sum.Sum();
    }
}
