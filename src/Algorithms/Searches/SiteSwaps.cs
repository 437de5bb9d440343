namespace ClusterOpt.Algorithms.Searches;

/// <summary>
/// Chooses which orbits of a lattice are occupied, by tabu search. The norm's slopes rank all orbits at once, so each step
/// takes the best one out and puts the best one in, even uphill; an orbit that has just moved must rest for a while.
/// </summary>
internal sealed class SiteSwaps
{
    private readonly ISiteCost _fields;
    private readonly RandomStream _random;

    /// <summary>The occupied orbits come first.</summary>
    private readonly int[] _order;

    private readonly long[] _restsUntil;
    private readonly int _occupied,
        _shortlist;
    private readonly (float Slope, int Place)[] _best;

    /// <param name="model">The orbits.</param>
    /// <param name="order">All of them, beginning with those that are occupied at first.</param>
    /// <param name="occupied">How many are.</param>
    /// <param name="isLine">Whether they stand on a line.</param>
    /// <param name="random">Draws the rests.</param>
    public SiteSwaps(ISiteModel model, int[] order, int occupied, bool isLine, RandomStream random)
    {
        // A line has so few lobes that a lower power would leave its peak too high.
        var power = isLine ? 16 : 8;
        (_fields, _order, _occupied, _random) = (model.Cost(power), order, occupied, random);
        _shortlist = model.Shortlist;
        (_restsUntil, _best) = (new long[order.Length], new (float, int)[_shortlist]);
        foreach (var orbit in order.AsSpan(0, occupied))
            _fields.Add(orbit, 1);
    }

    /// <summary>An order in which sites near the centre tend to come first, as in a tapered array.</summary>
    public static int[] FavouringCentre(double[] distances, RandomStream random)
    {
        var blur = distances.DefaultIfEmpty().Max() * random.Uniform(0.6, 1.4);
        return [.. distances.Index().OrderBy(site => site.Item + blur * random.Uniform()).Select(site => site.Index)];
    }

    /// <summary>Offers each choice whose sampled peak power is below the last that <paramref name="offer"/> returned.</summary>
    public void Run(double swaps, Func<int[], double, double> offer)
    {
        var canSwap = _occupied > 0 && _occupied < _order.Length;
        if (canSwap)
            swaps -= SwapInBatches(swaps);
        _fields.Evaluate();
        var bar = offer(_order[.._occupied], _fields.Peak);
        for (long step = 1; step <= swaps && canSwap; step++)
        {
            Cancellation.Check();
            var leaving = Choose(0, _occupied, -1, step);
            _fields.Evaluate();
            var entering = Choose(_occupied, _order.Length, 1, step);
            (_order[leaving], _order[entering]) = (_order[entering], _order[leaving]);
            _fields.Evaluate();
            if (_fields.Peak < bar)
                bar = offer(_order[.._occupied], _fields.Peak);
        }
    }

    /// <summary>Far from a minimum, many swaps can share one set of slopes. Returns the steps that it took.</summary>
    private int SwapInBatches(double mostSteps)
    {
        var steps = 0;
        for (var batch = Math.Min(_occupied, _order.Length - _occupied) / 40; batch > 2 && steps < mostSteps; steps++)
        {
            _fields.Evaluate();
            var before = _fields.Norm;
            // Neighbours have like slopes, and would overshoot together; so the batch is drawn from three times as many.
            int[] Leading(int from, int to, int sign) =>
                [
                    .. Enumerable
                        .Range(from, to - from)
                        .OrderBy(place => sign * _fields.Slope(_order[place]))
                        .Take(3 * batch)
                        .OrderBy(_ => _random.Uniform())
                        .Take(batch),
                ];
            var pairs = Leading(0, _occupied, -1).Zip(Leading(_occupied, _order.Length, 1)).ToList();
            pairs.ForEach(Swap);
            _fields.Evaluate(withSlopes: false);
            if (_fields.Norm < before)
                continue;
            pairs.ForEach(Swap);
            batch = batch * 2 / 3;
        }
        return steps;

        void Swap((int On, int Off) places)
        {
            _fields.Add(_order[places.On], -1);
            _fields.Add(_order[places.Off], 1);
            (_order[places.On], _order[places.Off]) = (_order[places.Off], _order[places.On]);
        }
    }

    /// <summary>Adds or removes the best orbit among these places, and returns its place.</summary>
    private int Choose(int from, int to, int sign, long step)
    {
        Array.Fill(_best, (float.PositiveInfinity, from + _random.Below(to - from)));
        for (var place = from; place < to; place++)
        {
            var site = _order[place];
            var isResting = _restsUntil[site] >= step;
            var slope = isResting ? float.PositiveInfinity : sign * _fields.Slope(site);
            if (!(slope < _best[^1].Slope))
                continue;
            var at = _shortlist - 1;
            for (; at > 0 && slope < _best[at - 1].Slope; at--)
                _best[at] = _best[at - 1];
            _best[at] = (slope, place);
        }
        var (chosen, lowest) = (_best[0].Place, double.PositiveInfinity);
        for (var i = 0; i < _shortlist && _shortlist > 1 && float.IsFinite(_best[i].Slope); i++)
        {
            var norm = _fields.Try(_order[_best[i].Place], sign);
            if (norm < lowest)
                (chosen, lowest) = (_best[i].Place, norm);
        }
        _fields.Add(_order[chosen], sign);
        var choices = Math.Min(_occupied, _order.Length - _occupied);
        _restsUntil[_order[chosen]] = step + _random.Below(2 + (int)(0.45 * Math.Sqrt(choices)));
        return chosen;
    }
}
