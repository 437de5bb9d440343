using System.Runtime.InteropServices;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>
/// Embedded patterns as they travel with a job, at a tenth of the size of a solver's text. Each part of a field has 16 bits, which
/// errs by −100 dB of its port's peak. Journals hold these bytes, so the layout never changes: the signature, a count of ports and
/// of positions, the positions, and then each port with its own grid. Numbers are little-endian.
/// </summary>
internal sealed class PackedPorts : IDisposable
{
    public const int Largest = 48 * UserFile.Megabyte;

    private readonly MemoryStream _bytes = new();
    private readonly BinaryWriter _writer;

    /// <param name="ports">The number that will be added.</param>
    /// <param name="positions">In metres, if an index gives them.</param>
    public PackedPorts(int ports, Direction[] positions)
    {
        _writer = new(_bytes);
        _writer.Write(Signature);
        _writer.Write(ports);
        Write<Direction>(positions);
    }

    private static ReadOnlySpan<byte> Signature => "ClusterOpt ports 1\0"u8;

    public static bool Is(UserFile file) => file.Bytes.AsSpan().StartsWith(Signature);

    /// <summary>The ports are decoded one by one, as they are asked for.</summary>
    public static (int Count, Direction[] Positions, IEnumerable<PortPattern> Ports) Open(UserFile file)
    {
        var reader = new BinaryReader(new MemoryStream(file.Bytes, Signature.Length, file.Bytes.Length - Signature.Length));
        T Reading<T>(Func<T> read)
        {
            try
            {
                return read();
            }
            catch (Exception error) when (error is IOException or FormatException or InvalidDataException)
            {
                throw file.Error("these packed patterns are damaged; send the solver's own files");
            }
        }
        var (count, positions) = Reading(() =>
            (reader.ReadInt32() is > 0 and <= 100_000 and var n ? n : throw new InvalidDataException(), Read<Direction>(reader))
        );
        return (count, positions, Enumerable.Range(0, count).Select(_ => Reading(() => ReadPort(reader))));
    }

    public void Add(PortPattern port)
    {
        _writer.Write(port.Format);
        Write<double>(port.Grid.Thetas);
        Write<double>(port.Grid.Phis);
        Write<double>(port.Hertz);
        foreach (var sheet in port.Parts)
        {
            var step = Math.Max(sheet.Max(Math.Abs) / short.MaxValue, float.Epsilon);
            _writer.Write(step);
            Write<short>(Array.ConvertAll(sheet, part => (short)Math.Round(part / step)));
        }
    }

    public byte[] ToArray() => _bytes.ToArray();

    public void Dispose() => _writer.Dispose();

    private static PortPattern ReadPort(BinaryReader reader)
    {
        var (format, grid, hertz) = (reader.ReadString(), new AngleGrid(Read<double>(reader), Read<double>(reader)), Read<double>(reader));
        if (grid.Thetas.Length < 5 || grid.Phis.Length < 5 || hertz.Length == 0)
            throw new InvalidDataException();
        float[] Sheet()
        {
            var (step, parts) = (reader.ReadSingle(), Read<short>(reader));
            return parts.Length == 4L * grid.Thetas.Length * grid.Phis.Length && float.IsFinite(step)
                ? Array.ConvertAll(parts, part => part * step)
                : throw new InvalidDataException();
        }
        return new(format, grid, hertz, Array.ConvertAll(hertz, _ => Sheet()));
    }

    private static T[] Read<T>(BinaryReader reader)
        where T : unmanaged
    {
        var length = reader.ReadInt32();
        return length >= 0 && length <= reader.BaseStream.Length - reader.BaseStream.Position
            ? MemoryMarshal.Cast<byte, T>(reader.ReadBytes(length)).ToArray()
            : throw new InvalidDataException();
    }

    private void Write<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        _writer.Write(MemoryMarshal.AsBytes(values).Length);
        _writer.Write(MemoryMarshal.AsBytes(values));
    }
}
