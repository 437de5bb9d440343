using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>A parent with one more tile. The key is a hash of the set of sites, so two orders of one layout share it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct TreeChild(ulong Key, int Bin, int Parent, int Site) : IComparable<TreeChild>
{
    public int CompareTo(TreeChild other) =>
        Bin != other.Bin ? Bin.CompareTo(other.Bin)
        : Key != other.Key ? Key.CompareTo(other.Key)
        : Parent.CompareTo(other.Parent);
}

/// <summary>
/// LIST, APPEND and PRUNE of Algorithm 1 in Gupta et al. Where the paper keeps a few layouts per bin at random, this keeps
/// those of lowest key: just as arbitrary, but partial results merge to the same layer in any order.
/// </summary>
internal sealed class TreeLayer(SiteGrid sites, TreeSettings settings, ushort[] parents, int depth, long seed)
{
    public const int PruneAbove = 400_000;
    private const int CutoffShift = 48;

    private readonly int _side = settings.BinsPerSide(sites);
    private readonly ulong[] _hashes =
    [
        .. Enumerable.Range(0, sites.Count).Select(site => RandomStream.For(seed, -depth, site).NextBits()),
    ];

    /// <summary>The children that stay: the lowest keys of each bin, each layout once, in order.</summary>
    public static TreeChild[] Prune(IEnumerable<TreeChild> children, int perBin)
    {
        var sorted = children.ToArray();
        Array.Sort(sorted);
        int kept = 0,
            inBin = 0;
        foreach (var child in sorted)
        {
            var sameBin = kept > 0 && sorted[kept - 1].Bin == child.Bin;
            if (sameBin && (inBin == perBin || sorted[kept - 1].Key == child.Key))
                continue;
            inBin = sameBin ? inBin + 1 : 1;
            sorted[kept++] = child;
        }
        return sorted[..kept];
    }

    /// <summary>For each bin, the leading bits of the highest key that could still enter it.</summary>
    public ushort[] Cutoffs(TreeChild[] pruned)
    {
        var cutoffs = new ushort[_side * _side];
        Array.Fill(cutoffs, ushort.MaxValue);
        Tighten(cutoffs, pruned);
        return cutoffs;
    }

    /// <summary>Those children of these parents that could enter the next layer.</summary>
    public TreeChild[] Expand(int firstParent, int endParent, ushort[] knownCutoffs)
    {
        ushort[] cutoffs = [.. knownCutoffs];
        var found = new List<TreeChild>();
        var scratch = new Dense<double>(3, sites.Rows);
        Scalars.Spaced(0, sites.Rows - 1, sites.Rows).CopyTo(scratch.Row(0));
        for (int parent = firstParent, kept = 0; parent < endParent; parent++)
        {
            if (Lanes.Use512)
                Append<Lanes512<double>>(parent, cutoffs, scratch, found);
            else
                Append<NativeLanes<double>>(parent, cutoffs, scratch, found);
            if (found.Count < kept + PruneAbove)
                continue;
            var pruned = Prune(found, settings.PerBin);
            Tighten(cutoffs, pruned);
            (found, kept) = ([.. pruned], pruned.Length);
        }
        return Prune(found, settings.PerBin);
    }

    private void Tighten(ushort[] cutoffs, TreeChild[] pruned)
    {
        for (var last = settings.PerBin - 1; last < pruned.Length; last++)
        {
            if (pruned[last].Bin == pruned[last - settings.PerBin + 1].Bin)
                cutoffs[pruned[last].Bin] = Math.Min(cutoffs[pruned[last].Bin], (ushort)(pruned[last].Key >> CutoffShift));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append<TLanes>(int parent, ushort[] cutoffs, Dense<double> scratch, List<TreeChild> found)
        where TLanes : struct, ILanes<TLanes, double>
    {
        // Moments in whole sites are exact, so a layout falls into the same bin whichever parent it comes from.
        Span<(int Column, int Row)> tiles = stackalloc (int, int)[depth];
        double sumX = 0,
            sumY = 0,
            sumXx = 0,
            sumXy = 0,
            sumYy = 0,
            n = depth + 1;
        ulong key = 0;
        for (var k = 0; k < depth; k++)
        {
            var (x, y) = tiles[k] = Math.DivRem((int)parents[parent * depth + k], sites.Rows);
            (sumX, sumY, sumXx, sumXy, sumYy) = (sumX + x, sumY + y, sumXx + x * x, sumXy + x * y, sumYy + y * y);
            key += _hashes[parents[parent * depth + k]];
        }
        var (pitch, rows) = (sites.Pitch * (1 / (n * Math.Sqrt(2 * settings.BinSize))), sites.Rows);
        Span<double> ys = scratch.PaddedRow(0),
            bins = scratch.PaddedRow(1);
        for (var x = 0; x < sites.Columns; x++)
        {
            // Each variance is half its value in bins, so the eigenvalues are xx + yy ± √((xx − yy)² + 4xy²).
            var xx = TLanes.All((n * (sumXx + x * x) - (sumX + x) * (sumX + x)) * (pitch.X * pitch.X));
            for (var at = 0; at < rows; at += TLanes.Count)
            {
                TLanes y = TLanes.Load(in ys[0], at),
                    allY = y + TLanes.All(sumY);
                var yy = (TLanes.All(n) * (y * y + TLanes.All(sumYy)) - allY * allY) * TLanes.All(pitch.Y * pitch.Y);
                var xy =
                    (TLanes.All(n) * (y * TLanes.All(x) + TLanes.All(sumXy)) - allY * TLanes.All(sumX + x))
                    * TLanes.All(2 * pitch.X * pitch.Y);
                TLanes gap = TLanes.Sqrt((xx - yy) * (xx - yy) + xy * xy),
                    middle = xx + yy - TLanes.All(0.5 - 1e-9);
                (TLanes.Round(middle + gap) * TLanes.All(_side) + TLanes.Round(middle - gap)).Store(ref bins[0], at);
            }
            var hashes = _hashes.AsSpan(x * rows, rows);
            for (var y = 0; y < hashes.Length; y++)
            {
                var bin = double.ConvertToIntegerNative<int>(bins[y]);
                if ((key + hashes[y]) >> CutoffShift <= cutoffs[bin] && IsVacant(tiles, x, y))
                    found.Add(new TreeChild(key + hashes[y], bin, parent, x * rows + y));
            }
        }
    }

    private bool IsVacant(ReadOnlySpan<(int Column, int Row)> tiles, int column, int row)
    {
        var reach = sites.Reach;
        foreach (var tile in tiles)
        {
            if (Math.Abs(tile.Column - column) < reach.Columns && Math.Abs(tile.Row - row) < reach.Rows)
                return false;
        }
        return sites.IsUsable[column * sites.Rows + row];
    }
}
