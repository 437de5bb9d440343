namespace ClusterOpt.Workers;

/// <summary>An input that is fetched one chunk at a time.</summary>
internal sealed class Download(StageId id)
{
    /// <summary>A request or its chunk may have been lost. Asking again sooner would clog a slow link with repeats.</summary>
    private const int PatientBeats = 4;

    private ChunkBuffer _buffer = new();
    private int _quietBeats;

    public StageId Id => id;

    /// <summary>Null until the last chunk is in.</summary>
    public byte[]? Bytes { get; private set; }

    public InputRequest Request => new(id, _buffer.Length);

    /// <summary>Counts a heartbeat, and says whether it is time to ask again.</summary>
    public bool HasStalled() => Bytes is null && ++_quietBeats % PatientBeats == 0;

    /// <summary>Returns the request for the next chunk, if this one was wanted and is not the last.</summary>
    public InputRequest? Add(InputChunk chunk)
    {
        if (Bytes is not null || !_buffer.Add(chunk.Offset, chunk.Bytes))
            return null;
        _quietBeats = 0;
        if (_buffer.Length < chunk.Total)
            return Request;
        (Bytes, _buffer) = (_buffer.ToArray(), new ChunkBuffer());
        return null;
    }
}
