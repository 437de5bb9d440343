using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>The logarithm of the p-norm of |F|/|F(0)| over the samples, which tends to the peak sidelobe as p grows.</summary>
internal interface ISidelobeNorm
{
    /// <summary>For variables laid out as every x, every y, then every real weight. The power p is 2, 4, 8, ….</summary>
    double Evaluate(double[] variables, int power, double[] gradient);
}

internal static class SidelobeNorm
{
    /// <summary>Single precision is twice as fast, and enough for all but the last hundredths of a decibel.</summary>
    public static ISidelobeNorm Create<T>(SidelobeSamples samples, int elements)
        where T : unmanaged, INumber<T> =>
        Lanes.Use512 ? new SidelobeNorm<Lanes512<T>, T>(samples, elements) : new SidelobeNorm<NativeLanes<T>, T>(samples, elements);
}

/// <summary>
/// With real weights, the four sums Σw·(cos or sin of 2πxu)·(cos or sin of 2πyv) give the field at (u, v) and at (−u, v).
/// They are one matrix product, and the gradient is two more.
/// </summary>
internal sealed class SidelobeNorm<TLanes, T> : ISidelobeNorm
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private const int X = 0,
        Y = 1,
        Weight = 2;

    private readonly SidelobeSamples _samples;
    private readonly int _count;
    private readonly T[] _u,
        _v;
    private readonly Dense<T> _elements,
        _slopes,
        _scratch,
        _turn;

    // Each table holds a block of cosines, then a block of sines.
    private readonly Dense<T> _alongU,
        _alongV,
        _weightedAlongV,
        _singles;
    private readonly Dense<T> _sums,
        _mask,
        _pullOnU,
        _pullOnV,
        _singleFields,
        _singlePulls,
        _singleSlopes;

    public SidelobeNorm(SidelobeSamples samples, int count)
    {
        (_samples, _count) = (samples, count);
        _u = [.. samples.U.Select(T.CreateTruncating)];
        _v = [.. samples.V.Select(T.CreateTruncating)];
        (_elements, _slopes, _scratch, _turn) = (new(3, count), new(3, count), new(1, 2 * _v.Length), new(2, count));
        (_alongU, _pullOnU) = (new(2 * _u.Length, count), new(2 * _u.Length, count));
        (_alongV, _pullOnV, _weightedAlongV) = (new(2 * _v.Length, count), new(2 * _v.Length, count), new(count, 2 * _v.Length));
        (_sums, _mask) = (new(2 * _u.Length, 2 * _v.Length), new(2 * _u.Length, _v.Length));
        (_singles, _singleFields) = (new(2 * samples.Singles.Length, count), new(2, samples.Singles.Length));
        (_singlePulls, _singleSlopes) = (new(4, 2 * samples.Singles.Length), new(4, count));
        for (var i = 0; i < _u.Length; i++)
        {
            for (var j = 0; j < _v.Length; j++)
            {
                _mask[i, j] = samples.Counts(samples.U[i], samples.V[j]) ? T.One : T.Zero;
                _mask[_u.Length + i, j] = samples.Counts(-samples.U[i], samples.V[j]) ? T.One : T.Zero;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(double[] variables, int power, double[] gradient)
    {
        var isLine = _samples.Region.IsLine;
        var gain = 0.0;
        for (var k = 0; k < _count; k++)
        {
            _elements[X, k] = T.CreateTruncating(variables[k]);
            _elements[Y, k] = T.CreateTruncating(variables[isLine ? k : _count + k]);
            _elements[Weight, k] = T.CreateTruncating(variables[2 * _count + k]);
            gain += variables[2 * _count + k];
        }
        var peak = Math.Max(Math.Max(GridFields(), SingleFields()), 1e-30);
        var sum = Pulls(peak, power);
        GridSlopes();
        SingleSlopes();
        var scale = 1 / (peak * sum);
        for (var k = 0; k < _count; k++)
        {
            var (alongX, alongY) = (Slope(X, k) * Math.Tau * variables[2 * _count + k], Slope(Y, k) * Math.Tau * variables[2 * _count + k]);
            gradient[k] = scale * (isLine ? alongX + alongY : alongX);
            gradient[_count + k] = isLine ? 0 : scale * alongY;
            gradient[2 * _count + k] = scale * Slope(Weight, k) - 1 / gain;
        }
        return Math.Log(sum) / power + Math.Log(peak / (gain * gain)) / 2;
    }

    private double Slope(int row, int k) => double.CreateTruncating(_slopes[row, k] + _singleSlopes[row, k]);

    /// <summary>Leaves the masked fields in <see cref="_sums"/>, and returns their highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GridFields()
    {
        Tabulate(_elements.PaddedRow(X), _u, _alongU);
        Tabulate(_elements.PaddedRow(Y), _v, _alongV);
        int rows = _u.Length,
            columns = _v.Length;
        _weightedAlongV.Clear();
        for (var k = 0; k < _count; k++)
        {
            Phasors.Fill<TLanes, T>(_v, _elements[Y, k], _v, T.Zero, _scratch.Row(0)[..columns], _scratch.Row(0)[columns..]);
            Vectors.AddScaled<TLanes, T>(_weightedAlongV.Row(k), _elements[Weight, k], _scratch.Row(0));
        }
        Products.Multiply<TLanes, T>(_alongU, false, _weightedAlongV, _sums);
        TLanes peak = default;
        for (var i = 0; i < rows; i++)
        {
            ref T upper = ref _sums[i, 0],
                lower = ref _sums[rows + i, 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes cc = TLanes.Load(in upper, j),
                    cs = TLanes.Load(in upper, columns + j);
                TLanes sc = TLanes.Load(in lower, j),
                    ss = TLanes.Load(in lower, columns + j);
                TLanes right = TLanes.Load(in _mask[i, j], 0),
                    left = TLanes.Load(in _mask[rows + i, j], 0);
                TLanes rightRe = (cc - ss) * right,
                    rightIm = (cs + sc) * right,
                    leftRe = (cc + ss) * left,
                    leftIm = (cs - sc) * left;
                rightRe.Store(ref upper, j);
                rightIm.Store(ref upper, columns + j);
                leftRe.Store(ref lower, j);
                leftIm.Store(ref lower, columns + j);
                peak = TLanes.Max(peak, TLanes.Max(rightRe * rightRe + rightIm * rightIm, leftRe * leftRe + leftIm * leftIm));
            }
        }
        return double.CreateTruncating(Lanes.Largest<TLanes, T>(peak));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SingleFields()
    {
        var singles = _samples.Singles;
        var weights = _elements.PaddedRow(Weight);
        var peak = T.Zero;
        for (var s = 0; s < singles.Length; s++)
        {
            Span<T> cos = _singles.PaddedRow(s),
                sin = _singles.PaddedRow(singles.Length + s);
            Phasors.Fill<TLanes, T>(
                _elements.PaddedRow(X),
                T.CreateTruncating(singles[s].X),
                _elements.PaddedRow(Y),
                T.CreateTruncating(singles[s].Y),
                cos,
                sin
            );
            T re = _singleFields[0, s] = Vectors.Dot<TLanes, T>(cos, weights),
                im = _singleFields[1, s] = Vectors.Dot<TLanes, T>(sin, weights);
            peak = T.Max(peak, re * re + im * im);
        }
        return double.CreateTruncating(peak);
    }

    private double Pulls(double peak, int power)
    {
        var floor = PNorm.Floor(power);
        var sum = PNorm.Pulls<TLanes, T>(_singleFields.PaddedRow(0), _singleFields.PaddedRow(1), peak, power, floor);
        for (var i = 0; i < _sums.Rows; i++)
            sum += PNorm.Pulls<TLanes, T>(_sums.Row(i)[.._v.Length], _sums.Row(i)[_v.Length..], peak, power, floor);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GridSlopes()
    {
        int rows = _u.Length,
            columns = _v.Length;
        for (var i = 0; i < rows; i++)
        {
            ref T upper = ref _sums[i, 0],
                lower = ref _sums[rows + i, 0];
            for (var j = 0; j < columns; j += TLanes.Count)
            {
                TLanes rightRe = TLanes.Load(in upper, j),
                    rightIm = TLanes.Load(in upper, columns + j);
                TLanes leftRe = TLanes.Load(in lower, j),
                    leftIm = TLanes.Load(in lower, columns + j);
                (rightRe + leftRe).Store(ref upper, j);
                (rightIm + leftIm).Store(ref upper, columns + j);
                (rightIm - leftIm).Store(ref lower, j);
                (leftRe - rightRe).Store(ref lower, columns + j);
            }
        }
        Products.Multiply<TLanes, T>(_sums, false, _alongV, _pullOnU);
        Products.Multiply<TLanes, T>(_sums, true, _alongU, _pullOnV);
        Contract(_alongU, _pullOnU, _u, X);
        Contract(_alongV, _pullOnV, _v, Y);
    }

    /// <summary>The slopes in one coordinate and in the weights. Either axis gives the same slopes in the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Contract(Dense<T> table, Dense<T> pull, T[] axis, int coordinate)
    {
        for (var k = 0; k < _count; k += TLanes.Count)
        {
            TLanes position = default,
                weight = default;
            for (var i = 0; i < axis.Length; i++)
            {
                TLanes cos = TLanes.Load(in table[i, k], 0),
                    sin = TLanes.Load(in table[axis.Length + i, k], 0);
                TLanes onCos = TLanes.Load(in pull[i, k], 0),
                    onSin = TLanes.Load(in pull[axis.Length + i, k], 0);
                weight += cos * onCos + sin * onSin;
                position = TLanes.MultiplyAdd(cos * onSin - sin * onCos, TLanes.All(axis[i]), position);
            }
            position.Store(ref _slopes[coordinate, k], 0);
            weight.Store(ref _slopes[Weight, k], 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SingleSlopes()
    {
        var singles = _samples.Singles;
        Span<T> onX = _singlePulls.Row(X),
            onY = _singlePulls.Row(Y),
            onWeight = _singlePulls.Row(Weight);
        for (int s = 0, sine = singles.Length; s < singles.Length; s++, sine++)
        {
            T re = _singleFields[0, s],
                im = _singleFields[1, s],
                u = T.CreateTruncating(singles[s].X),
                v = T.CreateTruncating(singles[s].Y);
            (onX[s], onY[s], onWeight[s]) = (u * im, v * im, re);
            (onX[sine], onY[sine], onWeight[sine]) = (-u * re, -v * re, im);
        }
        Products.Multiply<TLanes, T>(_singlePulls, false, _singles, _singleSlopes);
    }

    /// <summary>
    /// The axis holds midpoints, so each row is the one before, turned by twice the first. Fresh rows bound the rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(Span<T> coordinates, T[] axis, Dense<T> table)
    {
        const int FreshEvery = 16;
        Phasors.Fill<TLanes, T>(coordinates, axis[0] + axis[0], coordinates, T.Zero, _turn.PaddedRow(0), _turn.PaddedRow(1));
        ref var turn = ref _turn[0, 0];
        var (stride, toSines, count) = (table.Stride, axis.Length * table.Stride, _count);
        for (var i = 0; i < axis.Length; i++)
        {
            if (i % FreshEvery == 0)
            {
                Phasors.Fill<TLanes, T>(coordinates, axis[i], coordinates, T.Zero, table.PaddedRow(i), table.PaddedRow(axis.Length + i));
                continue;
            }
            ref var before = ref table[i - 1, 0];
            for (var k = 0; k < count; k += TLanes.Count)
            {
                TLanes cos = TLanes.Load(in before, k),
                    sin = TLanes.Load(in before, toSines + k);
                TLanes turnCos = TLanes.Load(in turn, k),
                    turnSin = TLanes.Load(in turn, stride + k);
                (cos * turnCos - sin * turnSin).Store(ref before, stride + k);
                (sin * turnCos + cos * turnSin).Store(ref before, stride + toSines + k);
            }
        }
    }
}
