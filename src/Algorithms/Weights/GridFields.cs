using System.Runtime.CompilerServices;
using Floats = ClusterOpt.Algorithms.Numerics.NativeLanes<float>;

namespace ClusterOpt.Algorithms.Weights;

/// <summary>
/// A grid's fields at any offsets, as F = Σⱼ Yⱼ·Σᵢ wᵢⱼXᵢ, and their adjoint. The phasors X of the columns and Y of the rows fit the
/// cache where those of all elements do not. Matrices hold real parts above, or to the left of, imaginary parts. For one thread.
/// </summary>
internal sealed class GridFields
{
    /// <summary>So many samples are summed at a time, so that their sums by row stay in the cache.</summary>
    private const int StripWidth = 384;

    private readonly ElementGrid _grid;
    private readonly Strip[] _strips;
    private readonly int _columns,
        _rows;
    private readonly Dense<float> _weights,
        _stripSlopes,
        _slopes;

    public GridFields(ElementGrid grid, Sample[] samples)
    {
        (_grid, _columns, _rows) = (grid, grid.Xs.Length, grid.Ys.Length);
        _weights = new(2 * _rows, 2 * _columns);
        _stripSlopes = new(2 * _rows, 2 * _columns);
        _slopes = new(2 * _rows, 2 * _columns);
        var byRow = new Dense<float>(2 * _rows, StripWidth);
        _strips = [.. samples.Chunk(StripWidth).Select((strip, i) => StripOf(strip, i * StripWidth, byRow))];
    }

    /// <summary>Writes a taper's fields, padded to whole registers.</summary>
    public void Radiate(Complex[] taper, Span<float> re, Span<float> im)
    {
        for (var n = 0; n < taper.Length; n++)
        {
            var (i, j) = _grid.Cells[n];
            (_weights[j, i], _weights[j, _columns + i]) = ((float)taper[n].Real, -(float)taper[n].Imaginary);
            (_weights[_rows + j, i], _weights[_rows + j, _columns + i]) = ((float)taper[n].Imaginary, (float)taper[n].Real);
        }
        foreach (var strip in _strips)
        {
            Products.Multiply(_weights, strip.X, strip.ByRow);
            SumRows(strip, re[strip.First..], im[strip.First..]);
        }
    }

    /// <summary>Adds Σ adjoint·conj(XᵢYⱼ) to each element's slope.</summary>
    public void AddSlopes(Span<float> re, Span<float> im, Complex[] slopes, bool isReal)
    {
        _slopes.Clear();
        foreach (var strip in _strips)
        {
            SpreadOverRows(strip, re[strip.First..], im[strip.First..]);
            Products.Multiply(strip.ByRow, strip.XTransposed, _stripSlopes);
            for (var j = 0; j < _slopes.Rows; j++)
                Vectors.AddScaled(_slopes.PaddedRow(j), 1, _stripSlopes.PaddedRow(j));
        }
        for (var n = 0; n < slopes.Length; n++)
        {
            var (i, j) = _grid.Cells[n];
            slopes[n] += new Complex(
                _slopes[j, i] + _slopes[_rows + j, _columns + i],
                isReal ? 0 : _slopes[_rows + j, i] - _slopes[j, _columns + i]
            );
        }
    }

    private static Dense<float> Table(double[] positions, Sample[] samples, Func<double, Sample, Complex> phasor)
    {
        var table = new Dense<float>(2 * positions.Length, samples.Length);
        for (var i = 0; i < positions.Length; i++)
        {
            for (var s = 0; s < samples.Length; s++)
            {
                var value = phasor(positions[i], samples[s]);
                (table[i, s], table[positions.Length + i, s]) = ((float)value.Real, (float)value.Imaginary);
            }
        }
        return table;
    }

    private Strip StripOf(Sample[] samples, int first, Dense<float> byRow)
    {
        Cancellation.Check();
        var ofColumns = Table(_grid.Xs, samples, (x, sample) => Phasors.Of(x * sample.Direction.X));
        var ofRows = Table(_grid.Ys, samples, (y, sample) => sample.Weight * Phasors.Of(y * sample.Direction.Y));
        return new(first, ofColumns, ofColumns.Transposed(), ofRows, byRow.View(0, byRow.Rows, samples.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows(Strip strip, Span<float> re, Span<float> im)
    {
        var (y, byRow) = (strip.Y, strip.ByRow);
        for (var s = 0; s < y.Width; s += Floats.Count)
        {
            Floats sumRe = default,
                sumIm = default;
            for (var j = 0; j < _rows; j++)
            {
                Floats yRe = Floats.Load(in y[j, s], 0),
                    yIm = Floats.Load(in y[_rows + j, s], 0),
                    rowRe = Floats.Load(in byRow[j, s], 0),
                    rowIm = Floats.Load(in byRow[_rows + j, s], 0);
                sumRe += yRe * rowRe - yIm * rowIm;
                sumIm += yRe * rowIm + yIm * rowRe;
            }
            sumRe.Store(ref re[s], 0);
            sumIm.Store(ref im[s], 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadOverRows(Strip strip, Span<float> re, Span<float> im)
    {
        var width = strip.Y.Width;
        for (var j = 0; j < _rows; j++)
        {
            ref float ofRe = ref strip.Y[j, 0],
                ofIm = ref strip.Y[_rows + j, 0],
                toRe = ref strip.ByRow[j, 0],
                toIm = ref strip.ByRow[_rows + j, 0];
            for (var s = 0; s < width; s += Floats.Count)
            {
                Floats yRe = Floats.Load(in ofRe, s),
                    yIm = Floats.Load(in ofIm, s),
                    adjointRe = Floats.Load(in re[s], 0),
                    adjointIm = Floats.Load(in im[s], 0);
                (adjointRe * yRe + adjointIm * yIm).Store(ref toRe, s);
                (adjointIm * yRe - adjointRe * yIm).Store(ref toIm, s);
            }
        }
    }

    /// <summary>A run of samples. Y includes their weights, and ByRow is scratch space that all strips share.</summary>
    private sealed record Strip(int First, Dense<float> X, Dense<float> XTransposed, Dense<float> Y, Dense<float> ByRow);
}
