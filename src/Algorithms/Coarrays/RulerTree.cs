using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterOpt.Algorithms.Coarrays;

/// <summary>
/// Depth-first search for a hole-free line of one length L. Each step places the next element, from both ends inwards. A site's gain is
/// the number of holes that it would fill with the elements so far. The k elements left fill at most the k best gains, and a hole for
/// each pair among them.
/// </summary>
/// <remarks>
/// The co-array is a row of 2L + 1 bytes, −1 at a hole. Elements x and m fill x + Offset(m), which is x + m for sums and L + x − m for
/// differences, so the gains of all sites are a sum of shifted rows. An instance searches one branch.
/// </remarks>
internal sealed class RulerTree
{
    /// <summary>Gains must fit a signed byte, and ranks a short. No proof comes near this size.</summary>
    public const int MostElements = 64;

    private const int Width = 32,
        None = -1;

    private readonly Branch _branch;
    private readonly bool _isSum,
        _mirrors;
    private readonly int _elements,
        _length,
        _siteBlocks,
        _lagBlocks,
        _given,
        _lastGiven;

    // A row for each number of elements placed.
    private readonly sbyte[] _holes,
        _gains;
    private readonly uint[] _candidates;

    // −1 at each element's site, and at its offset. Both begin at index L, so that any shift stays inside.
    private readonly sbyte[] _atSites,
        _atOffsets;
    private readonly int[] _offsets;
    private readonly short[] _path,
        _nextSibling;
    private long _budget;
    private int _stoppedAt = None;

    public RulerTree(CoarrayJob job, Branch branch)
    {
        (_branch, _elements, _length) = (branch, job.Elements, branch.Length);
        (_isSum, _mirrors) = (job.Coarray == CoarrayType.Sum, job.Fixed.Count + job.Forbidden.Count == 0);
        (_siteBlocks, _lagBlocks) = (_length / Width + 1, 2 * _length / Width + 1);

        // A shifted load may pass the end of its row by a block.
        _holes = new sbyte[((_elements + 1) * _lagBlocks + 1) * Width];
        _gains = new sbyte[(_elements + 1) * _siteBlocks * Width];
        _candidates = new uint[(_elements + 1) * _siteBlocks];
        (_atSites, _atOffsets) = (new sbyte[3 * _length + Width], new sbyte[3 * _length + Width]);
        (_offsets, _path, _nextSibling) = (new int[_elements], new short[_elements], new short[_elements]);

        int[] given = [.. job.Fixed.Union([0, _length])];
        _given = given.Length;
        _holes.AsSpan(0, 2 * _length + 1).Fill(-1);
        for (var placed = 0; placed < _given - 1; placed++)
            Place(given[placed], placed);
        _lastGiven = given[^1];
        var candidates = _candidates.AsSpan((_given - 1) * _siteBlocks);
        for (var site = 0; site <= _length; site++)
            candidates[site / Width] |= 1u << site;
        foreach (var site in given.Concat(job.Forbidden).Where(site => site <= _length))
            candidates[site / Width] &= ~(1u << site);
    }

    /// <summary>The nodes visited, without those on the way to the branch.</summary>
    public long Nodes { get; private set; }

    /// <summary>A hole-free line, which may have elements to spare.</summary>
    public int[]? Found { get; private set; }

    /// <summary>Returns what is left after so many nodes, in at most so many parts. The nearer the root, the larger a part.</summary>
    public List<Branch> Search(long nodes, int parts)
    {
        _budget = nodes;
        Visit(_lastGiven, _given - 1, 0, _given, isResuming: true, isSymmetric: _mirrors, twinRank: None);
        var (left, root) = (new List<Branch>(), _branch.Root);
        if (_stoppedAt == None)
            return left;
        for (; root <= _stoppedAt && left.Count < parts - 1; root++)
        {
            if (_nextSibling[root] != None)
                left.Add(new(_length, root, [.. _path.AsSpan(0, root), _nextSibling[root]]));
        }
        left.Add(new(_length, root, _path[..(_stoppedAt + 1)]));
        return left;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<sbyte> Load(ref sbyte row, int at) => Vector256.LoadUnsafe(ref row, (nuint)at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint AtLeast(ref sbyte gains, int block, int gain) =>
        Vector256.GreaterThan(Load(ref gains, block * Width), Vector256.Create((sbyte)(gain - 1))).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Row<T>(T[] rows, int start) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(rows), start);

    private int Offset(int site) => _isSum ? site : _length - site;

    /// <summary>Places an element and searches below it.</summary>
    /// <param name="site">The element.</param>
    /// <param name="placed">The elements before it.</param>
    /// <param name="firstRank">The first rank that is undecided.</param>
    /// <param name="mostGain">No site gains more.</param>
    /// <param name="isResuming">Whether this node lies on the branch's path.</param>
    /// <param name="isSymmetric">Whether the line with this element is its own mirror image, so that one side may go first.</param>
    /// <param name="twinRank">The rank of the element that would make it so again.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int site, int placed, int firstRank, int mostGain, bool isResuming, bool isSymmetric, int twinRank)
    {
        var (holes, outermost) = Place(site, placed++);
        if (holes == 0)
            Found = [.. _offsets.Take(placed).Select(Offset)];
        else if (placed < _elements && Bound(placed, holes, firstRank / 2, ref mostGain) is ( >= 0 and var slack, var threshold))
        {
            var depth = placed - _given;
            var resumeRank = isResuming && depth < _branch.Path.Length ? _branch.Path[depth] : None;

            // The outermost hole needs a new element that is no further than it from an end.
            var lastRank = Math.Min(Math.Min(2 * outermost + 1, _length), depth < _branch.Root ? resumeRank : int.MaxValue);
            _nextSibling[depth] = None;
            for (var rank = firstRank; rank <= lastRank && slack >= 0 && Found is null; rank++)
            {
                var isLeft = (rank & 1) == 0;
                var next = isLeft ? rank >> 1 : _length - (rank >> 1);
                ref var candidates = ref Row(_candidates, placed * _siteBlocks + (next >> 5));
                if ((candidates & (1u << next)) == 0)
                    continue;
                candidates &= ~(1u << next);
                var excess = Row(_gains, placed * _siteBlocks * Width + next) - threshold;
                if (slack + excess >= 0 && rank >= resumeRank && (isLeft || !isSymmetric))
                {
                    if (_stoppedAt != None)
                    {
                        _nextSibling[depth] = (short)rank;
                        break;
                    }
                    _path[depth] = (short)rank;
                    var isOnPath = rank == resumeRank;
                    if (isOnPath || TakeNode())
                        Visit(next, placed, rank + 1, mostGain + 1, isOnPath, rank == twinRank, isSymmetric ? rank + 1 : None);
                    else
                        _stoppedAt = depth;
                }

                // Later siblings do without this site.
                slack -= Math.Max(excess, 0);
            }
        }
        Row(_atSites, _length + site) = 0;
        Row(_atOffsets, _length + Offset(site)) = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeNode()
    {
        if (Nodes == _budget)
            return false;
        if ((++Nodes & 0xFFFF) == 0)
            Cancellation.Check();
        return true;
    }

    /// <summary>Writes the next row of holes. Returns their number, and the least distance of one from an end of the co-array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Holes, int Outermost) Place(int site, int placed)
    {
        var (offset, span) = (Offset(site), _lagBlocks * Width);
        _offsets[placed] = offset;
        Row(_atSites, _length + site) = -1;
        Row(_atOffsets, _length + offset) = -1;
        ref var before = ref Row(_holes, placed * span);
        ref var forwards = ref Row(_atOffsets, _length - site);
        ref var backwards = ref Row(_atSites, _length - offset);
        var (count, first, last) = (0, int.MaxValue, 0);
        for (var at = 0; at < span; at += Width)
        {
            var holes = Vector256.AndNot(Load(ref before, at), Load(ref forwards, at) | Load(ref backwards, at));
            holes.StoreUnsafe(ref before, (nuint)(span + at));
            var bits = holes.ExtractMostSignificantBits();
            count += BitOperations.PopCount(bits);
            if (bits == 0)
                continue;
            first = Math.Min(first, at + BitOperations.TrailingZeroCount(bits));
            last = at + BitOperations.Log2(bits);
        }
        return (_isSum ? count : count / 2, Math.Min(first, 2 * _length - last));
    }

    /// <summary>
    /// With t the k-th best gain, k elements gain at most k·t + Σ max(gain − t, 0). Returns the bound less the holes, and t.
    /// A site whose gain is further below t than that is in no solution, and leaves the candidates of the whole subtree.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Slack, int Threshold) Bound(int placed, int holes, int decided, ref int mostGain)
    {
        var (left, low, high) = (_elements - placed, decided >> 5, (_length - decided) >> 5);
        ref var row = ref Row(_holes, placed * _lagBlocks * Width);
        ref var gains = ref Row(_gains, placed * _siteBlocks * Width);
        ref var inherited = ref Row(_candidates, (placed - 1) * _siteBlocks);
        var offsets = _offsets.AsSpan(0, placed);
        for (var block = low; block <= high; block++)
        {
            var sum = Vector256<sbyte>.Zero;
            ref var start = ref Unsafe.Add(ref row, block * Width);
            foreach (var offset in offsets)
                sum -= Load(ref start, offset);
            sum.StoreUnsafe(ref gains, (nuint)(block * Width));
        }
        var (slack, threshold) = (left * (_isSum ? left + 1 : left - 1) / 2 - holes, mostGain);
        for (; threshold > 0 && slack + left * threshold >= 0; threshold--)
        {
            var count = 0;
            for (var block = low; block <= high; block++)
                count += BitOperations.PopCount(AtLeast(ref gains, block, threshold) & Unsafe.Add(ref inherited, block));
            if (count >= left)
                break;
            slack += count;
            mostGain -= count == 0 ? 1 : 0;
        }
        slack += left * threshold;
        var leastGain = Math.Max(threshold - slack, 0);
        for (var block = low; block <= high && slack >= 0; block++)
            Unsafe.Add(ref inherited, _siteBlocks + block) = Unsafe.Add(ref inherited, block) & AtLeast(ref gains, block, leastGain);
        return (slack, threshold);
    }
}
