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

    /// <summary>A row for each element: real parts, then imaginary parts. The rows of the scratch are laid out alike.</summary>
    private readonly Dense<float> _phasors,
        _scratch;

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
        (_phasors, _scratch, Multipliers) = (new(requirements.Positions.Length, 2 * _width), new(3, 2 * _width), new double[Limits.Length]);
        // A strip of samples at a time keeps the table's columns in the cache.
        for (var first = 0; first < Limits.Length; first += Lanes.Padding)
        {
            Cancellation.Check();
            Write(first, Array.ConvertAll(Limits[first..Math.Min(first + Lanes.Padding, Limits.Length)], requirements.Row));
        }
    }

    public Limit[] Limits { get; }

    public int FirstRule { get; }

    /// <summary>The augmented Lagrangian's, for the rules' samples.</summary>
    public double[] Multipliers { get; }

    public Complex FieldAt(int i) => new(_scratch[Field, i], _scratch[Field, _width + i]);

    public double Power(int i) => FieldAt(i).Power() + 1e-36;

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
        for (var n = 0; n < taper.Length; n++)
        {
            Vectors.AddScaled(_scratch.Row(Field), (float)taper[n].Real, _phasors.Row(n));
            if (taper[n].Imaginary != 0)
                Vectors.AddScaled(_scratch.Row(Spare), (float)taper[n].Imaginary, _phasors.Row(n));
        }
        AddTurned(_scratch.Row(Field), 1, _scratch.Row(Spare));
    }

    /// <summary>Adds a change of one element's weight to the fields.</summary>
    public void Add(int element, Complex change)
    {
        Vectors.AddScaled(_scratch.Row(Field), (float)change.Real, _phasors.Row(element));
        AddTurned(_scratch.Row(Field), (float)change.Imaginary, _phasors.Row(element));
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
        return PNorm.ToAdjoints<NativeLanes<float>, float>(adjoints[..FirstRule], adjoints.Slice(_width, FirstRule), peak, power, floor);
    }

    /// <summary>Scales the adjoints of the sidelobes, and adds what all adjoints make of slopes in the taper's parts.</summary>
    public void AddSlopes(double scale, Complex[] slopes, bool isReal)
    {
        Span<float> adjoints = _scratch.Row(Adjoint),
            turned = _scratch.Row(Spare);
        for (var i = 0; i < FirstRule; i++)
            (adjoints[i], adjoints[_width + i]) = (adjoints[i] * (float)scale, adjoints[_width + i] * (float)scale);
        turned.Clear();
        AddTurned(turned, -1, adjoints);
        for (var n = 0; n < slopes.Length; n++)
            slopes[n] += new Complex(
                Vectors.Dot<float>(adjoints, _phasors.Row(n)),
                isReal ? 0 : Vectors.Dot<float>(turned, _phasors.Row(n))
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(int first, Complex[][] rows)
    {
        for (var n = 0; n < _phasors.Rows; n++)
        {
            for (var i = 0; i < rows.Length; i++)
            {
                var field = rows[i][n] * Limits[first + i].Sample.Weight;
                (_phasors[n, first + i], _phasors[n, _width + first + i]) = ((float)field.Real, (float)field.Imaginary);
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
