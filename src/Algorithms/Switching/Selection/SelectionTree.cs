namespace ClusterOpt.Algorithms.Switching.Selection;

/// <summary>One antenna of each group, with its Capon gain.</summary>
internal sealed record Selected(int[] Antennas, double Gain);

/// <summary>The selections among these antennas, none of which has more gain than the bound.</summary>
internal sealed record Subtree(bool[] Allowed, double Bound);

internal sealed record Exploration(Selected Best, Subtree[] Open, int Nodes);

/// <summary>Swaps for a good selection, and depth-first branch and bound for the proof.</summary>
internal sealed class SelectionTree(InterferenceModel model)
{
    /// <summary>A subtree must promise this much more than the best known, which is 4e-7 dB.</summary>
    public const double Margin = 1 + 1e-7;

    private const int Sweeps = 10;

    private readonly SwitchedArray _array = model.Reception.Array;

    public static Subtree Root(SwitchedArray array) => new([.. array.All.Select(_ => true)], double.PositiveInfinity);

    /// <summary>The whole search on one thread, within a budget of nodes.</summary>
    public static Exploration Solve(Reception reception, int nodes, RandomStream random)
    {
        var tree = new SelectionTree(new InterferenceModel(reception));
        return tree.Explore(
            Root(reception.Array),
            Enumerable.Range(0, 4).Select(_ => tree.FromRandom(random)).MaxBy(choice => choice.Gain)!,
            nodes
        );
    }

    public Selected FromRandom(RandomStream random) =>
        Climb([.. Enumerable.Range(0, _array.Groups).Select(group => group * _array.GroupSize + random.Below(_array.GroupSize))]);

    public Exploration Explore(Subtree root, Selected best, int budget)
    {
        var open = new Stack<(Subtree Tree, double[]? Shares)>([(root, null)]);
        var nodes = 0;
        while (nodes < budget && open.TryPop(out var node))
        {
            Cancellation.Check();
            if (node.Tree.Bound <= best.Gain * Margin)
                continue;
            nodes++;
            bool[] allowed = [.. node.Tree.Allowed];
            var relaxed = new RelaxedGain(model, Feasible(allowed, node.Shares));
            var bound = Math.Min(node.Tree.Bound, Tighten(relaxed, allowed, best.Gain * Margin));
            if (bound <= best.Gain * Margin)
                continue;
            var rounded = _array.Round(Feasible(allowed, relaxed.Shares));
            var found = Climb(rounded);
            best = found.Gain > best.Gain ? found : best;
            foreach (var child in Branch(allowed, relaxed.Shares))
                open.Push((new Subtree(child, bound), relaxed.Shares));
        }
        return new Exploration(best, [.. open.Select(node => node.Tree).Where(tree => tree.Bound > best.Gain * Margin)], nodes);
    }

    /// <summary>Single swaps with rank-one updates, until none helps.</summary>
    private Selected Climb(int[] antennas)
    {
        var shares = new double[_array.Antennas];
        foreach (var antenna in antennas)
            shares[antenna] = 1;
        var gain = new RelaxedGain(model, shares);
        for (var (sweep, moved) = (0, true); moved && sweep < 50; sweep++)
        {
            moved = false;
            for (var to = 0; to < shares.Length; to++)
            {
                ref var current = ref antennas[to / _array.GroupSize];
                if (current != to && gain.Trade(current, to, whole: true))
                    (current, moved) = (to, true);
            }
        }
        return new Selected(antennas, new RelaxedGain(model, shares).Value);
    }

    /// <summary>
    /// Ascends the relaxation, and strikes out each antenna that could not beat the floor even with the best of all other groups.
    /// </summary>
    private double Tighten(RelaxedGain relaxed, bool[] allowed, double floor)
    {
        var (size, lowest) = (_array.GroupSize, double.PositiveInfinity);
        double[] worth = new double[allowed.Length],
            most = new double[_array.Groups];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            for (var first = 0; first < allowed.Length; first += size)
                Balance(relaxed, allowed, first);
            Array.Clear(most);
            for (var i = 0; i < allowed.Length; i++)
                most[i / size] = Math.Max(most[i / size], worth[i] = allowed[i] ? relaxed.Worth(i) : 0);
            var bound = relaxed.Base + most.Sum();
            if ((lowest = Math.Min(lowest, bound)) <= floor)
                break;
            for (var i = 0; i < allowed.Length; i++)
                allowed[i] &= bound - (most[i / size] - worth[i]) > floor;
        }
        return lowest;
    }

    /// <summary>Moves share from the group's least worthy holder to its worthiest allowed antenna.</summary>
    private void Balance(RelaxedGain relaxed, bool[] allowed, int first)
    {
        (int Antenna, double Worth) to = (-1, -1),
            from = (-1, double.PositiveInfinity);
        for (var i = first; i < first + _array.GroupSize; i++)
        {
            var worth = relaxed.Worth(i);
            to = allowed[i] && worth > to.Worth ? (i, worth) : to;
            from = relaxed.Shares[i] > 0 && worth < from.Worth ? (i, worth) : from;
        }
        if (to.Worth > from.Worth)
            relaxed.Trade(from.Antenna, to.Antenna, whole: false);
    }

    /// <summary>A child for each antenna of the least decided group, the likeliest last so that it is explored first.</summary>
    private IEnumerable<bool[]> Branch(bool[] allowed, double[] shares)
    {
        var members = _array
            .All.Where(i => allowed[i])
            .GroupBy(i => i / _array.GroupSize)
            .Where(group => group.Skip(1).Any())
            .MinBy(group => group.Max(i => shares[i]));
        return members
            ?.OrderBy(i => shares[i])
            .Select(kept => allowed.Select((on, i) => on && (i == kept || i / _array.GroupSize != members.Key)).ToArray())
            ?? [];
    }

    /// <summary>Shares near the given ones that sum to 1 over each group's allowed antennas.</summary>
    private double[] Feasible(bool[] allowed, double[]? near) =>
        [
            .. allowed
                .Select((on, i) => on ? (near?[i] ?? 0) + 1e-9 : 0)
                .Chunk(_array.GroupSize)
                .SelectMany(group => group.Select(share => share / group.Sum())),
        ];
}
