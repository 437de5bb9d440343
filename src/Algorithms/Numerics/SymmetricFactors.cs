using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>
/// A = UᵀD⁻¹U for a complex symmetric matrix, without pivoting. That is stable for an impedance matrix, whose real part is
/// positive definite. Once factored, it is safe to share between threads.
/// </summary>
internal sealed class SymmetricFactors(int size)
{
    private readonly Complex[] _inversePivots = new Complex[size];

    /// <summary>Takes the matrix from its diagonal upwards. After <see cref="Factor"/> it holds U above the diagonal.</summary>
    public ComplexDense<double> Upper { get; } = new(size, size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        for (var i = 0; i < size; i++)
        {
            Cancellation.Check();
            for (var k = 0; k < i; k++)
                Upper.AddScaled(i, -Upper[k, i] * _inversePivots[k], Upper, k, from: i);
            _inversePivots[i] = 1 / Upper[i, i];

            // Kernels work on whole registers, so what lies up to the diagonal must be zero.
            Upper.Re.Row(i)[..(i + 1)].Clear();
            Upper.Im.Row(i)[..(i + 1)].Clear();
        }
    }

    /// <summary>A⁻¹b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Solve(ReadOnlySpan<Complex> b)
    {
        var work = new ComplexDense<double>(1, size);
        for (var k = 0; k < size; k++)
            work[0, k] = b[k];
        for (var k = 0; k < size; k++)
            work.AddScaled(0, -work[0, k] * _inversePivots[k], Upper, k, from: k);
        var x = new Complex[size];
        for (var k = size - 1; k >= 0; k--)
            work[0, k] = x[k] = (work[0, k] - Upper.Dot(k, work, 0, from: k)) * _inversePivots[k];
        return x;
    }
}
