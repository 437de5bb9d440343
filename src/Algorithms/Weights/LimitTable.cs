using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// Each element's weighted field in each sampled direction, the fields of one taper there, and the adjoints of those. The
/// sidelobes come first, padded to whole registers. For one thread.
/// </summary>
internal sealed class LimitTable
{
    private const int Field = 0,
        Adjoint = 1,
        Spare = 2;

    private readonly Requirements _requirements;
    private readonly GridFields? _grid;

    /// <summary>Each row has real parts, then imaginary parts.</summary>
    private readonly Dense<float> _scratch;

    private readonly int _width;

    public LimitTable(Requirements requirements, Limit[] limits)
    {
        var sidelobes = Array.FindAll(limits, limit => limit.Rule == Limit.Sidelobe);
        FirstRule = Lanes.Pad(sidelobes.Length);
        Limits =
        [
            .. sidelobes,
            .. Enumerable.Repeat(new Limit(default), FirstRule - sidelobes.Length),
            .. limits.Where(limit => limit.Rule != Limit.Sidelobe),
        ];
        _width = Lanes.Pad(Limits.Length);
        (_requirements, _scratch, Multipliers) = (requirements, new(3, 2 * _width), new double[Limits.Length]);
        if (requirements.Grid is { } grid && Array.TrueForAll(Limits, limit => limit.Element is null))
            _grid = new(grid, Array.ConvertAll(Limits, limit => limit.Sample));
    }

    public Limit[] Limits { get; }

    public int FirstRule { get; }

    /// <summary>The augmented Lagrangian's, for the rules' samples.</summary>
    public double[] Multipliers { get; }

    /// <summary>A row for each element, laid out as those of the scratch. A grid needs it only to change single elements.</summary>
    private Dense<float> ByElement => field ??= Tabulate();

    public Complex FieldAt(int i) => new(_scratch[Field, i], _scratch[Field, _width + i]);

    public double Power(int i) => FieldAt(i).Power() + 1e-36;

    /// <summary>A sample's power if one element's weight changed.</summary>
    public double PowerWith(int i, int element, Complex change) =>
        (FieldAt(i) + change * new Complex(ByElement[element, i], ByElement[element, _width + i])).Power() + 1e-36;

    /// <summary>The slope of the cost in the logarithm of a sample's field.</summary>
    public double LogSlope(int i) =>
        (double)_scratch[Field, i] * _scratch[Adjoint, i] + (double)_scratch[Field, _width + i] * _scratch[Adjoint, _width + i];

    public void SetAdjoint(int i, double factor) =>
        (_scratch[Adjoint, i], _scratch[Adjoint, _width + i]) = (
            (float)(factor * _scratch[Field, i]),
            (float)(factor * _scratch[Field, _width + i])
        );

    /// <summary>Computes the fields. Real and imaginary parts of the taper go to separate sums, so each row is read whole.</summary>
    public void Load(Complex[] taper)
    {
        _scratch.Clear();
        if (_grid is not null)
        {
            _grid.Radiate(taper, _scratch.Row(Field)[.._width], _scratch.Row(Field)[_width..]);
            return;
        }
        for (var n = 0; n < taper.Length; n++)
        {
            Vectors.AddScaled(_scratch.Row(Field), (float)taper[n].Real, ByElement.Row(n));
            if (taper[n].Imaginary != 0)
                Vectors.AddScaled(_scratch.Row(Spare), (float)taper[n].Imaginary, ByElement.Row(n));
        }
        AddTurned(_scratch.Row(Field), 1, _scratch.Row(Spare));
    }

    /// <summary>Adds a change of one element's weight to the fields.</summary>
    public void Add(int element, Complex change)
    {
        Vectors.AddScaled(_scratch.Row(Field), (float)change.Real, ByElement.Row(element));
        AddTurned(_scratch.Row(Field), (float)change.Imaginary, ByElement.Row(element));
    }

    /// <summary>The sidelobes' highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Peak()
    {
        NativeLanes<float> peak = default;
        for (var i = 0; i < FirstRule; i += NativeLanes<float>.Count)
        {
            NativeLanes<float> re = NativeLanes<float>.Load(in _scratch[Field, i], 0),
                im = NativeLanes<float>.Load(in _scratch[Field, _width + i], 0);
            peak = NativeLanes<float>.Max(peak, re * re + im * im);
        }
        return Lanes.Largest<NativeLanes<float>, float>(peak);
    }

    /// <inheritdoc cref="PNorm.ToAdjoints"/>
    public double SidelobesToAdjoints(double peak, int power, double floor)
    {
        var adjoints = _scratch.Row(Adjoint);
        _scratch.Row(Field).CopyTo(adjoints);
        return PNorm.ToAdjoints<NativeLanes<float>, float>(new(adjoints[..FirstRule], adjoints[_width..]), peak, power, floor);
    }

    /// <summary>The sidelobes' Σ(|F|²/peak)^(p/2) if one element's weight changed, in one pass that writes nothing.</summary>
    public double SharesWith(int element, Complex change, double peak, int power, double floor) =>
        Lanes.Use512
            ? SharesWith<Lanes512<float>>(element, change, peak, power, floor)
            : SharesWith<NativeLanes<float>>(element, change, peak, power, floor);

    /// <summary>Scales the adjoints of the sidelobes, and adds what all adjoints make of slopes in the taper's parts.</summary>
    public void AddSlopes(double scale, Complex[] slopes, bool isReal)
    {
        Span<float> adjoints = _scratch.Row(Adjoint),
            turned = _scratch.Row(Spare);
        for (var i = 0; i < FirstRule; i++)
            (adjoints[i], adjoints[_width + i]) = (adjoints[i] * (float)scale, adjoints[_width + i] * (float)scale);
        if (_grid is not null)
        {
            _grid.AddSlopes(adjoints[.._width], adjoints[_width..], slopes, isReal);
            return;
        }
        turned.Clear();
        AddTurned(turned, -1, adjoints);
        for (var n = 0; n < slopes.Length; n++)
            slopes[n] += new Complex(
                Vectors.Dot<float>(adjoints, ByElement.Row(n)),
                isReal ? 0 : Vectors.Dot<float>(turned, ByElement.Row(n))
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SharesWith<TLanes>(int element, Complex change, double peak, int power, double floor)
        where TLanes : struct, ILanes<TLanes, float>
    {
        var (squarings, width, end) = (BitOperations.Log2((uint)power) - 1, _width, FirstRule);
        TLanes sum = default,
            scale = TLanes.All((float)(1 / peak)),
            least = TLanes.All((float)floor),
            changeRe = TLanes.All((float)change.Real),
            changeIm = TLanes.All((float)change.Imaginary);
        ref float fields = ref _scratch[Field, 0],
            phasors = ref ByElement[element, 0];
        for (var i = 0; i < end; i += TLanes.Count)
        {
            TLanes phasorRe = TLanes.Load(in phasors, i),
                phasorIm = TLanes.Load(in phasors, width + i);
            var re = TLanes.MultiplyAdd(changeRe, phasorRe, TLanes.Load(in fields, i)) - changeIm * phasorIm;
            var im = TLanes.MultiplyAdd(changeRe, phasorIm, TLanes.Load(in fields, width + i)) + changeIm * phasorRe;
            var share = TLanes.MultiplyAdd(re, re, im * im) * scale;
            if (TLanes.AnyGreater(share, least))
                PNorm.Raise<TLanes, float>(TLanes.Max(share, least), squarings, ref sum);
        }
        return sum.Sum();
    }

    /// <summary>A strip of samples at a time keeps the table's columns in the cache.</summary>
    private Dense<float> Tabulate()
    {
        var table = new Dense<float>(_requirements.Positions.Length, 2 * _width);
        for (var first = 0; first < Limits.Length; first += Lanes.Padding)
        {
            Cancellation.Check();
            Write(table, first, Array.ConvertAll(Limits[first..Math.Min(first + Lanes.Padding, Limits.Length)], _requirements.Row));
        }
        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(Dense<float> table, int first, Complex[][] rows)
    {
        for (var n = 0; n < table.Rows; n++)
        {
            for (var i = 0; i < rows.Length; i++)
            {
                var field = rows[i][n] * Limits[first + i].Sample.Weight;
                (table[n, first + i], table[n, _width + first + i]) = ((float)field.Real, (float)field.Imaginary);
            }
        }
    }

    /// <summary>sum += j·scale·row.</summary>
    private void AddTurned(Span<float> sum, float scale, Span<float> row)
    {
        Vectors.AddScaled(sum[.._width], -scale, row[_width..]);
        Vectors.AddScaled(sum[_width..], scale, row[.._width]);
    }
}
