using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Tiling;

/// <summary>A site that is to join a tile, or stay in it, with the tile's amplitude.</summary>
internal readonly record struct SiteChange(int Site, int Tile, double Amplitude);

/// <summary>The sampled fields of a tiling, and their p-norm as a few sites at a time change their drives. For one thread.</summary>
internal sealed class TileFields
{
    /// <summary>A change is given up once its rise passes the allowance by this share of it for each case that is left.</summary>
    private const double Patience = 0.5;

    private readonly TabulatedCase[] _cases;
    private readonly ComplexDense<float>[][] _fields;
    private readonly Complex[][] _drives;
    private readonly Complex[] _beams;
    private readonly double[] _sums;

    /// <summary>For sets without a table: the rows of the sites that change, and the change that they were written for.</summary>
    private readonly Dictionary<SiteRows, (ComplexDense<float> Rows, long Change)> _computed = [];

    private readonly float[] _re = new float[Retiler.MostSites],
        _im = new float[Retiler.MostSites];
    private readonly int[] _offsets = new int[Retiler.MostSites];
    private long _change;
    private int _power = 2;
    private double _floor,
        _unit = 1,
        _maskWeight;

    public TileFields(TabulatedCase[] cases)
    {
        _cases = cases;
        _fields = Array.ConvertAll(cases, each => Array.ConvertAll(each.Parts, part => new ComplexDense<float>(1, part.Rows.Length)));
        _drives = Array.ConvertAll(cases, each => new Complex[each.TowardsBeam.Length]);
        (_beams, _sums) = (new Complex[cases.Length], new double[cases.Length]);
    }

    /// <summary>The highest power of the sidelobes.</summary>
    public double Peak { get; private set; }

    /// <summary>That of the mask, over its ceilings.</summary>
    public double MaskPeak { get; private set; }

    /// <summary>Sets the norm's power, and weighs the mask afresh.</summary>
    /// <param name="power">A power of two.</param>
    /// <param name="drivePower">The sum of the sites' squared amplitudes.</param>
    public void Reweigh(int power, double drivePower)
    {
        Keep([], drivePower);
        _maskWeight = _maskWeight > 0 ? TiledCases.MaskWeight(_maskWeight, MaskPeak) : Peak / Math.Max(MaskPeak, 1);
        (_power, _floor, _unit) = (power, PNorm.Floor(power), Math.Max(Math.Max(Peak, _maskWeight * MaskPeak), 1e-20));
        Keep([], drivePower);
    }

    /// <summary>By how much a change would raise the logarithm of the norm, or infinity if it soon seems to pass the allowance.</summary>
    public double Rise(ReadOnlySpan<SiteChange> changes, double drivePower, double allowance)
    {
        _change++;
        var before = _sums.Sum();
        double rise = 0,
            allowed = before * (Math.Exp(_power * allowance) - 1);
        for (var c = 0; c < _cases.Length; c++)
        {
            rise += Sum(c, changes, drivePower, keeps: false, out _) - _sums[c];
            if (rise > allowed * (1 + Patience * (_cases.Length - 1 - c)))
                return double.PositiveInfinity;
        }
        return Math.Log(1 + rise / before) / _power;
    }

    public void Keep(ReadOnlySpan<SiteChange> changes, double drivePower)
    {
        _change++;
        (Peak, MaskPeak) = (0, 0);
        for (var c = 0; c < _cases.Length; c++)
        {
            _sums[c] = Sum(c, changes, drivePower, keeps: true, out var peak);
            (Peak, MaskPeak) = _cases[c].IsMask ? (Peak, Math.Max(MaskPeak, peak)) : (Math.Max(Peak, peak), MaskPeak);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum(int c, ReadOnlySpan<SiteChange> changes, double drivePower, bool keeps, out double peak)
    {
        var (inCase, drives, beam) = (_cases[c], _drives[c], _beams[c]);
        for (var i = 0; i < changes.Length; i++)
        {
            var (site, tile, amplitude) = changes[i];
            var step = inCase.Steering[tile] * amplitude - drives[site];
            (_re[i], _im[i]) = ((float)step.Real, (float)step.Imaginary);
            beam += step * inCase.TowardsBeam[site];
            drives[site] += keeps ? step : 0;
        }
        _beams[c] = keeps ? beam : _beams[c];
        var reference = Math.Max(drivePower / inCase.Gain ?? beam.Power(), 1e-6);
        var scale = (float)((inCase.IsMask ? _maskWeight : 1) / (reference * _unit));
        double sum = 0;
        float highest = 0;
        for (var p = 0; p < inCase.Parts.Length; p++)
        {
            var (rows, weights) = inCase.Parts[p];
            var table = Locate(rows, changes);
            sum += Lanes.Use512
                ? Sum<Lanes512<float>>(_fields[c][p], table, changes.Length, weights, scale, keeps, ref highest)
                : Sum<NativeLanes<float>>(_fields[c][p], table, changes.Length, weights, scale, keeps, ref highest);
        }
        peak = highest / reference;
        return sum;
    }

    /// <summary>The table that holds the changing sites' rows, whose starts are left in the offsets.</summary>
    private ComplexDense<float> Locate(SiteRows rows, ReadOnlySpan<SiteChange> changes)
    {
        var table = rows.Table;
        if (table is null)
        {
            var (computed, change) = _computed.TryGetValue(rows, out var known) ? known : (new(Retiler.MostSites, rows.Length), 0);
            for (var i = 0; i < changes.Length && change != _change; i++)
                rows.Write(changes[i].Site, computed, i);
            (table, _computed[rows]) = (computed, (computed, _change));
        }
        for (var i = 0; i < changes.Length; i++)
            _offsets[i] = (rows.Table is null ? i : changes[i].Site) * table.Re.Stride;
        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Sum<TLanes>(
        ComplexDense<float> fields,
        ComplexDense<float> table,
        int count,
        float[] weights,
        float scale,
        bool keeps,
        ref float highest
    )
        where TLanes : struct, ILanes<TLanes, float>
    {
        ref float fieldsRe = ref fields.Re[0, 0],
            fieldsIm = ref fields.Im[0, 0],
            tableRe = ref table.Re[0, 0],
            tableIm = ref table.Im[0, 0];
        ReadOnlySpan<float> stepsRe = _re.AsSpan(0, count),
            stepsIm = _im.AsSpan(0, count);
        ReadOnlySpan<int> offsets = _offsets.AsSpan(0, count);
        var squarings = BitOperations.Log2((uint)_power) - 1;
        TLanes sum = default,
            peak = default,
            scales = TLanes.All(scale),
            floor = TLanes.All((float)_floor);
        for (var j = 0; j < weights.Length; j += TLanes.Count)
        {
            TLanes re = TLanes.Load(in fieldsRe, j),
                im = TLanes.Load(in fieldsIm, j),
                lost = default;
            for (var i = 0; i < offsets.Length; i++)
            {
                TLanes a = TLanes.Load(in tableRe, offsets[i] + j),
                    b = TLanes.Load(in tableIm, offsets[i] + j),
                    x = TLanes.All(stepsRe[i]),
                    y = TLanes.All(stepsIm[i]);
                re = TLanes.MultiplyAdd(a, x, re);
                lost = TLanes.MultiplyAdd(b, y, lost);
                im = TLanes.MultiplyAdd(a, y, TLanes.MultiplyAdd(b, x, im));
            }
            re -= lost;
            var power = TLanes.MultiplyAdd(re, re, im * im) * TLanes.Load(in weights[j], 0);
            PNorm.Raise<TLanes, float>(TLanes.Max(power * scales, floor), squarings, ref sum);
            if (!keeps)
                continue;
            re.Store(ref fieldsRe, j);
            im.Store(ref fieldsIm, j);
            peak = TLanes.Max(peak, power);
        }
        highest = keeps ? Math.Max(highest, Lanes.Largest<TLanes, float>(peak)) : 0;
        return sum.Sum();
    }
}
