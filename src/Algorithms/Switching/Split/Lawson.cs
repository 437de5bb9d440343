namespace ClusterOpt.Algorithms.Switching.Split;

/// <summary>
/// Lawson's iteration for minimax weights. Every step is a weighted least-squares fit whose value is a lower bound on the
/// minimax level, so a poor array is abandoned after a step or two. For one thread.
/// </summary>
internal sealed class Lawson
{
    private const double Oversampling = 7;

    private readonly int _groups;
    private readonly bool _isReal;
    private readonly Dense<double> _cos,
        _sin,
        _gram,
        _field;
    private readonly double[] _lagCos,
        _lagSin,
        _weights;

    /// <summary>The most that ‖w‖² may be, and that limit's Lagrange multiplier. Any multiplier gives a true bound.</summary>
    private readonly double _largestNorm;
    private double _multiplier;

    private readonly SwitchedArray _array;
    private readonly Look _look;

    public Lawson(SwitchedArray array, Look look, double minEfficiency)
    {
        (_array, _look, _largestNorm) = (array, look, 1 / (array.Groups * minEfficiency));
        // Measured from the look direction, unit gain means weights that sum to 1.
        (_groups, _isReal) = (array.Groups, look.Target == 0);
        var offsets = look.Sines(array, Oversampling).Where(sine => !_isReal || sine > 0).Select(sine => sine - look.Sine).ToArray();
        (_cos, _sin, _field) = (new(array.Antennas, offsets.Length), new(array.Antennas, offsets.Length), new(2, offsets.Length));
        offsets.CopyTo(_field.Row(0));
        for (var antenna = 0; antenna < array.Antennas; antenna++)
            Phasors.Fill(_field.PaddedRow(0), antenna * array.Spacing, _cos.PaddedRow(antenna), _sin.PaddedRow(antenna));
        _weights = new double[_isReal ? _groups : 2 * _groups];
        (_gram, _lagCos, _lagSin) = (new(_weights.Length, _weights.Length), new double[array.Antennas], new double[array.Antennas]);
    }

    /// <summary>Equal emphasis on every sample.</summary>
    public double[] Even() => [.. Enumerable.Repeat(1.0 / _cos.Columns, _cos.Columns), .. new double[_cos.Width - _cos.Columns]];

    /// <summary>Another array's emphasis as a start, with a little on every sample so that none is lost for good.</summary>
    public double[] Warm(double[] emphasis)
    {
        var mixed = new double[emphasis.Length];
        for (var s = 0; s < _cos.Columns; s++)
            mixed[s] = 0.9 * emphasis[s] + 0.1 / _cos.Columns;
        return mixed;
    }

    /// <summary>A lower bound on the peak power, after so many steps or as soon as it reaches the limit. Antennas rise in order.</summary>
    public double Bound(int[] antennas, double[] emphasis, double limit, int steps)
    {
        var bound = 0.0;
        for (var step = 0; step < steps && (bound = Math.Max(bound, Fit(antennas, emphasis))) < limit; step++)
            Emphasise(antennas, emphasis);
        return bound;
    }

    /// <summary>The weights after many steps, as applied and with unit gain.</summary>
    public Complex[] Weights(int[] antennas)
    {
        Bound(antennas, Even(), double.PositiveInfinity, 3000);
        Complex[] weights = [.. antennas.Select((_, k) => new Complex(_weights[k], _isReal ? 0 : _weights[_groups + k]))];
        var gain = weights.Aggregate(Complex.Add);
        return [.. weights.Zip(_array.Steering(antennas, _look.Sine), (w, a) => w / (gain * a))];
    }

    /// <summary>The Gram matrix depends on the lag alone. With G⁻¹1 as the weights, the weighted power is 1/(1ᵀG⁻¹1).</summary>
    private double Fit(int[] antennas, double[] emphasis)
    {
        for (var lag = 0; lag < _lagCos.Length; lag++)
            (_lagCos[lag], _lagSin[lag]) = (
                Vectors.Dot<double>(emphasis, _cos.PaddedRow(lag)),
                _isReal ? 0 : Vectors.Dot<double>(emphasis, _sin.PaddedRow(lag))
            );
        _lagCos[0] += 1e-13 + _multiplier;
        for (var i = 0; i < _groups; i++)
        {
            for (var k = 0; k <= i; k++)
            {
                var lag = antennas[i] - antennas[k];
                _gram[i, k] = _lagCos[lag];
                if (!_isReal)
                    (_gram[_groups + i, _groups + k], _gram[_groups + i, k], _gram[_groups + k, i]) = (
                        _lagCos[lag],
                        -_lagSin[lag],
                        _lagSin[lag]
                    );
            }
        }
        Array.Clear(_weights);
        _weights.AsSpan(0, _groups).Fill(1);
        if (!Cholesky.Factor(_gram))
            return 0;
        Cholesky.Solve(_gram, _weights);
        var sum = 0.0;
        foreach (var weight in _weights.AsSpan(0, _groups))
            sum += weight;
        var (bound, excess) = (1 / sum - _multiplier * _largestNorm, Vectors.Dot<double>(_weights, _weights) / (sum * sum * _largestNorm));
        _multiplier = excess > 1 ? Math.Max(_multiplier * Math.Min(excess * excess, 10), 1e-3 / sum) : _multiplier * excess * excess;
        _multiplier = _multiplier * sum < 1e-4 ? 0 : Math.Min(_multiplier, 1e3);
        return bound;
    }

    private void Emphasise(int[] antennas, double[] emphasis)
    {
        _field.Clear();
        Span<double> re = _field.PaddedRow(0),
            im = _field.PaddedRow(1);
        for (var k = 0; k < _groups; k++)
        {
            Vectors.AddScaled(re, _weights[k], _cos.PaddedRow(antennas[k]));
            Vectors.AddScaled(im, _weights[k], _sin.PaddedRow(antennas[k]));
            if (_isReal)
                continue;
            Vectors.AddScaled(re, -_weights[_groups + k], _sin.PaddedRow(antennas[k]));
            Vectors.AddScaled(im, _weights[_groups + k], _cos.PaddedRow(antennas[k]));
        }
        var total = 0.0;
        for (var s = 0; s < _cos.Columns; s++)
            total += emphasis[s] = emphasis[s] * Math.Sqrt(re[s] * re[s] + im[s] * im[s]) + 1e-100;
        Vectors.Scale(emphasis, 1 / total);
    }
}
