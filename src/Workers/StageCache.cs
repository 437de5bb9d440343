using ClusterOpt.Algorithms;

namespace ClusterOpt.Workers;

/// <summary>
/// The files and the latest stage of each run, whole or on their way, so that each reaches a worker process once. It
/// outlives the pools that use it, one after another.
/// </summary>
internal sealed class StageCache(OpenSearch open)
{
    /// <summary>A coordinator that has just started lists its runs only once it has recovered them.</summary>
    private const int UnlistedWelcomes = 30;

    private readonly Dictionary<string, CachedRun> _runs = [];

    /// <summary>Counts a heartbeat, and gives the requests that are due again.</summary>
    public InputRequest[] Stalled() =>
        [.. _runs.Values.SelectMany(run => run.Downloads).Where(download => download.HasStalled()).Select(download => download.Request)];

    public bool Holds(StageId stage) => Find(stage) is not null;

    public Once<Func<int, byte[]>>? Ready(StageId stage) =>
        Holds(stage) && _runs[stage.Run] is var run && run.Downloads.All(download => download.Bytes is not null) ? run.Prepared : null;

    /// <summary>The requests that fetch what this batch needs.</summary>
    public IEnumerable<InputRequest> Begin(Batch batch)
    {
        var run = _runs.GetValueOrDefault(batch.Stage.Run) ?? (_runs[batch.Stage.Run] = new CachedRun(open));
        if (run.Input?.Id != batch.Stage)
            yield return run.Enter(batch.Stage).Request;
        if (batch.NeedsFiles && run.Files is null)
            yield return (run.Files = new Download(StageId.FilesOf(batch.Stage.Run))).Request;
    }

    public InputRequest? Add(InputChunk chunk) => Find(chunk.Stage)?.Add(chunk);

    public void Drop(StageId stage)
    {
        if (Find(stage) is not { Bytes: null } download)
            return;
        var run = _runs[stage.Run];
        run.Leave();
        if (download == run.Files)
            run.Files = null;
    }

    public void KeepOnly(string[] runs)
    {
        foreach (var (id, run) in _runs)
        {
            run.Unlisted = runs.Contains(id) ? 0 : run.Unlisted + 1;
            if (run.Unlisted > 0)
                run.Forget();
            if (run.Unlisted > (run.Files is null ? 0 : UnlistedWelcomes))
                _runs.Remove(id);
        }
    }

    private Download? Find(StageId stage) => _runs.GetValueOrDefault(stage.Run)?.Downloads.FirstOrDefault(each => each.Id == stage);

    private sealed class CachedRun(OpenSearch open)
    {
        private Once<ISearch>? _search;

        public Download? Files { get; set; }
        public Download? Input { get; private set; }
        public Once<Func<int, byte[]>>? Prepared { get; private set; }
        public int Unlisted { get; set; }

        public IEnumerable<Download> Downloads => new[] { Files, Input }.OfType<Download>();

        public Download Enter(StageId stage)
        {
            var download = Input = new Download(stage);
            Prepared = new(() =>
            {
                var (job, state) = Payload.Read<StageInput>(download.Bytes);
                // A search keeps its tables from stage to stage.
                var search = LazyInitializer.EnsureInitialized(ref _search, () => new(() => open(job.Attach(Files?.Bytes ?? []))));
                return search.Value.Prepare(stage.Number, state);
            });
            return download;
        }

        public void Leave() => (Input, Prepared) = (null, null);

        public void Forget()
        {
            Leave();
            _search = null;
        }
    }
}
