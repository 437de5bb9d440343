namespace ClusterOpt.Workers;

/// <summary>Results on their way out. Only a window of bytes is ever on the link, so heartbeats get through a slow one.</summary>
internal sealed class Outbox
{
    private const int Window = Chunks.Size;

    private readonly LinkedList<(long Batch, byte[] Result)> _results = [];
    private int _offset;
    private long _received;

    public long Sent { get; private set; }

    public bool IsFull => Sent - _received >= Window;

    public IEnumerable<long> Batches => _results.Select(result => result.Batch);

    public void Add(long batch, byte[] result) => _results.AddLast((batch, result));

    public void Acknowledge(long received) => _received = Math.Max(_received, received);

    public void Remove(long batch)
    {
        for (var node = _results.First; node is not null; node = node.Next)
        {
            if (node.Value.Batch != batch)
                continue;
            _offset = node == _results.First ? 0 : _offset;
            _results.Remove(node);
            return;
        }
    }

    /// <summary>The next chunk, if there is one and the window has room.</summary>
    public ResultChunk? Next()
    {
        if (IsFull || _results.First is not { Value: var (batch, result) })
            return null;
        var chunk = new ResultChunk(batch, _offset, result.Length, Chunks.At(result, _offset));
        Sent += chunk.Bytes.Length;
        if ((_offset += chunk.Bytes.Length) == result.Length)
            Remove(batch);
        return chunk;
    }
}
