using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

/// <summary>A real or complex matrix from a NumPy .npy file or a text table.</summary>
internal sealed partial record NumberMatrix(int Rows, int Columns, Func<int, int, Complex> At)
{
    public bool IsReal => Enumerable.Range(0, Rows).All(i => Enumerable.Range(0, Columns).All(j => At(i, j).Imaginary == 0));

    public static bool IsNpy(UserFile file) => file.Bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..];

    public static NumberMatrix Read(UserFile file) => IsNpy(file) ? ReadNpy(file) : Of(TextTable.Read(file));

    public static NumberMatrix Of(TextTable table)
    {
        table.RefuseLongRows(table.Width);
        var columns = table.NumericColumns();
        Complex[][] values = [.. table.Rows.Select(row => Array.ConvertAll(columns, column => table.Complex(row, column)))];
        return new NumberMatrix(values.Length, columns.Length, (i, j) => values[i][j]);
    }

    public NumberMatrix Transposed() => new(Columns, Rows, (i, j) => At(j, i));

    /// <summary>Takes neighbouring columns as real and imaginary parts.</summary>
    public NumberMatrix Paired() => new(Rows, Columns / 2, (i, j) => new Complex(At(i, 2 * j).Real, At(i, 2 * j + 1).Real));

    private static NumberMatrix ReadNpy(UserFile file)
    {
        var bytes = file.Bytes;
        var damaged = file.Error("this .npy file is cut short or damaged; save it again with numpy.save");
        var (start, length) =
            bytes.Length < 12 ? throw damaged
            : bytes[6] == 1 ? (10, BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8)))
            : (12, BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(8)));
        var header =
            length <= Math.Min(bytes.Length - start, 10_000) ? Encoding.Latin1.GetString(bytes, start, (int)length) : throw damaged;
        if (TypeField().Match(header) is not { Success: true } type || ShapeField().Match(header) is not { Success: true } shape)
            throw file.Error(
                "only a plain array of one or two dimensions, of floats, complex numbers or integers, can be read from a .npy file"
            );
        var rows = int.Parse(shape.Groups[1].ValueSpan, System.Globalization.CultureInfo.InvariantCulture);
        var columns = shape.Groups[2].Success ? int.Parse(shape.Groups[2].ValueSpan, System.Globalization.CultureInfo.InvariantCulture) : 1;
        var (kind, size) = (
            type.Groups[2].Value[0],
            int.Parse(type.Groups[2].ValueSpan[1..], System.Globalization.CultureInfo.InvariantCulture)
        );
        var (first, byColumn) = (start + (int)length, header.Replace(" ", "").Contains("'fortran_order':True", StringComparison.Ordinal));
        if ((double)rows * columns * size > bytes.Length - first)
            throw damaged;
        return rows == 0 || columns == 0 ? throw file.Error("the array is empty") : new NumberMatrix(rows, columns, (i, j) =>
            {
                var at = first + size * (byColumn ? j * rows + i : i * columns + j);
                var value = kind == 'c' ? new Complex(Scalar(at, size / 2), Scalar(at + size / 2, size / 2)) : Scalar(at, size);
                return Complex.IsFinite(value) ? value : throw file.Error($"the value at [{i}, {j}] is not a finite number; correct it");
            });

        double Scalar(int at, int width)
        {
            Span<byte> value = stackalloc byte[width];
            bytes.AsSpan(at, width).CopyTo(value);
            if (type.Groups[1].Value == ">")
                value.Reverse();
            return kind is 'i' or 'u' ? (double)new BigInteger(value, isUnsigned: kind == 'u')
                : width == 4 ? BinaryPrimitives.ReadSingleLittleEndian(value)
                : BinaryPrimitives.ReadDoubleLittleEndian(value);
        }
    }

    [GeneratedRegex(@"'descr':\s*'([<>|=])(f4|f8|c8|c16|[iu][1248])'")]
    private static partial Regex TypeField();

    [GeneratedRegex(@"'shape':\s*\(([0-9]{1,9}),\s*([0-9]{1,9})?,?\s*\)")]
    private static partial Regex ShapeField();
}
