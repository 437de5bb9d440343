using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>
/// A = UᵀD⁻¹U for a complex symmetric matrix, without pivoting. That is stable for an impedance matrix, whose real part is
/// positive definite. Once factored, it is safe to share between threads.
/// </summary>
internal sealed class SymmetricFactors(int size)
{
    private readonly Complex[] _inversePivots = new Complex[size],
        _scales = new Complex[size];
    private ComplexDense<double>? _inverse;
    private bool _isInverted;

    /// <summary>Takes the matrix from its diagonal upwards. After <see cref="Factor"/> it holds U above the diagonal.</summary>
    public ComplexDense<double> Upper { get; } = new(size, size);

    /// <param name="solves">About how many will follow. For many, the inverse is formed too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(int solves = 1)
    {
        for (var i = 0; i < size; i++)
        {
            Cancellation.Check();
            Upper.AddRows(i, Eliminators(i), Upper, from: i);
            _inversePivots[i] = 1 / Upper[i, i];

            // Kernels work on whole registers, so what lies up to the diagonal must be zero.
            Upper.Re.Row(i)[..(i + 1)].Clear();
            Upper.Im.Row(i)[..(i + 1)].Clear();
        }

        // The inverse takes as long as size/8 substitutions, and halves each later one. Past 128 rows it leaves the cache.
        _isInverted = size <= 128 && solves > size / 4;
        if (_isInverted)
            Invert(_inverse ??= new(size, size));
    }

    /// <summary>A⁻¹b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Solve(ReadOnlySpan<Complex> b)
    {
        var work = new ComplexDense<double>(1, size);
        var x = new Complex[size];
        if (_isInverted && _inverse is not null)
        {
            work.AddRows(0, b, _inverse);
            work.AddTo(0, x);
            return x;
        }
        work.Write(0, b);
        for (var k = 0; k < size; k++)
            work.AddScaled(0, -work[0, k] * _inversePivots[k], Upper, k, from: k);
        for (var k = size - 1; k >= 0; k--)
            work[0, k] = x[k] = (work[0, k] - Upper.Dot(k, work, 0, from: k)) * _inversePivots[k];
        return x;
    }

    /// <summary>The multiples of the rows above that clear a row up to its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Complex> Eliminators(int row)
    {
        for (var k = 0; k < row; k++)
            _scales[k] = -Upper[k, row] * _inversePivots[k];
        return _scales.AsSpan(0, row);
    }

    /// <summary>Substitutes forwards and backwards in all columns of the identity at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(ComplexDense<double> inverse)
    {
        for (var i = 0; i < size; i++)
        {
            inverse.Clear(i);
            inverse[i, i] = 1;
            inverse.AddRows(i, Eliminators(i), inverse);
        }
        for (var i = size - 1; i >= 0; i--)
        {
            // The row itself comes first, with the factor that turns it into the row over its pivot.
            _scales[i] = _inversePivots[i] - 1;
            for (var k = i + 1; k < size; k++)
                _scales[k] = -Upper[i, k] * _inversePivots[i];
            inverse.AddRows(i, _scales.AsSpan(i), inverse, first: i);
        }
    }
}
