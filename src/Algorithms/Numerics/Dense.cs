using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A row-major matrix whose rows are padded to whole vector registers, so that kernels need no tail loops.</summary>
internal sealed class Dense<T>
    where T : unmanaged, INumber<T>
{
    private const int CacheLine = 64;
    private const int SmallestAligned = 1024;

    private readonly T[] _values;
    private readonly int _origin;

    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="isBrief">For a matrix that is soon dropped. Aligning one pins it, and only a full collection frees that.</param>
    public Dense(int rows, int columns, bool isBrief = false)
    {
        Rows = rows;
        Columns = columns;
        Width = Lanes.Pad(Math.Max(columns, 1));
        // A power-of-two stride would map a whole column onto a few cache sets.
        Stride = Width % 128 == 0 ? Width + Lanes.Padding : Width;
        var count = checked(Math.Max(rows, 1) * Stride);
        if (count < SmallestAligned || isBrief)
        {
            _values = new T[count];
            return;
        }
        _values = GC.AllocateArray<T>(count + CacheLine, pinned: true);
        _origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_values, 0) & (CacheLine - 1)) / Unsafe.SizeOf<T>();
    }

    private Dense(Dense<T> whole, int offset, int rows, int columns) =>
        (_values, _origin, Rows, Columns, Width, Stride) = (
            whole._values,
            whole._origin + offset,
            rows,
            columns,
            Lanes.Pad(columns),
            whole.Stride
        );

    public int Rows { get; }
    public int Columns { get; }

    /// <summary>The length of a row with its padding.</summary>
    public int Width { get; }

    public int Stride { get; }

    public ref T this[int row, int column] => ref _values[_origin + row * Stride + column];

    public Span<T> Row(int row) => _values.AsSpan(_origin + row * Stride, Columns);

    public Span<T> PaddedRow(int row) => _values.AsSpan(_origin + row * Stride, Width);

    /// <summary>A block that shares this matrix's storage. Its first column must be a multiple of the padding.</summary>
    public Dense<T> View(int row, int rows, int columns, int column = 0) => new(this, row * Stride + column, rows, columns);

    public void Clear()
    {
        for (var row = 0; row < Rows; row++)
            PaddedRow(row).Clear();
    }

    public Dense<T> Transposed()
    {
        var target = new Dense<T>(Columns, Rows);
        TransposeTo(target);
        return target;
    }

    public void TransposeTo(Dense<T> target)
    {
        var values = target._values;
        for (var i = 0; i < Rows; i++)
        {
            var at = target._origin + i;
            foreach (var value in Row(i))
            {
                values[at] = value;
                at += target.Stride;
            }
        }
    }
}
