namespace ClusterOpt.Workers;

/// <summary>The latest stage of each run, whole or on its way, so that an input reaches a worker process once.</summary>
internal sealed class StageCache(OpenSearch open)
{
    private readonly Dictionary<string, Entry> _runs = [];

    /// <summary>Where each unfinished download stands.</summary>
    public IEnumerable<InputRequest> Wanted =>
        _runs.Values.Where(entry => entry.Download is not null).Select(entry => new InputRequest(entry.Stage, entry.Download!.Length));

    public Lazy<Func<int, byte[]>>? Ready(StageId stage) => Find(stage)?.Prepared;

    public bool Holds(StageId stage) => Find(stage) is not null;

    public InputRequest Begin(StageId stage)
    {
        _runs[stage.Run] = new Entry(stage, _runs.GetValueOrDefault(stage.Run)?.Job ?? new OpenedJob(open))
        {
            Download = new ChunkBuffer(),
        };
        return new InputRequest(stage, 0);
    }

    /// <summary>Returns the request for the next chunk, if this one was wanted and is not the last.</summary>
    public InputRequest? Add(InputChunk chunk)
    {
        if (Find(chunk.Stage) is not { Download: { } download } entry || !download.Add(chunk.Offset, chunk.Bytes))
            return null;
        if (download.Length < chunk.Total)
            return new InputRequest(chunk.Stage, download.Length);
        entry.Download = null;
        entry.Prepared = new(() =>
        {
            var input = Payload.Read<StageInput>(download.ToArray());
            return entry.Job.Search(input.Job).Prepare(chunk.Stage.Number, input.State);
        });
        return null;
    }

    public void Drop(StageId stage)
    {
        if (Holds(stage))
            _runs.Remove(stage.Run);
    }

    public void KeepOnly(string[] runs)
    {
        foreach (var run in _runs.Keys.Except(runs).ToList())
            _runs.Remove(run);
    }

    private Entry? Find(StageId stage) => _runs.GetValueOrDefault(stage.Run) is { } entry && entry.Stage == stage ? entry : null;

    private sealed record Entry(StageId Stage, OpenedJob Job)
    {
        public ChunkBuffer? Download { get; set; }
        public Lazy<Func<int, byte[]>>? Prepared { get; set; }
    }

    /// <summary>A search keeps its tables from stage to stage.</summary>
    private sealed class OpenedJob(OpenSearch open)
    {
        private ISearch? _search;

        public ISearch Search(JobBundle job) => LazyInitializer.EnsureInitialized(ref _search, () => open(job));
    }
}
