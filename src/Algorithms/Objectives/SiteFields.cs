using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// The field of the occupied orbits, and the sum of the <c>power</c>-th powers of its sidelobes, in units of the last peak.
/// <see cref="SidelobeNorm"/> would compute every phasor afresh, where here an orbit comes or goes in one short pass. For one thread.
/// </summary>
internal abstract class SiteFields : ISiteCost
{
    public static SiteFields Create(SiteTables tables, int power) =>
        Lanes.Use512 ? new SiteFields<Lanes512<float>>(tables, power) : new SiteFields<NativeLanes<float>>(tables, power);

    public double Peak { get; protected set; }

    public double Norm { get; protected set; }

    public double SlopeScale { get; protected set; }

    public abstract void Add(int orbit, float sign);

    public abstract void Evaluate(bool withSlopes = true);

    public abstract float Slope(int orbit);

    public abstract double Try(int orbit, float sign);

    /// <summary>Multiplies the directions' weights by another factor of the pattern, which has the same directions.</summary>
    public abstract void WeighBy(SiteFields other);
}

internal sealed class SiteFields<TLanes> : SiteFields
    where TLanes : struct, ILanes<TLanes, float>
{
    private readonly SiteTables _tables;
    private readonly int _squarings,
        _us,
        _vs,
        _listed;

    /// <summary>The four sums of <see cref="GridField{TLanes, T}"/>, and the adjoints of them.</summary>
    private readonly Dense<float> _sums,
        _adjoints,
        _adjointsByColumn,
        _alongU;

    /// <summary>The field in the listed directions, and the adjoint of it.</summary>
    private readonly Dense<float> _list;

    private readonly float _floor;
    private Dense<float> _gridMask;
    private float[] _listMask;

    public SiteFields(SiteTables tables, int power)
    {
        (_tables, _squarings, _gridMask, _listMask) = (tables, BitOperations.Log2((uint)power) - 1, tables.GridMask, tables.ListMask);
        (_us, _vs, _listed) = (tables.AlongU.Columns / 2, tables.AlongV.Columns / 2, tables.ListMask.Length);
        (_sums, _adjoints, _list) = (new(2 * _us, 2 * _vs), new(2 * _us, 2 * _vs), new(2, 2 * _listed));
        (_adjointsByColumn, _alongU) = (new(tables.AlongU.Rows, 2 * _vs), tables.AlongU);
        _floor = (float)PNorm.Floor(power);
        Add(tables.Orbits, 1);
    }

    public override void Add(int orbit, float sign)
    {
        Vectors.AddScaled<TLanes, float>(_list.Row(0), sign, _tables.Listed.Row(orbit));
        var end = orbit == _tables.Orbits ? _tables.Columns.Length : (orbit + 1) * _tables.Folds;
        for (var site = orbit * _tables.Folds; site < end && _us > 0; site++)
        {
            var alongV = _tables.AlongV.Row(_tables.Rows[site]);
            for (var i = 0; i < 2 * _us; i++)
                Vectors.AddScaled<TLanes, float>(_sums.Row(i), sign * _alongU[_tables.Columns[site], i], alongV);
        }
    }

    public override void Evaluate(bool withSlopes = true)
    {
        // The powers stay in range only while the scale is near the peak.
        var scale = Peak;
        for (var pass = 0; pass < 2 && (pass == 0 || !(Peak < 4 * scale && scale < 4 * Peak)); pass++)
            (Norm, Peak) = Pass(scale = Math.Max(Peak, 1e-12), withAdjoints: true);
        if (withSlopes && _us > 0)
            Products.Multiply<TLanes, float>(_alongU, false, _adjoints, _adjointsByColumn);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override float Slope(int orbit)
    {
        var slope = Vectors.Dot<TLanes, float>(_list.Row(1), _tables.Listed.Row(orbit));
        for (var site = orbit * _tables.Folds; site < (orbit + 1) * _tables.Folds && _us > 0; site++)
            slope += Vectors.Dot<TLanes, float>(_adjointsByColumn.Row(_tables.Columns[site]), _tables.AlongV.Row(_tables.Rows[site]));
        return slope;
    }

    public override double Try(int orbit, float sign)
    {
        Add(orbit, sign);
        var (norm, _) = Pass(Math.Max(Peak, 1e-12), withAdjoints: false);
        Add(orbit, -sign);
        return norm;
    }

    public override void WeighBy(SiteFields other)
    {
        var factor = (SiteFields<TLanes>)other;
        if (_listMask == _tables.ListMask)
            (_listMask, _gridMask) = (new float[_listed], new Dense<float>(2 * _us, _vs));
        for (var j = 0; j < _listed; j += TLanes.Count)
            (TLanes.Load(in _tables.ListMask[j], 0) * Power(At(factor._list, 0, j), At(factor._list, 0, _listed + j))).Store(
                ref _listMask[j],
                0
            );
        for (var i = 0; i < _us; i++)
        {
            for (var j = 0; j < _vs; j += TLanes.Count)
            {
                factor.Fields(i, j, out var rightRe, out var rightIm, out var leftRe, out var leftIm);
                (At(_tables.GridMask, i, j) * Power(rightRe, rightIm)).Store(ref _gridMask[i, j], 0);
                (At(_tables.GridMask, _us + i, j) * Power(leftRe, leftIm)).Store(ref _gridMask[_us + i, j], 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Power(TLanes re, TLanes im) => TLanes.MultiplyAdd(re, re, im * im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes At(Dense<float> table, int row, int column) => TLanes.Load(in table[row, column], 0);

    /// <summary>Adds a direction's share to the sum, and returns the factor that turns its field into its adjoint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Weigh(TLanes power, TLanes mask, int squarings, TLanes floor, ref TLanes sum, ref TLanes peak)
    {
        var share = power * mask;
        peak = TLanes.Max(peak, share);
        return mask * PNorm.Raise<TLanes, float>(TLanes.Max(share, floor), squarings, ref sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fields(int i, int j, out TLanes rightRe, out TLanes rightIm, out TLanes leftRe, out TLanes leftIm)
    {
        TLanes cc = At(_sums, i, j),
            cs = At(_sums, i, _vs + j),
            sc = At(_sums, _us + i, j),
            ss = At(_sums, _us + i, _vs + j);
        (rightRe, rightIm, leftRe, leftIm) = (cc - ss, cs + sc, cc + ss, cs - sc);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Norm, double Peak) Pass(double unit, bool withAdjoints)
    {
        TLanes sum = default,
            peak = default,
            floor = TLanes.All(_floor),
            scale = TLanes.All((float)(1 / unit));
        var (squarings, listed) = (_squarings, _listed);
        ref float field = ref _list[0, 0],
            adjoints = ref _list[1, 0];
        for (var j = 0; j < listed; j += TLanes.Count)
        {
            TLanes re = TLanes.Load(in field, j),
                im = TLanes.Load(in field, listed + j);
            var adjoint = Weigh(Power(re, im), TLanes.Load(in _listMask[j], 0) * scale, squarings, floor, ref sum, ref peak);
            if (!withAdjoints)
                continue;
            (re * adjoint).Store(ref adjoints, j);
            (im * adjoint).Store(ref adjoints, listed + j);
        }
        for (var i = 0; i < _us; i++)
        {
            for (var j = 0; j < _vs; j += TLanes.Count)
            {
                Fields(i, j, out var rightRe, out var rightIm, out var leftRe, out var leftIm);
                TLanes right = Weigh(Power(rightRe, rightIm), At(_gridMask, i, j) * scale, squarings, floor, ref sum, ref peak),
                    left = Weigh(Power(leftRe, leftIm), At(_gridMask, _us + i, j) * scale, squarings, floor, ref sum, ref peak);
                if (!withAdjoints)
                    continue;
                (rightRe, rightIm, leftRe, leftIm) = (rightRe * right, rightIm * right, leftRe * left, leftIm * left);
                (rightRe + leftRe).Store(ref _adjoints[i, j], 0);
                (rightIm + leftIm).Store(ref _adjoints[i, _vs + j], 0);
                (rightIm - leftIm).Store(ref _adjoints[_us + i, j], 0);
                (leftRe - rightRe).Store(ref _adjoints[_us + i, _vs + j], 0);
            }
        }
        SlopeScale = withAdjoints ? 1 / sum.Sum() : SlopeScale;
        return (Math.Log(unit) + Math.Log(sum.Sum()) / (1 << squarings), unit * Lanes.Largest<TLanes, float>(peak));
    }
}
