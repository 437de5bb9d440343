using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// A grid of u and v. With Bₙ(v) = Iₙ·exp(j2πs·yₙv), the field at ±u is C ± jS, where C and S are the sums of Bₙ times the cosine
/// and the sine of 2πs·xₙu. They are one real matrix product, and the adjoint is one more, or two with the positions.
/// </summary>
internal sealed class SeparableSampler<TLanes> : PlanarSampler
    where TLanes : struct, ILanes<TLanes, float>
{
    private readonly int _count,
        _rows,
        _columns;

    /// <summary>s·u and s·v.</summary>
    private readonly float[] _u,
        _v;

    /// <summary>A row of cosines for each u, then one of sines; and their derivatives in x.</summary>
    private readonly Dense<float> _alongU,
        _slopesAlongU;

    private readonly ComplexDense<float> _alongV;

    /// <summary>
    /// Rows hold real parts, then imaginary parts: a row for each element, and a row for each of those in the table of u.
    /// </summary>
    private readonly Dense<float> _byElement,
        _sums;

    private readonly float[] _x;

    public SeparableSampler(double[] us, double[] vs, double frequency, int count)
    {
        (_count, _rows, _columns) = (count, us.Length, vs.Length);
        _u = Array.ConvertAll(us, u => (float)(frequency * u));
        _v = Array.ConvertAll(vs, v => (float)(frequency * v));
        _alongU = new(2 * _rows, count);
        _slopesAlongU = new(2 * _rows, count);
        _alongV = new(count, _columns);
        _byElement = new(count, 2 * _columns);
        _sums = new(2 * _rows, 2 * _columns);
        _x = new float[Lanes.Pad(count)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MoveTo(ReadOnlySpan<Point> positions)
    {
        for (var n = 0; n < _count; n++)
        {
            _x[n] = (float)positions[n].X;
            Phasors.Fill<float>(_v, (float)positions[n].Y, _alongV.Re.Row(n), _alongV.Im.Row(n));
        }
        _slopesAlongU.Clear();
        for (var i = 0; i < _rows; i++)
        {
            Phasors.Fill<float>(_x, _u[i], _alongU.PaddedRow(i), _alongU.PaddedRow(_rows + i));
            Vectors.AddScaled(_slopesAlongU.Row(i), -MathF.Tau * _u[i], _alongU.Row(_rows + i));
            Vectors.AddScaled(_slopesAlongU.Row(_rows + i), MathF.Tau * _u[i], _alongU.Row(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Radiate(ReadOnlySpan<Complex> currents, ComplexDense<float> fields)
    {
        for (var n = 0; n < _count; n++)
        {
            var (re, im) = (TLanes.All((float)currents[n].Real), TLanes.All((float)currents[n].Imaginary));
            for (var j = 0; j < _columns; j += TLanes.Count)
            {
                var (cos, sin) = (Load(_alongV.Re, n, j), Load(_alongV.Im, n, j));
                Store(cos * re - sin * im, _byElement, n, j);
                Store(sin * re + cos * im, _byElement, n, _columns + j);
            }
        }
        Products.Multiply(_alongU, _byElement, _sums);
        for (var i = 0; i < _rows; i++)
        {
            var (right, left) = StartsOfRows(i);
            for (var j = 0; j < _columns; j += TLanes.Count)
            {
                var (cosRe, cosIm) = (Load(_sums, i, j), Load(_sums, i, _columns + j));
                var (sinRe, sinIm) = (Load(_sums, _rows + i, j), Load(_sums, _rows + i, _columns + j));
                Store(cosRe - sinIm, fields.Re, 0, right + j);
                Store(cosIm + sinRe, fields.Im, 0, right + j);
                Store(cosRe + sinIm, fields.Re, 0, left + j);
                Store(cosIm - sinRe, fields.Im, 0, left + j);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Backproject(ComplexDense<float> adjoints, Sensitivities sums)
    {
        // Q₊·(cos + j·sin) + Q₋·(cos − j·sin) = (Q₊ + Q₋)·cos + j(Q₊ − Q₋)·sin
        for (var i = 0; i < _rows; i++)
        {
            var (right, left) = StartsOfRows(i);
            for (var j = 0; j < _columns; j += TLanes.Count)
            {
                var (rightRe, rightIm) = (Load(adjoints.Re, 0, right + j), Load(adjoints.Im, 0, right + j));
                var (leftRe, leftIm) = (Load(adjoints.Re, 0, left + j), Load(adjoints.Im, 0, left + j));
                Store(rightRe + leftRe, _sums, i, j);
                Store(rightIm + leftIm, _sums, i, _columns + j);
                Store(leftIm - rightIm, _sums, _rows + i, j);
                Store(rightRe - leftRe, _sums, _rows + i, _columns + j);
            }
        }
        Products.MultiplyTransposed(_alongU, _sums, _byElement);
        SumAlongV(sums.ToCurrent, sums.AlongY);
        if (!sums.HasPositions)
            return;
        Products.MultiplyTransposed(_slopesAlongU, _sums, _byElement);
        SumAlongV(sums.AlongX, []);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Load(Dense<float> matrix, int row, int column) => TLanes.Load(in matrix[row, column], 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(TLanes values, Dense<float> matrix, int row, int column) => values.Store(ref matrix[row, column], 0);

    /// <summary>Where the fields at +u and at −u begin.</summary>
    private (int Right, int Left) StartsOfRows(int i) => ((_rows + i) * _columns, (_rows - 1 - i) * _columns);

    /// <summary>Adds each element's sum over v, and perhaps that sum's derivative in y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumAlongV(Complex[] totals, Complex[] slopes)
    {
        for (var n = 0; n < _count; n++)
        {
            TLanes totalRe = default,
                totalIm = default,
                momentRe = default,
                momentIm = default;
            for (var j = 0; j < _columns; j += TLanes.Count)
            {
                var (cos, sin) = (Load(_alongV.Re, n, j), Load(_alongV.Im, n, j));
                var (a, b) = (Load(_byElement, n, j), Load(_byElement, n, _columns + j));
                var (re, im, v) = (a * cos - b * sin, a * sin + b * cos, TLanes.Load(in _v[j], 0));
                (totalRe, totalIm) = (totalRe + re, totalIm + im);
                (momentRe, momentIm) = (momentRe + re * v, momentIm + im * v);
            }
            totals[n] += new Complex(totalRe.Sum(), totalIm.Sum());
            if (slopes.Length > 0)
                slopes[n] += new Complex(-momentIm.Sum(), momentRe.Sum()) * Math.Tau;
        }
    }
}
