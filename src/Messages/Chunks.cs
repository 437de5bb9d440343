namespace ClusterOpt.Messages;

internal static class Chunks
{
    /// <summary>Akka drops messages above 128,000 bytes in silence. This many bytes are 87,384 in Base64.</summary>
    public const int Size = 65_536;

    public static byte[] At(byte[] whole, int offset) => whole[offset..Math.Min(offset + Size, whole.Length)];

    public static byte[] Join(IReadOnlyList<byte[]> chunks)
    {
        var whole = new byte[chunks.Sum(chunk => chunk.Length)];
        var at = 0;
        foreach (var chunk in chunks)
        {
            chunk.CopyTo(whole, at);
            at += chunk.Length;
        }
        return whole;
    }
}

/// <summary>Puts chunks back together. A chunk that is not the next one is ignored.</summary>
internal sealed class ChunkBuffer
{
    private readonly List<byte[]> _chunks = [];

    public int Length { get; private set; }

    public bool Add(int offset, byte[] bytes)
    {
        if (offset != Length)
            return false;
        _chunks.Add(bytes);
        Length += bytes.Length;
        return true;
    }

    public byte[] ToArray() => Chunks.Join(_chunks);
}
