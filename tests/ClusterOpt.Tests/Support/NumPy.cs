using System.Text;

namespace ClusterOpt.Tests.Support;

internal static class NumPy
{
    /// <summary>A version 1 .npy file of little-endian doubles, or pairs of them.</summary>
    public static byte[] File(string type, int rows, int columns, Func<int, int, double[]> value, bool byColumn = false)
    {
        var header = $"{{'descr': '{type}', 'fortran_order': {byColumn}, 'shape': ({rows}, {columns}), }}".PadRight(117) + "\n";
        var values = Enumerable
            .Range(0, rows * columns)
            .SelectMany(k => byColumn ? value(k % rows, k / rows) : value(k / columns, k % columns));
        return
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            (byte)header.Length,
            0,
            .. Encoding.ASCII.GetBytes(header),
            .. values.SelectMany(BitConverter.GetBytes),
        ];
    }
}
