using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The highest sampled sidelobe of a layout of tiles. It is never above the true one, but for rounding. For one thread.</summary>
internal sealed class TileScorer(TileGrid grid, int count)
{
    // A tile's cosines in one row and its sines in the next.
    private readonly Dense<float> _alongU = new(2 * count, grid.U.Length),
        _alongV = new(2 * count, grid.V.Length);
    private readonly Point?[] _placed = new Point?[count];
    private readonly int[] _suspects = new int[8];
    private int _nextSuspect;

    /// <summary>The peak power, or some power above the limit as soon as one is found.</summary>
    public double Peak(ReadOnlySpan<Point> centres, Symmetric2 mainlobe, double limit = double.PositiveInfinity)
    {
        Place(centres);
        return Lanes.Use512 ? Scan<Lanes512<float>>(mainlobe, (float)limit) : Scan<NativeLanes<float>>(mainlobe, (float)limit);
    }

    internal void Place(ReadOnlySpan<Point> centres)
    {
        for (var k = 0; k < count; k++)
        {
            if (_placed[k]?.X != centres[k].X)
                Phasors.Fill(grid.U, (float)centres[k].X, _alongU.Row(2 * k), _alongU.Row(2 * k + 1));
            if (_placed[k]?.Y != centres[k].Y)
                Phasors.Fill(grid.V, (float)centres[k].Y, _alongV.Row(2 * k), _alongV.Row(2 * k + 1));
            _placed[k] = centres[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal float Scan<TLanes>(Symmetric2 mainlobe, float limit)
        where TLanes : struct, ILanes<TLanes, float>
    {
        var blocks = grid.Blocks;
        var (envelopes, us, vs) = (grid.Envelopes, grid.U, grid.V);
        float xx = (float)mainlobe.Xx,
            xy = (float)(2 * mainlobe.Xy),
            peak = 0;
        TLanes yy = TLanes.All((float)mainlobe.Yy),
            peaks = default;
        int strideU = _alongU.Stride,
            strideV = _alongV.Stride,
            tiles = count;
        ref float tableU = ref _alongU[0, 0],
            tableV = ref _alongV[0, 0];
        // The blocks that sank the last few layouts go first, since they often sink the next.
        for (
            var turn = float.IsFinite(limit) ? -_suspects.Length : 0;
            turn < blocks.Length && (turn < 0 || blocks[turn].Ceiling > peak);
            turn++
        )
        {
            var index = turn < 0 ? _suspects[~turn] : turn;
            var (_, i, first) = blocks[index];
            for (var lane = 0; lane < TileGrid.Block; lane += TLanes.Count)
            {
                TLanes cc = default,
                    ss = default,
                    cs = default,
                    sc = default;
                ref float u = ref Unsafe.Add(ref tableU, i),
                    v = ref Unsafe.Add(ref tableV, first + lane);
                for (var k = 0; k < tiles; k++)
                {
                    TLanes cosU = TLanes.All(u),
                        sinU = TLanes.All(Unsafe.Add(ref u, strideU));
                    TLanes cosV = TLanes.Load(in v, 0),
                        sinV = TLanes.Load(in v, strideV);
                    cc = TLanes.MultiplyAdd(cosU, cosV, cc);
                    ss = TLanes.MultiplyAdd(sinU, sinV, ss);
                    cs = TLanes.MultiplyAdd(cosU, sinV, cs);
                    sc = TLanes.MultiplyAdd(sinU, cosV, sc);
                    u = ref Unsafe.Add(ref u, 2 * strideU);
                    v = ref Unsafe.Add(ref v, 2 * strideV);
                }
                var power = ((cc - ss) * (cc - ss) + (cs + sc) * (cs + sc)) * TLanes.Load(in envelopes[0], index * TileGrid.Block + lane);
                // Inside the main lobe this ramp is negative, so the smaller of it and the power drops out.
                var at = TLanes.Load(in vs[0], first + lane);
                var ramp =
                    TLanes.MultiplyAdd(TLanes.MultiplyAdd(yy, at, TLanes.All(xy * us[i])), at, TLanes.All(xx * us[i] * us[i] - 1))
                    * TLanes.All(1e6f);
                power = TLanes.Min(power, ramp);
                if (!TLanes.AnyGreater(power, peaks))
                    continue;
                peaks = TLanes.All(peak = Lanes.Largest<TLanes, float>(power));
                if (peak <= limit)
                    continue;
                if (turn >= 0)
                    _suspects[_nextSuspect++ % _suspects.Length] = index;
                return peak;
            }
        }
        return peak;
    }
}
