namespace ClusterOpt.Coordinator.Dispatch;

/// <summary>
/// Which workers may serve a run, and whether a failure is the worker's or the unit's. A run keeps to one arithmetic,
/// since another rounds differently, and to workers that offer its programs. A worker that fails a unit sits out the stage for as long
/// as there are others.
/// </summary>
internal sealed class Eligibility(Arithmetic? arithmetic, string[] programs, ICollection<WorkerSession> all)
{
    public const int MostFailures = 3;

    /// <summary>When every worker is short of memory, this leaves time for a larger one to join or rejoin.</summary>
    public const int MemoryPauseTicks = 5;

    private readonly Dictionary<string, long> _barredUntil = [];
    private readonly Dictionary<int, int> _failures = [];
    private Arithmetic? _arithmetic = arithmetic;
    private string? _lastFailure;

    /// <summary>Why some workers take no part.</summary>
    public string? Warning =>
        programs.Length > 0 && !Workers.Any() ? JobBundle.NoWorkerOffers(programs)
        : Workers.Count(worker => !Matches(worker)) is > 0 and var others
            ? $"this run keeps to {_arithmetic?.InstructionSet} workers with the maths library {_arithmetic?.Maths}, so that its "
                + $"bytes can be repeated; {others} of {all.Count} have another instruction set or library. "
                + "DOTNET_PreferredVectorBitWidth=256 makes an AVX-512 machine compute as an AVX2 one"
        : _lastFailure;

    private IEnumerable<WorkerSession> Workers => all.Where(Offers);

    /// <summary>Keeps a trouble for the run's warning.</summary>
    public void Note(string trouble) => _lastFailure = trouble;

    public void EnterStage()
    {
        _barredUntil.Clear();
        _failures.Clear();
    }

    public bool Admits(WorkerSession worker, long tick)
    {
        // The coordinator's own gives the bytes of a local run on its machine.
        _arithmetic ??= Workers
            .GroupBy(each => Arithmetic.Of(each.Info))
            .MaxBy(set => (set.Key == Arithmetic.Own, set.Sum(each => each.Info.Threads)))
            ?.Key;
        return Offers(worker)
            && Matches(worker)
            && (!_barredUntil.TryGetValue(worker.Info.Name, out var until) || (tick >= until && AllAreBarred));
    }

    /// <summary>Notes a failure. Returns why the run must fail, if it must.</summary>
    public string? Blame(WorkerSession worker, BatchResult result, string stage, long tick)
    {
        var (unit, name) = (result.Batch.First + result.Outcomes.Length, worker.Info.Name);
        _barredUntil[name] = tick + (result.IsOutOfMemory && worker.IsRemote ? MemoryPauseTicks : 0);
        _lastFailure = $"a unit failed on worker {name}: {result.Failure}";
        if ((result.IsOutOfMemory && !AllAreBarred) || (_failures[unit] = _failures.GetValueOrDefault(unit) + 1) < MostFailures)
            return null;
        return result.IsOutOfMemory
            ? $"worker {name} ran out of memory on unit {unit} of stage '{stage}', and no other could take it. "
                + "Continue the run with more memory, or with fewer --threads"
            : $"unit {unit} of stage '{stage}' failed {MostFailures} times: {result.Failure}";
    }

    private bool AllAreBarred => Workers.All(worker => !Matches(worker) || _barredUntil.ContainsKey(worker.Info.Name));

    private bool Offers(WorkerSession worker) => programs.Length == 0 || JobBundle.FirstMissing(programs, worker.Info.Programs) is null;

    /// <summary>A run on one machine has no other workers to wait for. If it was moved there, its result says so.</summary>
    private bool Matches(WorkerSession worker) => _arithmetic is null || Arithmetic.Of(worker.Info) == _arithmetic || !worker.IsRemote;
}
