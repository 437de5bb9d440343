namespace ClusterOpt.Coordinator.Dispatch;

/// <summary>Which units of one stage are still to be handed out, and how many to send at once.</summary>
internal sealed class StageQueue
{
    /// <summary>Workers die for reasons of their own, so a unit is blamed only after it has taken many with it.</summary>
    public const int MostLosses = 12;

    /// <summary>Outcomes wait in memory for their turn to be folded, so the hand-out may run only this far ahead.</summary>
    public const int Window = 30_000;

    private const int LargestBatch = 2000;
    private const double BatchSeconds = 0.05;

    private readonly HashSet<int> _received;
    private readonly SortedSet<int> _returned = [];
    private readonly Dictionary<int, int> _losses = [];
    private readonly int _largestBatch;
    private int _next,
        _folded;
    private double? _unitSeconds;

    public StageQueue(Dispatcher.Offer offer)
    {
        (Id, Stage, Input) = (new StageId(offer.Run, offer.Stage.Number), offer.Stage, offer.Input);
        // A program's evaluation may be dear however quick the last was, so each is journalled as soon as it is done.
        _largestBatch = offer.Programs.Length > 0 ? 1 : LargestBatch;
        _next = _folded = (int)(offer.Folded - Stage.FirstUnit);
        _received = [.. offer.Recorded.Select(unit => (int)(unit - Stage.FirstUnit))];
    }

    public StageId Id { get; }
    public OpenStage Stage { get; }
    public byte[] Input { get; }

    public bool HasUnits => _returned.Count > 0 || _next < Limit;

    private int Limit => (int)Math.Min(Stage.Units, (long)_folded + Window);

    /// <summary>
    /// The next consecutive units, or null. Batches shrink towards the end of the stage, so that workers finish together.
    /// </summary>
    public (int First, int Count)? Take(int threads)
    {
        _returned.RemoveWhere(IsDone);
        var size = (int)
            Math.Clamp(
                Math.Min(BatchSeconds / _unitSeconds ?? 1, (Stage.Units - _next + _returned.Count) / (2.0 * threads)),
                1,
                _largestBatch
            );
        if (_returned.Count > 0)
        {
            // A unit under suspicion travels alone, so that the blame falls on the right one.
            int first = _returned.Min,
                count = 0;
            while (count < (_losses.GetValueOrDefault(first) > 1 ? 1 : size) && _returned.Remove(first + count))
                count++;
            return (first, count);
        }
        while (_next < Limit && IsDone(_next))
            _next++;
        var start = _next;
        while (_next < Limit && _next - start < size && !IsDone(_next))
            _next++;
        return _next > start ? (start, _next - start) : null;
    }

    /// <summary>Notes what came back and queues the rest again.</summary>
    public void Complete(BatchResult result)
    {
        var (batch, done) = (result.Batch, result.Outcomes.Length);
        _received.UnionWith(Enumerable.Range(batch.First, done).Where(unit => unit >= _folded));
        if (done > 0)
            _unitSeconds = double.Lerp(_unitSeconds ?? result.Seconds / done, result.Seconds / done, 0.5);
        _returned.UnionWith(Enumerable.Range(batch.First + done, batch.Count - done));
    }

    /// <summary>Queues a lost batch again. Returns why the run must fail, if it must.</summary>
    public string? Lose(Batch batch)
    {
        var units = Enumerable.Range(batch.First, batch.Count).Where(unit => !IsDone(unit)).ToList();
        _returned.UnionWith(units);
        return units.Max(unit => (int?)(_losses[unit] = _losses.GetValueOrDefault(unit) + 1)) >= MostLosses
            ? $"unit {batch.First} of stage '{Stage.Name}' was lost with its worker {MostLosses} times; "
                + "it may need more memory than the workers have"
            : null;
    }

    public void FoldedUpTo(long unit)
    {
        for (; _folded < unit - Stage.FirstUnit; _folded++)
            _received.Remove(_folded);
    }

    private bool IsDone(int unit) => unit < _folded || _received.Contains(unit);
}
