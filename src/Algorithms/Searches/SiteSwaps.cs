namespace ClusterOpt.Algorithms.Searches;

/// <summary>
/// Chooses which orbits of a lattice are occupied, by tabu search. The norm's slopes rank all orbits at once, so each step
/// takes the best one out and puts the best one in, even uphill; an orbit that has just moved must rest for a while.
/// </summary>
internal sealed class SiteSwaps
{
    private readonly ISiteCost _fields;
    private readonly RandomStream _random;
    private readonly Channels? _groups;
    private readonly bool[] _isTaken;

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
    /// <param name="groups">Orbits of which at most one each may be occupied. The order then gives way where it must.</param>
    public SiteSwaps(ISiteModel model, int[] order, int occupied, bool isLine, RandomStream random, Channels? groups = null)
    {
        if (groups is not null)
            order = [.. order.DistinctBy(orbit => groups.OfElement[orbit]).Union(order)];
        (_groups, _isTaken) = (groups, new bool[groups?.Count ?? 0]);
        // A line has so few lobes that a lower power would leave its peak too high.
        var power = isLine ? 16 : 8;
        (_fields, _order, _occupied, _random) = (model.Cost(power), order, occupied, random);
        _shortlist = model.Shortlist;
        (_restsUntil, _best) = (new long[order.Length], new (float, int)[_shortlist]);
        foreach (var orbit in order.AsSpan(0, occupied))
            Add(orbit, 1);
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
            var leaving = Choose(0, _occupied, -1, step) ?? 0;
            _fields.Evaluate();
            if (Choose(_occupied, _order.Length, 1, step) is { } entering)
                (_order[leaving], _order[entering]) = (_order[entering], _order[leaving]);
            else
                Add(_order[leaving], 1);
            _fields.Evaluate();
            if (_fields.Peak < bar)
                bar = offer(_order[.._occupied], _fields.Peak);
        }
    }

    private bool AreAllTaken => _groups?.Count == _occupied;

    private bool MayEnter(int orbit) => _groups is null || !_isTaken[_groups.OfElement[orbit]];

    private void Add(int orbit, int sign)
    {
        _fields.Add(orbit, sign);
        if (_groups is not null)
            _isTaken[_groups.OfElement[orbit]] = sign > 0;
    }

    /// <summary>While all groups are taken, an orbit can only give way to another of its own, so the two slopes count together.</summary>
    private float SlopeOfSuccessor(int orbit) =>
        _groups is not null && AreAllTaken
            ? _groups.Members[_groups.OfElement[orbit]].Min(other => other == orbit ? float.PositiveInfinity : _fields.Slope(other))
            : 0;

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
                        .Where(place => sign < 0 || MayEnter(_order[place]))
                        .OrderBy(place => sign * _fields.Slope(_order[place]))
                        .DistinctBy(place => _groups?.OfElement[_order[place]] ?? place)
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
            Add(_order[places.On], -1);
            Add(_order[places.Off], 1);
            (_order[places.On], _order[places.Off]) = (_order[places.Off], _order[places.On]);
        }
    }

    /// <summary>Adds or removes the best orbit among these places, and returns its place. Null if none may enter.</summary>
    private int? Choose(int from, int to, int sign, long step)
    {
        var anyPlace = from + _random.Below(to - from);
        for (var passed = 0; sign > 0 && !MayEnter(_order[anyPlace]); passed++)
        {
            // No other orbit can follow one that is alone in its group while all other groups are taken.
            if (passed == to - from)
                return null;
            anyPlace = anyPlace + 1 < to ? anyPlace + 1 : from;
        }
        Array.Fill(_best, (float.PositiveInfinity, anyPlace));
        for (var place = from; place < to; place++)
        {
            var site = _order[place];
            var isBarred = _restsUntil[site] >= step || (sign > 0 && !MayEnter(site));
            var slope = isBarred ? float.PositiveInfinity : sign * _fields.Slope(site) + (sign < 0 ? SlopeOfSuccessor(site) : 0);
            if (!(slope < _best[^1].Slope))
                continue;
            var at = _shortlist - 1;
            for (; at > 0 && slope < _best[at - 1].Slope; at--)
                _best[at] = _best[at - 1];
            _best[at] = (slope, place);
        }
        var (chosen, lowest) = (_best[0].Place, double.PositiveInfinity);
        for (var i = 0; i < _shortlist && _shortlist > 1 && !(sign < 0 && AreAllTaken) && float.IsFinite(_best[i].Slope); i++)
        {
            var norm = _fields.Try(_order[_best[i].Place], sign);
            if (norm < lowest)
                (chosen, lowest) = (_best[i].Place, norm);
        }
        Add(_order[chosen], sign);
        var choices = Math.Min(_occupied, _order.Length - _occupied);
        _restsUntil[_order[chosen]] = step + _random.Below(2 + (int)(0.45 * Math.Sqrt(choices)));
        return chosen;
    }
}
