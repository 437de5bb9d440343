using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A view of complex samples in rows of whole registers, so that one call of a kernel serves them all.</summary>
internal readonly ref struct FieldRows<T>
{
    private readonly ref T _re,
        _im;
    private readonly int _stride;

    /// <param name="re">The first row's real parts.</param>
    /// <param name="im">Its imaginary parts.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="stride">From one row to the next.</param>
    public FieldRows(Span<T> re, Span<T> im, int rows = 1, int stride = 0)
    {
        _re = ref MemoryMarshal.GetReference(re);
        _im = ref MemoryMarshal.GetReference(im[..re.Length]);
        (Rows, Columns, _stride) = (rows, re.Length, stride);
    }

    public int Rows { get; }
    public int Columns { get; }

    public ref T Re(int row) => ref Unsafe.Add(ref _re, row * _stride);

    public ref T Im(int row) => ref Unsafe.Add(ref _im, row * _stride);
}
